include(CMakeFindDependencyMacro)
find_dependency(Threads)
find_dependency(ZLIB)
include(${CMAKE_CURRENT_LIST_DIR}/gfc-targets.cmake)

# Only on request, so that libgfc alone needs no image library.
if(files IN_LIST gfc_FIND_COMPONENTS AND EXISTS ${CMAKE_CURRENT_LIST_DIR}/gfc-files-targets.cmake)
  find_dependency(JPEG)
  find_dependency(PNG)
  find_dependency(TIFF)
  find_package(OpenEXR CONFIG QUIET)  # Needed only if libgfc_files was built with it.
  include(${CMAKE_CURRENT_LIST_DIR}/gfc-files-targets.cmake)
  set(gfc_files_FOUND TRUE)
elseif(gfc_FIND_REQUIRED_files)
  set(gfc_FOUND FALSE)
  set(gfc_NOT_FOUND_MESSAGE "libgfc_files is not installed: it is built with GFC_BUILD_TOOLS")
endif()
