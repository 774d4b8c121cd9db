# Writes lib/*.pl and the predicate reference as C++, with an index of what each file exports.
# An export list is read as text: each item must be name/N, 'name'/N, (op)/N or name//N.
file(GLOB paths ${ROOT}/lib/*.pl)
set(files "")
set(exports "")
set(number 0)
foreach(path IN LISTS paths)
  cmake_path(GET path STEM name)
  file(READ ${path} text)
  string(REGEX MATCH ":- module\\(${name}, \\[[^]]*\\]" declaration "${text}")
  if(NOT declaration)
    message(FATAL_ERROR "${path} must declare the module ${name}")
  endif()
  string(REGEX MATCHALL "([a-z][a-zA-Z0-9_]*|'[^' ]+'|\\([^() ]+\\))//?[0-9]+" items "${declaration}")
  foreach(item IN LISTS items)
    string(REGEX MATCH "^['(]?([^')]*[^')/]|/)[')]?(//?)([0-9]+)$" ignored "${item}")
    set(arity ${CMAKE_MATCH_3})
    if(CMAKE_MATCH_2 STREQUAL "//")
      math(EXPR arity "${arity} + 2")
    endif()
    string(APPEND exports "    {R\"mgu(${CMAKE_MATCH_1})mgu\", ${arity}, ${number}},\n")
  endforeach()
  # Comments and indentation would only take room. The lines keep their numbers.
  string(REGEX REPLACE "\n[ ]*(%[^\n]*)?" "\n" text "\n${text}")
  string(SUBSTRING "${text}" 1 -1 text)
  string(APPEND files "    {\"${name}\", R\"mgu(${text})mgu\"},\n")
  math(EXPR number "${number} + 1")
endforeach()
file(READ ${ROOT}/docs/predicates.md reference)

file(WRITE ${OUTPUT} "// Written by cmake/embed.cmake.
#include \"interp/load/library.hpp\"

namespace mgu::core {
namespace {

constexpr LibraryFile files[] = {
${files}};

constexpr LibraryExport exports[] = {
${exports}};

}  // namespace

std::span<const LibraryFile> library_files() { return files; }
std::span<const LibraryExport> library_exports() { return exports; }
std::string_view reference_text() { return R\"mgu(${reference})mgu\"; }

}  // namespace mgu::core
")
