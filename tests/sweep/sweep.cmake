# The sweep counts the basic blocks that run, so it needs a metered copy of the layers in which
# built-ins do their work. The rest, whose work for each call is short, comes from the library.
file(GLOB metered_sources CONFIGURE_DEPENDS
  ${PROJECT_SOURCE_DIR}/runtime/term/*.cpp ${PROJECT_SOURCE_DIR}/runtime/unify/*.cpp
  ${PROJECT_SOURCE_DIR}/runtime/arith/*.cpp ${PROJECT_SOURCE_DIR}/runtime/machine/goals.cpp
  ${PROJECT_SOURCE_DIR}/interp/syntax/*.cpp ${PROJECT_SOURCE_DIR}/interp/compile/*.cpp
  ${PROJECT_SOURCE_DIR}/interp/io/*.cpp ${PROJECT_SOURCE_DIR}/interp/messages/*.cpp
  ${PROJECT_SOURCE_DIR}/interp/builtins/*.cpp ${PROJECT_SOURCE_DIR}/interp/parts/*/*.cpp
  ${PROJECT_SOURCE_DIR}/runtime/tabling/*.cpp ${PROJECT_SOURCE_DIR}/runtime/constraints/*.cpp
  ${PROJECT_SOURCE_DIR}/interp/api/marshaller.cpp)
list(FILTER metered_sources EXCLUDE REGEX /parts/native/)
add_library(mgu_metered OBJECT EXCLUDE_FROM_ALL ${metered_sources})
target_link_libraries(mgu_metered PRIVATE mgu_internals)
target_compile_options(mgu_metered PRIVATE -O1 -fsanitize-coverage=trace-pc -w)
target_precompile_headers(mgu_metered PRIVATE ${mgu_common_header_of_runtime})

add_executable(mgu_sweep EXCLUDE_FROM_ALL sweep/sweep.cpp sweep/meter.cpp $<TARGET_OBJECTS:mgu_metered>)
target_link_libraries(mgu_sweep PRIVATE mgu::mgu mgu_internals)
target_compile_definitions(mgu_sweep PRIVATE MGU_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_compile_options(mgu_sweep PRIVATE -O1)
mgu_set_warnings(mgu_sweep)
foreach(function IN ITEMS memchr memcmp memcpy memmem memmove memset mmap munmap madvise)
  target_link_options(mgu_sweep PRIVATE LINKER:--wrap=${function})
endforeach()
