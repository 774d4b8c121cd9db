# Each host checks its own results, so running it is its test.
file(GLOB hosts CONFIGURE_DEPENDS *.cpp)
foreach(host IN LISTS hosts)
  cmake_path(GET host STEM name)
  add_executable(example_${name} ${host})
  target_link_libraries(example_${name} PRIVATE mgu::mgu Threads::Threads)
  target_compile_options(example_${name} PRIVATE -O0)
  mgu_set_warnings(example_${name})
  add_test(NAME example.${name} COMMAND example_${name} WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
endforeach()

# The minimal host is also linked as a host that cares for size would link it.
if(CMAKE_BUILD_TYPE STREQUAL Release AND CMAKE_SYSTEM_NAME STREQUAL Linux AND NOT BUILD_SHARED_LIBS)
  target_compile_options(example_minimal PRIVATE -Os)
  target_link_options(example_minimal PRIVATE LINKER:--gc-sections -s)
  # The cap is set for this compiler and processor.
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64)
    add_test(NAME example.minimal.size
             COMMAND sh -c "size=$(wc -c < \"$0\") && echo $size bytes && test $size -le 800000"
                     $<TARGET_FILE:example_minimal>)
  endif()
endif()

mgu_add_c_host(example_roles roles.c)
add_test(NAME example.roles COMMAND example_roles)

# Python needs a shared library. A static build links one from the objects that it already has. An
# interpreter that was built without a sanitizer cannot load a library that was built with one.
if(NOT CMAKE_CXX_FLAGS MATCHES "sanitize")
  find_package(Python3 3.9 REQUIRED COMPONENTS Interpreter)
  set(shared_library mgu)
  if(NOT BUILD_SHARED_LIBS)
    set(shared_library mgu_shared)
    add_library(mgu_shared SHARED)
    target_link_libraries(mgu_shared PRIVATE mgu_objects)
  endif()
  add_test(NAME example.roles.python
           COMMAND Python3::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/roles.py $<TARGET_FILE:${shared_library}>)
endif()
