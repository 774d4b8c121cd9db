include(support/boost_test.cmake)
find_package(Python3 3.9 REQUIRED COMPONENTS Interpreter)

add_library(mgu_harness STATIC support/harness.cpp)
target_include_directories(mgu_harness PUBLIC ${PROJECT_SOURCE_DIR})
target_compile_definitions(mgu_harness PRIVATE MGU_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(mgu_harness PUBLIC mgu::native Threads::Threads)
# The tests' own code need not be fast, and this halves the time that they take to build.
target_compile_options(mgu_harness PUBLIC -O0)

# A file in unit/ holds the suite of its own name. One that is named after a layer tests that
# component from inside, and the others see only the public API.
add_executable(mgu_tests support/main.cpp)
target_link_libraries(mgu_tests PRIVATE mgu_harness mgu_boost_test)
target_precompile_headers(mgu_tests PRIVATE <boost/test/unit_test.hpp> <mgu/mgu.hpp>)
mgu_set_warnings(mgu_tests)

add_executable(mgu_component_tests support/component_main.cpp support/fixtures.cpp support/model.cpp
                                   support/random_terms.cpp $<TARGET_OBJECTS:mgu_harness>)
target_link_libraries(mgu_component_tests PRIVATE mgu_objects mgu_boost_test
                                                  $<$<BOOL:${MGU_HAS_NATIVE_CODE}>:mgu::native>)
target_compile_options(mgu_component_tests PRIVATE -O0)
target_precompile_headers(mgu_component_tests PRIVATE <boost/test/unit_test.hpp> <random> support/fixtures.hpp)
mgu_set_warnings(mgu_component_tests)

file(GLOB suites CONFIGURE_DEPENDS unit/*.cpp)
foreach(suite IN LISTS suites)
  cmake_path(GET suite STEM name)
  set(program mgu_tests)
  if(TARGET mgu_runtime_${name} OR TARGET mgu_interp_${name})
    set(program mgu_component_tests)
  endif()
  target_sources(${program} PRIVATE ${suite})
  add_test(NAME unit.${name} COMMAND ${program} --run_test=${name})
endforeach()
# A test with the label `large` takes too long under a sanitizer, and is left out there.
set_tests_properties(unit.many PROPERTIES LABELS large)
# This suite reserves more address space at once than qemu-user can keep records for.
if(CMAKE_CROSSCOMPILING_EMULATOR)
  set_tests_properties(unit.many PROPERTIES DISABLED ON)
endif()
add_test(NAME cases COMMAND mgu_tests --run_test=cases)
add_test(NAME cases.forced_collection COMMAND mgu_tests --run_test=cases)
set_tests_properties(cases.forced_collection PROPERTIES ENVIRONMENT MGU_TEST_GC=1 LABELS large)
if(MGU_CHECKS)
  # Each forced collection runs the heap verifier too.
  add_test(NAME cases.verified COMMAND mgu_tests --run_test=cases/control,mutation,goals_in_line)
  set_tests_properties(cases.verified PROPERTIES ENVIRONMENT MGU_TEST_GC=1)
endif()
if(MGU_HAS_NATIVE_CODE)
  foreach(policy at_once at_random)
    add_test(NAME native.${policy} COMMAND mgu_tests --run_test=cases --run_test=robustness/random*
                                           --run_test=api_parts/tabling/random*)
    set_tests_properties(native.${policy} PROPERTIES ENVIRONMENT MGU_TEST_NATIVE=${policy})
  endforeach()
  set_tests_properties(native.at_once PROPERTIES LABELS large)
endif()

# The threaded tests alone, so that ThreadSanitizer need not build the rest.
add_executable(mgu_thread_tests EXCLUDE_FROM_ALL support/main.cpp unit/threads.cpp unit/c_api.cpp)
target_link_libraries(mgu_thread_tests PRIVATE mgu_harness mgu_boost_test)
if(CMAKE_CXX_FLAGS MATCHES "sanitize=thread")
  add_test(NAME threads COMMAND mgu_thread_tests --run_test=threads --run_test=c_api/*thread*)
endif()

if(MGU_FUZZING)
  add_executable(mgu_fuzzer fuzzer.cpp)
  target_include_directories(mgu_fuzzer PRIVATE ${PROJECT_SOURCE_DIR})
  target_link_libraries(mgu_fuzzer PRIVATE mgu::native Boost::headers -fsanitize=fuzzer)
endif()

# These measure or ration memory, which a sanitizer would upset.
if(NOT CMAKE_CXX_FLAGS MATCHES "sanitize")
  add_executable(mgu_allocation_failures allocation_failures.cpp)
  target_link_libraries(mgu_allocation_failures PRIVATE mgu_harness)
  add_test(NAME allocation_failures COMMAND mgu_allocation_failures)
  add_test(NAME cases.small_stack_and_address_space
           COMMAND sh -c "ulimit -s 256 && ulimit -v 2000000 && exec \"$0\" --run_test=cases" $<TARGET_FILE:mgu_tests>)
  if(MGU_BUILD_COMMAND AND CMAKE_BUILD_TYPE STREQUAL Release)
    add_test(NAME stress COMMAND ${Python3_EXECUTABLE} ${CMAKE_CURRENT_SOURCE_DIR}/stress/run --exe $<TARGET_FILE:mgu_command> --time-scale 3
                                 --skip unify_var_chain_read_all)
  endif()
endif()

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
  add_test(NAME browser COMMAND ${Python3_EXECUTABLE} -B ${CMAKE_CURRENT_SOURCE_DIR}/browser/pages.py $<TARGET_FILE:mgu_command>)

  set(run_logic ${Python3_EXECUTABLE} ${CMAKE_CURRENT_SOURCE_DIR}/logic/run --exe $<TARGET_FILE:mgu_command>)
  add_test(NAME logic COMMAND ${run_logic})
  add_test(NAME logic.forced_collection COMMAND ${run_logic} --collect)
  # With the check, this case cannot make its cyclic term.
  add_test(NAME logic.occurs_check COMMAND ${run_logic} --occurs-check --skip tabling/error_cyclic_call)

  set_tests_properties(browser command.explain_stops script.explanation_forms logic.forced_collection logic.occurs_check
                       PROPERTIES LABELS large)
endif()

include(bench/fusions.cmake)
include(embedding/embedding.cmake)
if(CMAKE_SYSTEM_NAME STREQUAL Linux AND CMAKE_BUILD_TYPE STREQUAL Release AND NOT BUILD_SHARED_LIBS)
  include(sweep/sweep.cmake)
endif()
