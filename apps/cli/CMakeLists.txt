find_package(CLI11 REQUIRED)
find_package(JPEG REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(Threads REQUIRED)
find_package(TIFF 4.5 REQUIRED)
find_package(ZLIB REQUIRED)
find_path(DEFLATE_INCLUDE_DIR libdeflate.h REQUIRED)
find_library(DEFLATE_LIBRARY deflate REQUIRED)

# Files and pictures, which the sample renderer and the tests use too.
add_library(gfc_images STATIC
  base/console.cpp
  base/heap.cpp
  base/input.cpp
  base/limits.cpp
  base/output.cpp
  base/temporary.cpp
  base/text.cpp
  image/bmp_reader.cpp
  image/exif.cpp
  image/float_samples.cpp
  image/image_file.cpp
  image/jpeg_reader.cpp
  image/metadata.cpp
  image/pfm_file.cpp
  image/picture.cpp
  image/png_chunks.cpp
  image/png_filters.cpp
  image/png_reader.cpp
  image/png_writer.cpp
  image/pnm_file.cpp
  image/psnr.cpp
  image/quick_deflate.cpp
  image/raster.cpp
  image/rgb_planes.cpp
  image/rows.cpp
  image/tiff_directory.cpp
  image/tiff_library.cpp
  image/tiff_reader.cpp
  image/tiff_writer.cpp
  image/yuv.cpp
)
target_include_directories(gfc_images PUBLIC .)
target_include_directories(gfc_images SYSTEM PRIVATE ${DEFLATE_INCLUDE_DIR})
target_link_libraries(gfc_images PUBLIC Threads::Threads PRIVATE ${DEFLATE_LIBRARY} JPEG::JPEG ZLIB::ZLIB ${CMAKE_DL_LIBS})

# libtiff is loaded on first use, by its soname: see image/tiff_library.h.
file(REAL_PATH "${TIFF_LIBRARY_RELEASE}" tiff_file)
string(REGEX MATCH "libtiff\\.so\\.[0-9]+" tiff_soname "${tiff_file}")
target_include_directories(gfc_images SYSTEM PRIVATE ${TIFF_INCLUDE_DIRS})
target_compile_definitions(gfc_images PRIVATE GFC_TIFF_LIBRARY="${tiff_soname}")

# The subcommands and their options, apart from the parser, so that other programs can list them.
add_library(gfc_commands STATIC
  commands/commands.cpp
  commands/compare.cpp
  commands/compare_report.cpp
  commands/decode.cpp
  commands/encode.cpp
  commands/encode_options.cpp
  commands/info.cpp
  commands/raw_output.cpp
  commands/render.cpp
  commands/super_ray_drawing.cpp
  commands/synthesize.cpp
  commands/verify.cpp
  commands/vq_options.cpp
  commands/web.cpp
  options/command.cpp
  options/common.cpp
  views/folder.cpp
  views/camera.cpp
  views/gfc_file.cpp
  views/grid.cpp
  views/grid_finder.cpp
  views/image_set.cpp
  views/motion.cpp
  views/name_family.cpp
  views/packing.cpp
  views/parallax.cpp
  views/page.cpp
  views/transfer.cpp
  views/view_cache.cpp
  views/view_metadata.cpp
  views/view_names.cpp
)
target_link_libraries(gfc_commands PUBLIC gfc_images libgfc PRIVATE nlohmann_json::nlohmann_json ZLIB::ZLIB)
include(../web/embed.cmake)
gfc_embed_page(gfc_commands)

add_executable(gfc main.cpp base/operator_new.cpp base/stack.cpp options/parser.cpp)
set_target_properties(gfc PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
target_link_libraries(gfc PRIVATE gfc_commands CLI11::CLI11)

# Loading the shared C++ runtime would add over a millisecond to every run.
option(GFC_STATIC_RUNTIME "Link the C++ runtime into the gfc command" ON)
if(GFC_STATIC_RUNTIME)
  target_link_options(gfc PRIVATE -static-libstdc++ -static-libgcc)
endif()

install(TARGETS gfc)
