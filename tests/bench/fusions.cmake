# What `./dev fusions` counts with. Its loop runs no fusions, so it compiles quickly.
add_executable(mgu_count_runs EXCLUDE_FROM_ALL ${CMAKE_CURRENT_LIST_DIR}/count_runs.cpp)
target_link_libraries(mgu_count_runs PRIVATE mgu::mgu mgu_internals)
target_compile_definitions(mgu_count_runs PRIVATE MGU_INSTRUMENTED)
target_compile_options(mgu_count_runs PRIVATE -O1)
mgu_set_warnings(mgu_count_runs)
