find_package(Boost 1.74 CONFIG REQUIRED COMPONENTS unit_test_framework)
find_package(Python3 3.9 REQUIRED COMPONENTS Interpreter)

add_library(mgu_harness STATIC support/harness.cpp)
target_include_directories(mgu_harness PUBLIC ${PROJECT_SOURCE_DIR})
target_compile_definitions(mgu_harness PRIVATE MGU_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(mgu_harness PUBLIC mgu::mgu Threads::Threads)
# The tests' own code need not be fast, and this halves the time that they take to build.
target_compile_options(mgu_harness PUBLIC -O0)

file(GLOB suites CONFIGURE_DEPENDS unit/*.cpp)
add_executable(mgu_tests support/main.cpp ${suites})
target_link_libraries(mgu_tests PRIVATE mgu_harness Boost::unit_test_framework)
target_precompile_headers(mgu_tests PRIVATE <boost/test/unit_test.hpp> <mgu/mgu.hpp>)
mgu_set_warnings(mgu_tests)

# A file in unit/ holds the suite of its own name.
foreach(suite IN LISTS suites)
  cmake_path(GET suite STEM name)
  add_test(NAME unit.${name} COMMAND mgu_tests --run_test=${name})
endforeach()
add_test(NAME cases COMMAND mgu_tests --run_test=cases)
add_test(NAME cases.forced_collection COMMAND mgu_tests --run_test=cases)
set_tests_properties(cases.forced_collection PROPERTIES ENVIRONMENT MGU_TEST_GC=1)

if(MGU_BUILD_COMMAND)
  set(run_transcripts ${Python3_EXECUTABLE} ${CMAKE_CURRENT_SOURCE_DIR}/transcripts.py $<TARGET_FILE:mgu_command>)
  file(GLOB transcripts CONFIGURE_DEPENDS transcripts/*.txt)
  foreach(transcript IN LISTS transcripts)
    cmake_path(GET transcript STEM name)
    add_test(NAME command.${name} COMMAND ${run_transcripts} ${transcript})
  endforeach()
  file(GLOB pages CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/docs/*.md)
  add_test(NAME docs COMMAND ${run_transcripts} ${PROJECT_SOURCE_DIR}/README.md ${pages})

  # Each of these takes the path of the command.
  file(GLOB scripts CONFIGURE_DEPENDS scripts/*.py)
  foreach(script IN LISTS scripts)
    cmake_path(GET script STEM name)
    add_test(NAME script.${name} COMMAND ${Python3_EXECUTABLE} ${script} $<TARGET_FILE:mgu_command>)
  endforeach()
endif()

include(embedding/embedding.cmake OPTIONAL)
