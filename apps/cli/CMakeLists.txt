# Only the headers of these two are used, which a cross build can take from any platform.
find_path(CLI11_INCLUDE_DIR CLI/CLI.hpp REQUIRED)
find_path(JSON_INCLUDE_DIR nlohmann/json.hpp REQUIRED)
include_directories(SYSTEM ${CLI11_INCLUDE_DIR} ${JSON_INCLUDE_DIR})
find_package(ZLIB REQUIRED)

# The console and the process's use of libgfc_files, which the tools and the tests share.
add_library(gfc_program STATIC base/console.cpp base/files.cpp base/process_$<IF:$<BOOL:${WIN32}>,windows,posix>.cpp)
target_include_directories(gfc_program PUBLIC .)
target_link_libraries(gfc_program PUBLIC gfc_apps_common libgfc_files)

# The subcommands and their options, apart from the parser, so that other programs can list them.
add_library(gfc_commands STATIC
  commands/commands.cpp
  commands/compare.cpp
  commands/compare_report.cpp
  commands/decode.cpp
  commands/encode.cpp
  commands/encode_input.cpp
  commands/encode_options.cpp
  commands/encode_sequence.cpp
  commands/info.cpp
  commands/psnr.cpp
  commands/raw_output.cpp
  commands/render.cpp
  commands/sequence_options.cpp
  commands/super_ray_drawing.cpp
  commands/synthesize.cpp
  commands/verify.cpp
  commands/vq_options.cpp
  commands/web.cpp
  options/command.cpp
  options/common.cpp
  views/camera.cpp
  views/gfc_file.cpp
  views/page.cpp
)
target_link_libraries(gfc_commands PUBLIC gfc_program PRIVATE ZLIB::ZLIB)
include(../web/embed.cmake)
gfc_embed_page(gfc_commands)

add_executable(gfc main.cpp options/parser.cpp)
set_target_properties(gfc PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
target_link_libraries(gfc PRIVATE gfc_commands)

install(TARGETS gfc)
