# cmake --install, find_package(mgu), pkg-config, and a .deb from cpack.
include(CMakePackageConfigHelpers)
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/mgu)

install(TARGETS mgu mgu_native EXPORT mgu-targets)
install(DIRECTORY interp/include/mgu TYPE INCLUDE)
install(EXPORT mgu-targets NAMESPACE mgu:: DESTINATION ${package_dir})
configure_file(cmake/mgu-config.cmake.in mgu-config.cmake @ONLY)
write_basic_package_version_file(mgu-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/mgu-config.cmake ${PROJECT_BINARY_DIR}/mgu-config-version.cmake cmake/FindUtf8proc.cmake
        DESTINATION ${package_dir})

# The file finds its prefix from where it lies, so an installed tree can be moved.
file(RELATIVE_PATH pkgconfig_to_prefix ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_PREFIX})
# A host in C does not link the C++ runtime unless it is told to.
set(pkgconfig_runtime ${CMAKE_CXX_IMPLICIT_LINK_LIBRARIES})
list(FILTER pkgconfig_runtime INCLUDE REGEX "^(stdc[+][+]|c[+][+]|m)$")
list(TRANSFORM pkgconfig_runtime PREPEND -l)
list(JOIN pkgconfig_runtime " " pkgconfig_runtime)
if(MGU_HAS_NATIVE_CODE)
  set(pkgconfig_native "-lmgu_native -lasmjit")
endif()
configure_file(cmake/mgu.pc.in mgu.pc @ONLY)
configure_file(cmake/mgu-native.pc.in mgu-native.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/mgu.pc ${PROJECT_BINARY_DIR}/mgu-native.pc
        DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

if(MGU_BUILD_COMMAND)
  install(TARGETS mgu_command)
  install(FILES docs/mgu.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The mgu project")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION interpreters)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# What dpkg-shlibdeps cannot see: a host links with utf8proc and asmjit, and only glibc 2.36 and later can load
# packed relocations.
set(CPACK_DEBIAN_PACKAGE_DEPENDS libutf8proc-dev)
if(MGU_HAS_NATIVE_CODE)
  string(APPEND CPACK_DEBIAN_PACKAGE_DEPENDS ", libasmjit-dev")
endif()
if(MGU_BUILD_COMMAND AND MGU_PACKS_RELOCATIONS)
  string(APPEND CPACK_DEBIAN_PACKAGE_DEPENDS ", libc6 (>= 2.36)")
endif()
include(CPack)
