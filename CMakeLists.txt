cmake_minimum_required(VERSION 3.25)
project(mgu VERSION 0.1.0 DESCRIPTION "A small, fast Prolog to embed, built around unification" LANGUAGES CXX)

option(MGU_BUILD_COMMAND "Build the mgu command" ${PROJECT_IS_TOP_LEVEL})
option(MGU_INSTALL "Make rules for cmake --install" ${PROJECT_IS_TOP_LEVEL})
option(MGU_WARNINGS_AS_ERRORS "Stop at any compiler warning" OFF)
option(MGU_CHECKS "Compile in the assertions and the heap verifier" OFF)
option(MGU_SWITCH_DISPATCH "Dispatch with a switch, not with computed goto" OFF)
if(PROJECT_IS_TOP_LEVEL)
  option(BUILD_TESTING "Build the tests and the example hosts" ON)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  endif()
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
endif()

include(GNUInstallDirs)
list(APPEND CMAKE_MODULE_PATH ${PROJECT_SOURCE_DIR}/cmake)
find_package(Boost 1.74 CONFIG REQUIRED)
find_package(Threads REQUIRED)
find_package(Utf8proc REQUIRED)

# Each operation on floats rounds, also where the processor could fuse a*b+c.
add_compile_options(-ffp-contract=off)
# Older releases of Boost do not know that libc++ has dropped std::unary_function.
add_compile_definitions($<$<CXX_COMPILER_ID:Clang,AppleClang>:BOOST_NO_CXX98_FUNCTION_BASE=>)

function(mgu_set_warnings target)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wshadow -Wconversion -Wno-sign-conversion
                                           $<$<BOOL:${MGU_WARNINGS_AS_ERRORS}>:-Werror>)
endfunction()

# A host in C. It is linked as C++, which brings in the runtime of a sanitizer.
function(mgu_add_c_host target source)
  add_executable(${target} ${source})
  target_link_libraries(${target} PRIVATE mgu::mgu)
  set_target_properties(${target} PROPERTIES C_STANDARD 99 C_EXTENSIONS OFF LINKER_LANGUAGE CXX)
  target_compile_options(${target} PRIVATE -pedantic-errors)
  mgu_set_warnings(${target})
endfunction()

# ---- The library. A layer includes only those above it, which tests/scripts/layers.py checks.

include(cmake/layers.cmake)
mgu_add_layer(runtime/platform SIZE)
mgu_add_layer(runtime/term SPEED EXCEPT areas number cycles)
mgu_add_layer(runtime/unify SPEED EXCEPT mismatch)
mgu_add_layer(runtime/arith SIZE EXCEPT arithmetic limbs natural)
mgu_add_layer(runtime/database SIZE EXCEPT clause_index clause_keys clause_table database shared_clauses)
mgu_add_layer(runtime/machine SPEED EXCEPT alarms call_stack exceptions interrupts memory runtime verifier)
mgu_add_layer(runtime/tabling SPEED EXCEPT declaration)
mgu_add_layer(runtime/constraints SPEED)
mgu_add_layer(interp/syntax SPEED EXCEPT characters syntax_error writer)
mgu_add_layer(interp/compile SIZE)
mgu_add_layer(interp/io SIZE)
mgu_add_layer(interp/load SIZE EXCEPT definitions)
mgu_add_layer(interp/messages SIZE)
mgu_add_layer(interp/builtins SIZE PROLOG core EXCEPT arguments control solutions sorting substrings terms text)
mgu_add_layer(interp/parts/library SIZE PROLOG library EXCEPT attributes format lambdas numbers strings)
mgu_add_layer(interp/parts/explaining SIZE PROLOG explaining)
mgu_add_layer(interp/parts/tabling SIZE PROLOG tabling)
mgu_add_layer(interp/parts/constraints SIZE PROLOG constraints)
mgu_add_layer(interp/api SIZE EXCEPT conversions host_predicates query term)
mgu_add_layer(interp/c SIZE EXCEPT predicates queries)
include(cmake/native.cmake)

set_property(SOURCE runtime/machine/dispatch.cpp APPEND PROPERTY COMPILE_DEFINITIONS
  $<$<BOOL:${MGU_SWITCH_DISPATCH}>:MGU_SWITCH_DISPATCH> $<$<CONFIG:Sanitize>:MGU_INSTRUMENTED>)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  # Each handler keeps its own jump, and branches stay branches.
  # Blocks are not copied, which saves size and costs no time.
  set_property(SOURCE runtime/machine/dispatch.cpp APPEND PROPERTY COMPILE_OPTIONS
    -fno-gcse -fno-crossjumping
    -freorder-blocks-algorithm=simple
    $<$<NOT:$<BOOL:${MGU_SWITCH_DISPATCH}>>:-fno-jump-tables>)
endif()

target_compile_features(mgu PUBLIC cxx_std_20)
target_include_directories(mgu PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/interp/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(mgu PRIVATE Utf8proc::Utf8proc Threads::Threads)
set_target_properties(mgu PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})

# ---- The command

if(MGU_BUILD_COMMAND)
  find_package(CLI11 2.1 CONFIG REQUIRED)
  find_library(EDIT_LIBRARY edit REQUIRED)
  find_path(EDIT_INCLUDE_DIR histedit.h REQUIRED)
  file(GLOB command_sources CONFIGURE_DEPENDS interp/cli/*.cpp)
  add_executable(mgu_command ${command_sources})
  target_include_directories(mgu_command PRIVATE ${PROJECT_SOURCE_DIR})
  target_include_directories(mgu_command SYSTEM PRIVATE ${EDIT_INCLUDE_DIR})
  target_link_libraries(mgu_command PRIVATE mgu::native CLI11::CLI11 ${EDIT_LIBRARY})
  target_compile_options(mgu_command PRIVATE $<$<CONFIG:Release>:-Os>)
  target_link_options(mgu_command PRIVATE $<$<PLATFORM_ID:Linux>:LINKER:--gc-sections>)
  # Packed relocations take a twentieth off the size, if both the linker and the loader know them.
  if(NOT CMAKE_CROSSCOMPILING)
    include(CheckSourceRuns)
    set(CMAKE_REQUIRED_LINK_OPTIONS LINKER:-z,pack-relative-relocs LINKER:--fatal-warnings)
    check_source_runs(CXX "int zero; int* volatile at = &zero; int main() { return *at; }" MGU_PACKS_RELOCATIONS)
    unset(CMAKE_REQUIRED_LINK_OPTIONS)
    target_link_options(mgu_command PRIVATE $<$<BOOL:${MGU_PACKS_RELOCATIONS}>:LINKER:-z,pack-relative-relocs>)
  endif()
  set_target_properties(mgu_command PROPERTIES OUTPUT_NAME mgu INSTALL_RPATH "$<$<BOOL:${BUILD_SHARED_LIBS}>:$ORIGIN/../${CMAKE_INSTALL_LIBDIR}>")
  mgu_set_warnings(mgu_command)
  include(cmake/pages.cmake)
endif()

if(MGU_INSTALL)
  include(cmake/packaging.cmake)
endif()

if(PROJECT_IS_TOP_LEVEL AND BUILD_TESTING)
  enable_language(C)
  enable_testing()
  add_subdirectory(examples)
  add_subdirectory(tests)
endif()
