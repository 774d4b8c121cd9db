# The library is made of one object library for each layer and each part.

add_library(mgu)
add_library(mgu::mgu ALIAS mgu)

# What the library's own sources are compiled with, and the tests of its components too.
add_library(mgu_internals INTERFACE)
target_compile_features(mgu_internals INTERFACE cxx_std_20)
target_include_directories(mgu_internals INTERFACE ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/interp/include)
target_include_directories(mgu_internals SYSTEM INTERFACE $<TARGET_PROPERTY:Boost::headers,INTERFACE_INCLUDE_DIRECTORIES>)
target_link_libraries(mgu_internals INTERFACE Utf8proc::Utf8proc Threads::Threads)
target_compile_definitions(mgu_internals INTERFACE $<$<BOOL:${MGU_CHECKS}>:MGU_CHECKS>)

# The library's objects, for the tests of its components: a shared library hides what they call.
add_library(mgu_objects INTERFACE)
target_link_libraries(mgu_objects INTERFACE mgu_internals)

# Code that inner loops run through is built for SPEED, and the rest for SIZE. The sanitizer builds
# optimise only the former, since optimising instrumented code is slow.
set(mgu_options_for_SPEED $<$<CONFIG:Release>:-O2> $<$<CONFIG:Sanitize>:-O1>)
set(mgu_options_for_SIZE $<$<CONFIG:Release>:-Oz>)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  # Padding, and inlining what is not marked so, cost a tenth of the size and gain no time.
  list(APPEND mgu_options_for_SPEED -fno-align-functions -fno-align-jumps -fno-align-loops -fno-inline-functions)
  # Most loops that copy cells are too short to repay a call of memmove.
  list(APPEND mgu_options_for_SPEED -fno-tree-loop-distribute-patterns)
  if(CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64)
    # -Oz would copy with `rep movs`, which takes longer to start than memcpy takes to finish.
    list(APPEND mgu_options_for_SIZE -mstringop-strategy=libcall)
  endif()
endif()

# An object library of the library's own sources.
function(mgu_add_objects target goal)
  add_library(${target} OBJECT ${ARGN})
  target_link_libraries(${target} PRIVATE mgu_internals)
  target_compile_options(${target} PRIVATE ${mgu_options_for_${goal}}
    -ffunction-sections -fdata-sections -fno-semantic-interposition -fno-sized-deallocation
    # A wide load of cells that were just stored one by one would stall.
    $<$<CXX_COMPILER_ID:GNU>:-fno-tree-vectorize>
    # A function that is split into a hot and a cold half needs two sets of unwinding tables.
    $<$<CXX_COMPILER_ID:GNU>:-fno-reorder-blocks-and-partition>)
  set_target_properties(${target} PROPERTIES
    POSITION_INDEPENDENT_CODE ON
    CXX_VISIBILITY_PRESET hidden
    VISIBILITY_INLINES_HIDDEN ON)
  mgu_set_warnings(${target})
endfunction()

# Most of the time to compile a file goes to the headers that all its neighbours include too. So
# they are precompiled, once for each half of the tree and each goal.
set(mgu_common_header_of_runtime ${PROJECT_SOURCE_DIR}/runtime/machine/machine.hpp)
set(mgu_common_header_of_interp ${PROJECT_SOURCE_DIR}/interp/builtins/arguments.hpp)
file(CONFIGURE OUTPUT empty.cpp CONTENT "")
foreach(half IN ITEMS runtime interp)
  foreach(goal IN ITEMS SPEED SIZE)
    mgu_add_objects(mgu_headers_${half}_${goal} ${goal} ${PROJECT_BINARY_DIR}/empty.cpp)
    target_precompile_headers(mgu_headers_${half}_${goal} PRIVATE ${mgu_common_header_of_${half}})
  endforeach()
endforeach()

# mgu_add_layer(FOLDER SPEED|SIZE [EXCEPT FILE...] [PROLOG PART] [LIBRARY TARGET])
#
# The files after EXCEPT are built the other way. PROLOG embeds lib/PART. The objects go into
# `mgu` unless LIBRARY names another.
function(mgu_add_layer folder goal)
  cmake_parse_arguments(PARSE_ARGV 2 layer "" "PROLOG;LIBRARY" EXCEPT)
  string(MAKE_C_IDENTIFIER mgu_${folder} target)
  string(REGEX MATCH "^[a-z]+" half ${folder})
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  list(TRANSFORM layer_EXCEPT REPLACE ".+" "${PROJECT_SOURCE_DIR}/${folder}/\\0.cpp")
  list(REMOVE_ITEM sources "" ${layer_EXCEPT})

  if(layer_PROLOG)
    set(embedded ${PROJECT_BINARY_DIR}/${layer_PROLOG}_files.cpp)
    file(GLOB inputs CONFIGURE_DEPENDS lib/*/*.pl interp/parts/*/*.cpp docs/predicates.md)
    add_custom_command(
      OUTPUT ${embedded}
      COMMAND ${CMAKE_COMMAND} -DROOT=${PROJECT_SOURCE_DIR} -DPART=${layer_PROLOG} -DOUTPUT=${embedded}
              -P ${PROJECT_SOURCE_DIR}/cmake/embed.cmake
      DEPENDS ${inputs} cmake/embed.cmake
      COMMENT "Embedding lib/${layer_PROLOG}")
    list(APPEND sources ${embedded})
  endif()

  mgu_add_to_library(${target} ${goal} ${sources})
  if(layer_EXCEPT)
    set(other_goal SPEED SIZE)
    list(REMOVE_ITEM other_goal ${goal})
    mgu_add_to_library(${target}_exceptions ${other_goal} ${layer_EXCEPT})
  endif()
endfunction()

# For mgu_add_layer, whose variables it reads.
function(mgu_add_to_library target goal)
  mgu_add_objects(${target} ${goal} ${ARGN})
  target_precompile_headers(${target} REUSE_FROM mgu_headers_${half}_${goal})
  if(layer_LIBRARY)
    target_sources(${layer_LIBRARY} PRIVATE $<TARGET_OBJECTS:${target}>)
  else()
    target_sources(mgu PRIVATE $<TARGET_OBJECTS:${target}>)
    target_sources(mgu_objects INTERFACE $<TARGET_OBJECTS:${target}>)
  endif()
endfunction()
