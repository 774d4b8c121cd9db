# The page that `mgu --html` prints: interp/cli/page/page.html, with the style sheet and the scripts
# that it links to written into it. Include this after the target mgu_command is made.

if(CMAKE_SCRIPT_MODE_FILE)
  file(READ ${FOLDER}/page.html page)
  string(REGEX MATCHALL "<link rel=\"stylesheet\" href=\"[a-z_.]+\">|<script src=\"[a-z_.]+\"></script>" links "${page}")
  foreach(link IN LISTS links)
    string(REGEX MATCH "[a-z_]+[.](css|js)" name "${link}")
    set(tag script)
    if(CMAKE_MATCH_1 STREQUAL css)
      set(tag style)
    endif()
    file(READ ${FOLDER}/${name} text)
    # Indentation, and comments that start a line, would only take room.
    string(REGEX REPLACE "\n */[*]([^*]|[*]+[^*/])*[*]+/" "" text "\n${text}")
    string(REGEX REPLACE "\n *(//[^\n]*\n *)*" "\n" text "${text}")
    string(REPLACE "${link}" "<${tag}>${text}</${tag}>" page "${page}")
  endforeach()
  file(WRITE ${OUTPUT} "// Written by cmake/pages.cmake.
#include \"interp/cli/page.hpp\"

std::string_view mgu::cli::page_template() { return R\"mgu(${page})mgu\"; }
")
  return()
endif()

set(page_folder ${PROJECT_SOURCE_DIR}/interp/cli/page)
file(GLOB page_files CONFIGURE_DEPENDS ${page_folder}/*)
add_custom_command(
  OUTPUT ${PROJECT_BINARY_DIR}/page_template.cpp
  COMMAND ${CMAKE_COMMAND} -DFOLDER=${page_folder} -DOUTPUT=${PROJECT_BINARY_DIR}/page_template.cpp -P ${CMAKE_CURRENT_LIST_FILE}
  DEPENDS ${page_files} ${CMAKE_CURRENT_LIST_FILE}
  COMMENT "Embedding interp/cli/page")
target_sources(mgu_command PRIVATE ${PROJECT_BINARY_DIR}/page_template.cpp)
