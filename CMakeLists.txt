cmake_minimum_required(VERSION 3.22)

file(STRINGS codec/include/gfc/gfc.h version_lines REGEX "^#define GFC_VERSION_")
list(TRANSFORM version_lines REPLACE ".* " "")
list(JOIN version_lines . version)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS codec/include/gfc/gfc.h)
project(gfc VERSION ${version} DESCRIPTION "Graph Fourier Codec for pictures, depth maps and light fields" LANGUAGES C CXX)

if(NOT CMAKE_BUILD_TYPE AND PROJECT_IS_TOP_LEVEL)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

include(CMakeDependentOption)
option(GFC_BUILD_ENCODER "Build the encoder; without it, only the decoding library is built" ON)
cmake_dependent_option(GFC_BUILD_TOOLS "Build the gfc command and the other programs, and offer the ffmpeg target"
  ${PROJECT_IS_TOP_LEVEL} GFC_BUILD_ENCODER OFF)
cmake_dependent_option(GFC_BUILD_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL} GFC_BUILD_ENCODER OFF)
option(GFC_WERROR "Treat warnings as errors" OFF)
add_compile_options(-Wall -Wextra -Wshadow $<$<BOOL:${GFC_WERROR}>:-Werror>)

add_subdirectory(codec)

if(GFC_BUILD_TOOLS)
  add_subdirectory(cli)
  add_subdirectory(ffmpeg-plugin)
  add_subdirectory(samples)
  add_subdirectory(tools)
endif()

if(GFC_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
  add_subdirectory(conformance)
endif()
