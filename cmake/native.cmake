# The part `native`, as the library mgu::native. It needs Linux on x86-64 and asmjit, whose archive
# cannot go into a shared library. Without those, mgu::native is only a name for mgu::mgu, and the
# part is refused.
option(MGU_NATIVE "Build the translator to machine code, where that is possible" ON)
if(MGU_NATIVE AND NOT BUILD_SHARED_LIBS AND CMAKE_SYSTEM_NAME STREQUAL Linux
   AND CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64)$")
  find_package(asmjit CONFIG QUIET)
endif()

if(MGU_NATIVE AND TARGET asmjit::asmjit AND NOT BUILD_SHARED_LIBS)
  set(MGU_HAS_NATIVE_CODE ON)
  add_library(mgu_native STATIC)
  target_link_libraries(mgu_native PUBLIC mgu PRIVATE asmjit::asmjit)
  mgu_add_layer(runtime/native SIZE EXCEPT native session LIBRARY mgu_native)
  mgu_add_layer(interp/parts/native SIZE LIBRARY mgu_native)
  target_link_libraries(mgu_runtime_native PRIVATE asmjit::asmjit)
  target_compile_definitions(mgu_interp_parts_native PRIVATE MGU_HAS_NATIVE_CODE)
else()
  set(MGU_HAS_NATIVE_CODE OFF)
  add_library(mgu_native INTERFACE)
  target_link_libraries(mgu_native INTERFACE mgu)
  mgu_add_layer(interp/parts/native SIZE)
endif()
add_library(mgu::native ALIAS mgu_native)
set_target_properties(mgu_native PROPERTIES EXPORT_NAME native)
