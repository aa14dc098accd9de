set(GFC_FFMPEG_FLAGS "" CACHE STRING "More flags for FFmpeg's configure script")
separate_arguments(configure_flags UNIX_COMMAND "${GFC_FFMPEG_FLAGS}")
if(CMAKE_C_COMPILER_LAUNCHER)
  list(JOIN CMAKE_C_COMPILER_LAUNCHER " " launcher)
  list(PREPEND configure_flags "--cc=${launcher} ${CMAKE_C_COMPILER}")
endif()

file(READ gfc.pc.in package_template)
string(CONFIGURE "${package_template}" package @ONLY)
file(GENERATE OUTPUT gfc.pc CONTENT "${package}")

add_custom_target(ffmpeg
  COMMAND ${CMAKE_COMMAND} -E env "PKG_CONFIG_PATH=${CMAKE_CURRENT_BINARY_DIR}:$ENV{PKG_CONFIG_PATH}"
          ${CMAKE_CURRENT_SOURCE_DIR}/build-ffmpeg ${PROJECT_BINARY_DIR}/ffmpeg $<TARGET_FILE:libgfc> ${configure_flags}
  USES_TERMINAL VERBATIM
)
add_dependencies(ffmpeg libgfc)

# FFmpeg's makefile compiles the plugin. These targets only tell clang-tidy and editors how, in compile_commands.json.
set(tree ${PROJECT_BINARY_DIR}/ffmpeg)
foreach(library libavcodec libavformat)
  file(GLOB sources CONFIGURE_DEPENDS ${library}/*.c)
  add_library(gfc_${library} OBJECT EXCLUDE_FROM_ALL ${sources})
  target_compile_definitions(gfc_${library} PRIVATE HAVE_AV_CONFIG_H)
  target_include_directories(gfc_${library} SYSTEM PRIVATE ${tree}/objects ${tree}/source ${tree}/source/${library})
  target_link_libraries(gfc_${library} PRIVATE libgfc)
endforeach()
