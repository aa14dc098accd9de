# The target `python` lays the package out in the build folder, as it lies in a wheel: with both libraries inside.
set(site ${PROJECT_BINARY_DIR}/python)
set(dist_info ${site}/gfc-${PROJECT_VERSION}.dist-info)
configure_file(METADATA.in ${dist_info}/METADATA @ONLY)
configure_file(entry_points.txt ${dist_info}/entry_points.txt COPYONLY)
configure_file(${PROJECT_SOURCE_DIR}/LICENSE ${dist_info}/LICENSE COPYONLY)

file(GLOB sources CONFIGURE_DEPENDS gfc/*.py gfc/py.typed)
add_custom_command(OUTPUT ${site}/gfc/py.typed
  COMMAND ${CMAKE_COMMAND} -E rm -rf ${site}/gfc
  COMMAND ${CMAKE_COMMAND} -E make_directory ${site}/gfc/lib
  COMMAND ${CMAKE_COMMAND} -E copy $<TARGET_SONAME_FILE:libgfc_shared> $<TARGET_SONAME_FILE:libgfc_files_shared> ${site}/gfc/lib
  COMMAND ${CMAKE_COMMAND} -E copy ${sources} ${site}/gfc
  DEPENDS ${sources} libgfc_shared libgfc_files_shared
  COMMENT "Laying out the Python package")
add_custom_target(python ALL DEPENDS ${site}/gfc/py.typed)

# For the Debian package, which uses the libraries of the package gfc.
set(packages lib/python3/dist-packages)
install(FILES ${sources} DESTINATION ${packages}/gfc COMPONENT python EXCLUDE_FROM_ALL)
install(DIRECTORY ${dist_info} DESTINATION ${packages} COMPONENT python EXCLUDE_FROM_ALL)
install(FILES ${PROJECT_SOURCE_DIR}/LICENSE RENAME copyright
  DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/python3-gfc COMPONENT python EXCLUDE_FROM_ALL)

# For build_backend.py. Installing takes the build folder's paths out of the libraries.
install(FILES ${sources} DESTINATION gfc COMPONENT wheel EXCLUDE_FROM_ALL)
install(DIRECTORY ${dist_info} DESTINATION . COMPONENT wheel EXCLUDE_FROM_ALL)
install(TARGETS libgfc_shared libgfc_files_shared
  LIBRARY DESTINATION gfc/lib COMPONENT wheel NAMELINK_SKIP EXCLUDE_FROM_ALL)
