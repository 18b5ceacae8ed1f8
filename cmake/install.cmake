# Install rules and the archive. Nothing installed names the prefix, so that can be moved.

include(CMakePackageConfigHelpers)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/nurbsx)

install(DIRECTORY include/ TYPE INCLUDE)
if(NURBSX_READERS)
  install(PROGRAMS "${staged}/nurbsx${CMAKE_EXECUTABLE_SUFFIX}" TYPE BIN)
endif()
install(FILES "${staged}/${nurbsx_static_name}" TYPE LIB)
if(WIN32)
  install(PROGRAMS "${staged}/${nurbsx_shared_name}" TYPE BIN)
  install(FILES "${staged}/${nurbsx_import_name}" TYPE LIB)
else()
  file(CREATE_LINK ${nurbsx_shared_name} "${staged}/${nurbsx_built_name}" SYMBOLIC)
  install(PROGRAMS "${staged}/${nurbsx_shared_name}" TYPE LIB)
  install(FILES "${staged}/${nurbsx_built_name}" TYPE LIB)
endif()
install(FILES LICENSE-APACHE LICENSE-MIT TYPE DOC)

configure_package_config_file(cmake/nurbsx-config.cmake.in nurbsx-config.cmake
  INSTALL_DESTINATION ${package_folder}
  PATH_VARS CMAKE_INSTALL_INCLUDEDIR CMAKE_INSTALL_LIBDIR CMAKE_INSTALL_BINDIR)
write_basic_package_version_file(nurbsx-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES "${PROJECT_BINARY_DIR}/nurbsx-config.cmake" "${PROJECT_BINARY_DIR}/nurbsx-config-version.cmake"
  cmake/nurbsx-targets.cmake cmake/names.cmake DESTINATION ${package_folder})

file(RELATIVE_PATH include_from_pkgconfig "${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
configure_file(cmake/nurbsx.pc.in nurbsx.pc @ONLY)
install(FILES "${PROJECT_BINARY_DIR}/nurbsx.pc" DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR TGZ)
  include(CPack)
endif()
