cmake_minimum_required(VERSION 3.25)
project(mgu VERSION 0.1.0 DESCRIPTION "A small, fast Prolog to embed, built around unification" LANGUAGES CXX)

option(MGU_BUILD_COMMAND "Build the mgu command" ${PROJECT_IS_TOP_LEVEL})
option(MGU_INSTALL "Make rules for cmake --install" ${PROJECT_IS_TOP_LEVEL})
option(MGU_WARNINGS_AS_ERRORS "Stop at any compiler warning" OFF)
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

function(mgu_set_warnings target)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wshadow -Wconversion -Wno-sign-conversion
                                           $<$<BOOL:${MGU_WARNINGS_AS_ERRORS}>:-Werror>)
endfunction()

# ---- The library

file(GLOB prolog_files CONFIGURE_DEPENDS lib/*.pl)
set(embedded ${PROJECT_BINARY_DIR}/embedded_library.cpp)
add_custom_command(
  OUTPUT ${embedded}
  COMMAND ${CMAKE_COMMAND} -DROOT=${PROJECT_SOURCE_DIR} -DOUTPUT=${embedded} -P ${PROJECT_SOURCE_DIR}/cmake/embed.cmake
  DEPENDS ${prolog_files} docs/predicates.md cmake/embed.cmake
  COMMENT "Embedding the Prolog library")

file(GLOB library_sources CONFIGURE_DEPENDS runtime/*/*.cpp interp/*/*.cpp)
list(FILTER library_sources EXCLUDE REGEX "/interp/cli/[^/]*$")
add_library(mgu ${library_sources} ${embedded})
add_library(mgu::mgu ALIAS mgu)
target_compile_features(mgu PUBLIC cxx_std_20)
target_include_directories(mgu
  PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/interp/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>
  PRIVATE ${PROJECT_SOURCE_DIR})
target_include_directories(mgu SYSTEM PRIVATE $<TARGET_PROPERTY:Boost::headers,INTERFACE_INCLUDE_DIRECTORIES>)
target_link_libraries(mgu PRIVATE Utf8proc::Utf8proc Threads::Threads)
target_compile_definitions(mgu PRIVATE $<$<BOOL:${MGU_SWITCH_DISPATCH}>:MGU_SWITCH_DISPATCH>)
target_compile_options(mgu PRIVATE $<$<CONFIG:Release>:-O2> -ffunction-sections -fno-semantic-interposition)
set_target_properties(mgu PROPERTIES
  POSITION_INDEPENDENT_CODE ON
  CXX_VISIBILITY_PRESET hidden
  VISIBILITY_INLINES_HIDDEN ON
  VERSION ${PROJECT_VERSION}
  SOVERSION ${PROJECT_VERSION_MAJOR})
mgu_set_warnings(mgu)
if(CMAKE_BUILD_TYPE STREQUAL Release)
  # No inner loop runs through these, so they are built for size.
  set(cold_sources ${library_sources})
  list(FILTER cold_sources INCLUDE REGEX
    "/interp/(load/(files|imports|interpreter|journal|library|loader|messages|places)|api/(algebra|answer|engine_state|errors|goal)|builtins/(declarations|flags|loading|operators|reflection|streams|system|term_io)|io/(devices|stream_table)|compile/listing)[.]cpp$")
  list(APPEND cold_sources runtime/database/selector.cpp)
  set_property(SOURCE ${cold_sources} APPEND PROPERTY COMPILE_OPTIONS -Os)
elseif(CMAKE_BUILD_TYPE STREQUAL Sanitize)
  # Only where tests spend their time, since optimising instrumented code is slow.
  file(GLOB hot_sources runtime/*/*.cpp interp/syntax/*.cpp interp/compile/*.cpp)
  set_property(SOURCE ${hot_sources} APPEND PROPERTY COMPILE_OPTIONS -O1 -DMGU_INSTRUMENTED)
endif()
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  # A wide load of cells that were just stored one by one would stall.
  target_compile_options(mgu PRIVATE -fno-tree-vectorize)
  # Each handler keeps its own jump, branches stay branches, and the short copying loops stay loops.
  set_property(SOURCE runtime/machine/dispatch.cpp APPEND PROPERTY COMPILE_OPTIONS
    -fno-gcse -fno-crossjumping -fno-tree-loop-distribute-patterns
    $<$<NOT:$<BOOL:${MGU_SWITCH_DISPATCH}>>:-fno-jump-tables>)
endif()

# ---- The command

if(MGU_BUILD_COMMAND)
  find_package(CLI11 2.1 CONFIG REQUIRED)
  find_library(EDIT_LIBRARY edit REQUIRED)
  find_path(EDIT_INCLUDE_DIR histedit.h REQUIRED)
  file(GLOB command_sources CONFIGURE_DEPENDS interp/cli/*.cpp)
  add_executable(mgu_command ${command_sources})
  target_include_directories(mgu_command PRIVATE ${PROJECT_SOURCE_DIR} ${EDIT_INCLUDE_DIR})
  target_link_libraries(mgu_command PRIVATE mgu::mgu CLI11::CLI11 ${EDIT_LIBRARY})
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
endif()

if(MGU_INSTALL)
  include(cmake/packaging.cmake)
endif()

if(PROJECT_IS_TOP_LEVEL AND BUILD_TESTING)
  enable_testing()
  add_subdirectory(examples)
  add_subdirectory(tests)
endif()
