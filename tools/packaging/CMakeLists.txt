include(CMakePackageConfigHelpers)

# The library.
install(TARGETS libgfc_shared libgfc EXPORT gfc-targets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY ${PROJECT_SOURCE_DIR}/codec/include/gfc TYPE INCLUDE)
install(FILES ${PROJECT_SOURCE_DIR}/LICENSE TYPE DOC RENAME copyright)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/gfc)
write_basic_package_version_file(gfc-config-version.cmake COMPATIBILITY SameMajorVersion)
install(EXPORT gfc-targets NAMESPACE gfc:: DESTINATION ${package_folder})
install(FILES gfc-config.cmake ${CMAKE_CURRENT_BINARY_DIR}/gfc-config-version.cmake DESTINATION ${package_folder})

# Relative paths keep gfc.pc true under `cmake --install --prefix`, and in a package.
foreach(folder PREFIX FULL_LIBDIR FULL_INCLUDEDIR)
  file(RELATIVE_PATH path_to_${folder} ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_${folder}})
endforeach()
configure_file(gfc.pc.in gfc.pc @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/gfc.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

# The library for image files.
if(GFC_BUILD_TOOLS)
  install(TARGETS libgfc_files_shared libgfc_files EXPORT gfc-files-targets
    INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
  install(DIRECTORY ${PROJECT_SOURCE_DIR}/apps/files/include/gfc TYPE INCLUDE)
  install(EXPORT gfc-files-targets NAMESPACE gfc:: DESTINATION ${package_folder})
  get_property(files_libraries GLOBAL PROPERTY GFC_FILES_LIBRARIES)
  configure_file(gfc_files.pc.in gfc_files.pc @ONLY)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/gfc_files.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
endif()

# The command's manual page and completion. It installs itself.
if(GFC_BUILD_TOOLS AND (NOT CMAKE_CROSSCOMPILING OR CMAKE_CROSSCOMPILING_EMULATOR))
  add_executable(describe_command describe_command.cpp)
  target_link_libraries(describe_command PRIVATE gfc_commands)
  foreach(file gfc.1 gfc.bash)
    add_custom_command(OUTPUT ${file} COMMAND describe_command ${file} > ${file} DEPENDS describe_command)
  endforeach()
  add_custom_target(gfc_manual ALL DEPENDS gfc.1 gfc.bash)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/gfc.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/gfc.bash RENAME gfc
    DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
endif()

if(GFC_BUILD_TOOLS AND PROJECT_IS_TOP_LEVEL)
  include(debian.cmake)
endif()
