option(GFC_WITH_GSTREAMER "Build the GStreamer plugin, if GStreamer is found" ON)
find_package(PkgConfig)
if(GFC_WITH_GSTREAMER AND PkgConfig_FOUND)
  pkg_check_modules(GSTREAMER QUIET IMPORTED_TARGET gstreamer-video-1.0>=1.20 gstreamer-base-1.0)
endif()
if(NOT GFC_WITH_GSTREAMER OR NOT GSTREAMER_FOUND)
  return()
endif()

add_library(gstgfc MODULE caps.c decoder.c encoder.c parser.c plugin.c video.c)
target_compile_definitions(gstgfc PRIVATE PACKAGE="gfc" GFC_VERSION="${PROJECT_VERSION}")
target_link_libraries(gstgfc PRIVATE gfc::gfc PkgConfig::GSTREAMER)
set_target_properties(gstgfc PROPERTIES
  C_VISIBILITY_PRESET hidden LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/gstreamer" INSTALL_RPATH ${GFC_ORIGIN}/..)

# A component of its own keeps GStreamer out of the dependencies of the package gfc.
install(TARGETS gstgfc DESTINATION ${CMAKE_INSTALL_LIBDIR}/gstreamer-1.0 COMPONENT gstreamer)
