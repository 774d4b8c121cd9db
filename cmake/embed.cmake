# Writes the Prolog files of one part as C++, with what each exports. The core also gets an index of
# the other parts, for its messages, and the library gets the predicate reference.
#
# An export list is read as text: each item must be name/N, 'name'/N, (op)/N or name//N.
cmake_minimum_required(VERSION 3.25)

# Sets `name`, `text` and `exports`, which is " append/3 member/2 ".
macro(read_module path)
  cmake_path(GET ${path} STEM name)
  file(READ ${${path}} text)
  string(REGEX MATCH ":- module\\(${name}, \\[[^]]*\\]" declaration "${text}")
  if(NOT declaration)
    message(FATAL_ERROR "${${path}} must declare the module ${name}")
  endif()
  string(REGEX MATCHALL "([a-z][a-zA-Z0-9_]*|'[^' ]+'|\\([^() ]+\\))//?[0-9]+" items "${declaration}")
  set(exports " ")
  foreach(item IN LISTS items)
    parse_export("${item}")
    string(APPEND exports "${indicator} ")
  endforeach()
endmacro()

function(parse_export item)
  if(NOT item MATCHES "^['(](.+)[')](//?)([0-9]+)$")
    string(REGEX MATCH "^([^/]+)(//?)([0-9]+)$" ignored "${item}")
  endif()
  set(arity ${CMAKE_MATCH_3})
  if(CMAKE_MATCH_2 STREQUAL "//")
    math(EXPR arity "${arity} + 2")
  endif()
  set(indicator "${CMAKE_MATCH_1}/${arity}" PARENT_SCOPE)
endfunction()

# Appends to `index` a hash of each word in a text, as interp/load/part.cpp makes it, in C++ escapes.
function(add_to_index words)
  string(REGEX MATCHALL "[^ ]+" words "${words}")
  list(FILTER words EXCLUDE REGEX "^[$]")
  foreach(word IN LISTS words)
    string(HEX " ${word} " digits)
    string(REGEX MATCHALL ".." bytes "${digits}")
    set(hash 0)
    foreach(byte IN LISTS bytes)
      math(EXPR hash "(${hash} * 40503 + 0x${byte}) % 16777213")
    endforeach()
    foreach(weight 1 208 43264)
      math(EXPR code "48 + ${hash} / ${weight} % 208" OUTPUT_FORMAT HEXADECIMAL)
      string(REPLACE "0x" "\\x" digit "${code}")
      string(APPEND index "${digit}")
    endforeach()
  endforeach()
  set(index "${index}" PARENT_SCOPE)
endfunction()

# Every host carries the core's text, so in that each variable becomes a letter, and the layout that
# separates nothing goes. This does not parse Prolog, so it stops the build at text that it
# might spoil, and tests/scripts/embedded_core.py checks that the clauses are the same.
function(abbreviate)
  if(text MATCHES "0'|[\"`%]")
    message(FATAL_ERROR "${path} must have no 0', string or comment after code")
  endif()
  set(rest "${text}")
  set(short "")
  while(TRUE)
    string(FIND "${rest}" ".\n" end)
    if(end EQUAL -1)
      break()
    endif()
    math(EXPR end "${end} + 2")
    string(SUBSTRING "${rest}" 0 ${end} clause)
    string(SUBSTRING "${rest}" ${end} -1 rest)
    string(PREPEND clause " ")  # so that a variable at its start has something before it too
    # A new name has a % in front until the clause is done, so that it is not renamed again.
    set(letter 65)
    while(clause MATCHES "[^%A-Za-z0-9_]([A-Z][A-Za-z0-9_]*)")
      if(letter GREATER 90)
        message(FATAL_ERROR "${path} has a clause with more than 26 variables")
      endif()
      string(ASCII ${letter} new)
      set(old "([^%A-Za-z0-9_])${CMAKE_MATCH_1}([^A-Za-z0-9_])")
      while(clause MATCHES "${old}")
        string(REGEX REPLACE "${old}" "\\1%${new}\\2" clause "${clause}")
      endwhile()
      math(EXPR letter "${letter} + 1")
    endwhile()
    string(SUBSTRING "${clause}" 1 -1 clause)
    string(APPEND short "${clause}")
  endwhile()
  string(REPLACE "%" "" short "${short}${rest}")
  string(REGEX REPLACE "([(,;])[ \n]+" "\\1" short "${short}")
  string(REGEX REPLACE "[ \n]+([);])" "\\1" short "${short}")
  string(REGEX REPLACE "([]A-Z)])[ \n]+([-:=\\\\])" "\\1\\2" short "${short}")
  string(REGEX REPLACE "(:-|->|=)[ \n]+([[A-Za-z'])" "\\1\\2" short "${short}")
  string(REGEX REPLACE "\n+" "\n" short "${short}")

  string(REGEX MATCHALL "'[^']*'" quoted_before "${text}")
  string(REGEX MATCHALL "'[^']*'" quoted_after "${short}")
  if(NOT quoted_before STREQUAL quoted_after)
    message(FATAL_ERROR "${path} has a quoted atom that looks like code, with a capital or a space")
  endif()
  set(text "${short}" PARENT_SCOPE)
endfunction()

file(GLOB paths ${ROOT}/lib/${PART}/*.pl)
set(files "")
foreach(path IN LISTS paths)
  read_module(path)
  # Comments and indentation would only take room. Outside the core, lines keep their numbers.
  string(REGEX REPLACE "\n[ ]*(%[^\n]*)?" "\n" text "\n${text}")
  string(SUBSTRING "${text}" 1 -1 text)
  if(PART STREQUAL core)
    abbreviate()
  endif()
  string(APPEND files "      {\"${name}\", R\"mgu(${exports})mgu\", R\"mgu(${text})mgu\"},\n")
endforeach()

set(more "")
if(PART STREQUAL core)
  file(GLOB parts RELATIVE ${ROOT}/interp/parts ${ROOT}/interp/parts/*)
  set(index "")
  foreach(part IN LISTS parts)
    string(APPEND index "${part} ")
    file(GLOB paths ${ROOT}/lib/${part}/*.pl)
    foreach(path IN LISTS paths)
      read_module(path)
      add_to_index("library(${name})${exports}")
    endforeach()
    file(GLOB paths ${ROOT}/interp/parts/${part}/*.cpp)
    foreach(path IN LISTS paths)
      file(READ ${path} text)
      string(REGEX MATCHALL ">\\(\"[a-z][a-z0-9_]*\"" rows "${text}")
      list(REMOVE_DUPLICATES rows)
      foreach(row IN LISTS rows)
        string(REGEX MATCH "[a-z0-9_]+" name "${row}")
        add_to_index("${name}/*")
      endforeach()
    endforeach()
    string(APPEND index "\\n")
  endforeach()
  set(more "std::string_view part_index() { return \"${index}\"; }")
elseif(PART STREQUAL library)
  file(READ ${ROOT}/docs/predicates.md reference)
  set(more "std::string_view reference_text() { return R\"mgu(${reference})mgu\"; }")
endif()

file(WRITE ${OUTPUT} "// Written by cmake/embed.cmake.
#include \"interp/load/part.hpp\"

namespace mgu::core {

PrologFiles ${PART}_files() {
  static constexpr PrologFile files[] = {
${files}  };
  return files;
}

${more}

}  // namespace mgu::core
")
