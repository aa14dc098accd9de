# The Debian packages: gfc, python3-gfc, and ffmpeg-gfc, whose programs can stand beside those of Debian's own FFmpeg.

set(ffmpeg ${PROJECT_BINARY_DIR}/ffmpeg)
foreach(program ffmpeg ffprobe)
  install(PROGRAMS ${ffmpeg}/bin/${program} TYPE BIN RENAME ${program}-gfc COMPONENT ffmpeg EXCLUDE_FROM_ALL)
endforeach()
install(FILES ${PROJECT_SOURCE_DIR}/docs/ffmpeg.md ${PROJECT_SOURCE_DIR}/LICENSE ${ffmpeg}/source/LICENSE.md
  DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/ffmpeg-gfc COMPONENT ffmpeg EXCLUDE_FROM_ALL)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The GFC project" CACHE STRING "The packages' maintainer")
set(CPACK_STRIP_FILES ON)
set(CPACK_COMPONENTS_ALL gfc python ffmpeg)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION graphics)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")

set(CPACK_DEBIAN_GFC_PACKAGE_NAME gfc)
set(CPACK_DEBIAN_GFC_DESCRIPTION "The gfc command, and libgfc and libgfc_files with their headers.")
# dpkg-shlibdeps does not see what the static libraries need. Few link libgfc_files that way.
set(CPACK_DEBIAN_GFC_PACKAGE_DEPENDS zlib1g-dev)
set(CPACK_DEBIAN_GFC_PACKAGE_SUGGESTS "libdeflate-dev, libjpeg-dev, libopenexr-dev, libpng-dev, libtiff-dev")

set(CPACK_DEBIAN_PYTHON_PACKAGE_NAME python3-gfc)
set(CPACK_DEBIAN_PYTHON_DESCRIPTION "GFC files as NumPy arrays, with plugins for Pillow, imageio and Zarr.")
set(CPACK_DEBIAN_PYTHON_PACKAGE_SECTION python)
set(CPACK_DEBIAN_PYTHON_PACKAGE_ARCHITECTURE all)
set(CPACK_DEBIAN_PYTHON_PACKAGE_DEPENDS "gfc (>= ${PROJECT_VERSION}), python3 (>= 3.11), python3-numpy")
set(CPACK_DEBIAN_PYTHON_PACKAGE_SUGGESTS "python3-distributed, python3-h5py, python3-scipy")
set(CPACK_DEBIAN_PYTHON_PACKAGE_CONTROL_EXTRA ${CMAKE_CURRENT_LIST_DIR}/python/postinst ${CMAKE_CURRENT_LIST_DIR}/python/prerm)

set(CPACK_DEBIAN_FFMPEG_PACKAGE_NAME ffmpeg-gfc)
set(CPACK_DEBIAN_FFMPEG_DESCRIPTION "FFmpeg with the GFC codec, as ffmpeg-gfc and ffprobe-gfc.")

include(CPack)
