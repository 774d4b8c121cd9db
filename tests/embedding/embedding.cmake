# The tests that need a compiler, and the embedding benchmark.
foreach(name IN ITEMS embedding conversions host-predicates images)
  set(page ${PROJECT_SOURCE_DIR}/docs/${name}.md)
  string(MAKE_C_IDENTIFIER ${name}_snippets program)
  add_custom_command(
    OUTPUT ${program}.cpp
    COMMAND Python3::Interpreter ${CMAKE_CURRENT_LIST_DIR}/snippets.py ${page} ${program}.cpp
    DEPENDS ${page} ${CMAKE_CURRENT_LIST_DIR}/snippets.py)
  add_executable(mgu_${program} ${program}.cpp)
  target_link_libraries(mgu_${program} PRIVATE mgu::mgu)
  target_compile_options(mgu_${program} PRIVATE -O0)
  set_target_properties(mgu_${program} PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
  mgu_set_warnings(mgu_${program})
  add_test(NAME embedding.snippets.${name} COMMAND mgu_${program})
endforeach()

set(page ${PROJECT_SOURCE_DIR}/docs/c-api.md)
add_custom_command(
  OUTPUT c_snippets.c
  COMMAND Python3::Interpreter ${CMAKE_CURRENT_LIST_DIR}/snippets.py ${page} c_snippets.c
  DEPENDS ${page} ${CMAKE_CURRENT_LIST_DIR}/snippets.py)
mgu_add_c_host(mgu_c_snippets c_snippets.c)
add_test(NAME embedding.snippets.c-api COMMAND mgu_c_snippets)

add_executable(mgu_no_exceptions embedding/no_exceptions.cpp)
target_link_libraries(mgu_no_exceptions PRIVATE mgu::mgu)
target_compile_options(mgu_no_exceptions PRIVATE -fno-exceptions -fno-rtti)
mgu_set_warnings(mgu_no_exceptions)
add_test(NAME embedding.no_exceptions COMMAND mgu_no_exceptions)

if(NOT CMAKE_CXX_FLAGS MATCHES "sanitize")
  add_executable(mgu_c_allocation_failures embedding/c_allocation_failures.cpp)
  target_link_libraries(mgu_c_allocation_failures PRIVATE mgu::mgu)
  target_compile_options(mgu_c_allocation_failures PRIVATE -O0)
  add_test(NAME embedding.c_allocation_failures COMMAND mgu_c_allocation_failures)
endif()

add_test(NAME embedding.misuses
         COMMAND Python3::Interpreter ${CMAKE_CURRENT_LIST_DIR}/misuses.py ${CMAKE_CXX_COMPILER}
                 ${PROJECT_SOURCE_DIR}/interp/include)

find_package(PkgConfig QUIET)
if(PKG_CONFIG_FOUND)
  pkg_check_modules(Rivals QUIET IMPORTED_TARGET swipl lua5.4)
endif()
if(Rivals_FOUND)
  add_executable(mgu_embedding_bench EXCLUDE_FROM_ALL bench/embedding.cpp)
  target_link_libraries(mgu_embedding_bench PRIVATE mgu::mgu PkgConfig::Rivals Threads::Threads)
  target_compile_options(mgu_embedding_bench PRIVATE -O2)
  mgu_set_warnings(mgu_embedding_bench)
endif()
