find_package(Eigen3 REQUIRED NO_MODULE)
find_package(GTest REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(PkgConfig REQUIRED)
find_package(PNG REQUIRED)
find_package(rapidcheck REQUIRED)
pkg_check_modules(CLP REQUIRED IMPORTED_TARGET clp)
include(GoogleTest)

add_library(gfc_test_content STATIC codec/content.cpp)
target_include_directories(gfc_test_content INTERFACE codec)
target_link_libraries(gfc_test_content PRIVATE libgfc)

# The library's tests, which may include its private headers.
file(GLOB codec_tests CONFIGURE_DEPENDS codec/*.cpp)
list(FILTER codec_tests EXCLUDE REGEX "/content.cpp$")
add_executable(gfc_tests ${codec_tests})
target_include_directories(gfc_tests PRIVATE "${PROJECT_SOURCE_DIR}/codec" "${PROJECT_SOURCE_DIR}")
target_link_libraries(gfc_tests PRIVATE
  libgfc gfc_test_content Eigen3::Eigen GTest::gmock GTest::gtest_main PkgConfig::CLP rapidcheck)
# Optimising the tests themselves takes longer than it saves.
target_compile_options(gfc_tests PRIVATE $<$<CONFIG:Release>:-O1>)
gtest_discover_tests(gfc_tests DISCOVERY_MODE PRE_TEST)

# The kernels' checks register themselves, so they are objects, which no linker drops. The benchmark runs them too.
file(GLOB kernel_checks CONFIGURE_DEPENDS kernels/*_checks.cpp)
add_library(gfc_kernel_checks OBJECT kernels/check.cpp ${kernel_checks})
target_include_directories(gfc_kernel_checks PUBLIC kernels "${PROJECT_SOURCE_DIR}/codec")
target_link_libraries(gfc_kernel_checks PUBLIC libgfc)
add_executable(gfc_kernel_tests kernels/kernel_test.cpp)
target_compile_definitions(gfc_kernel_tests PRIVATE GFC_CODEC_FOLDER="${PROJECT_SOURCE_DIR}/codec")
target_link_libraries(gfc_kernel_tests PRIVATE gfc_kernel_checks GTest::gtest_main)
gtest_discover_tests(gfc_kernel_tests DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES)

# Sizes and PSNRs against a stored table, through the public API alone.
add_executable(gfc_compression_tests compression/compression_test.cpp)
target_compile_definitions(gfc_compression_tests PRIVATE
  GFC_COMPRESSION_TABLE="${CMAKE_CURRENT_SOURCE_DIR}/compression/table.txt")
target_link_libraries(gfc_compression_tests PRIVATE libgfc gfc_test_content GTest::gtest)
add_test(NAME compression COMMAND gfc_compression_tests)
add_custom_target(compression_table COMMAND gfc_compression_tests --write)

foreach(target gfc_kernel_checks gfc_kernel_tests gfc_compression_tests)
  target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O1>)
endforeach()

add_test(NAME structure COMMAND /usr/bin/python3 -B -m unittest discover -s "${CMAKE_CURRENT_SOURCE_DIR}/structure")
set_tests_properties(structure PROPERTIES LABELS python)

if(GFC_BUILD_TOOLS)
  # These run the real programs on files that they generate.
  add_library(gfc_command_test STATIC cli/command_test.cpp)
  add_dependencies(gfc_command_test gfc render_sample)
  target_compile_definitions(gfc_command_test PUBLIC GFC_PROGRAM_FOLDER="$<TARGET_FILE_DIR:gfc>")
  target_include_directories(gfc_command_test PUBLIC cli)
  target_link_libraries(gfc_command_test PUBLIC
    gfc_program GTest::gmock GTest::gtest_main nlohmann_json::nlohmann_json)

  file(GLOB cli_tests CONFIGURE_DEPENDS cli/*.cpp)
  list(FILTER cli_tests EXCLUDE REGEX "/command_test.cpp$")
  add_executable(gfc_cli_tests ${cli_tests})
  target_link_libraries(gfc_cli_tests PRIVATE gfc_command_test PNG::PNG)
  gtest_discover_tests(gfc_cli_tests DISCOVERY_MODE PRE_TEST)

  add_executable(gfc_files_tests files/api_test.cpp)
  target_link_libraries(gfc_files_tests PRIVATE libgfc_files_shared GTest::gmock GTest::gtest_main)
  target_compile_options(gfc_files_tests PRIVATE -O0)
  gtest_discover_tests(gfc_files_tests DISCOVERY_MODE PRE_TEST)

  add_library(scarce_memory MODULE files/scarce_memory.c)

  # These make their files with Pillow, whose readers and writers are not the command's.
  add_test(NAME files COMMAND /usr/bin/python3 -B -m unittest discover -s "${CMAKE_CURRENT_SOURCE_DIR}/files")
  set_tests_properties(files PROPERTIES COST 50 ENVIRONMENT "GFC_PROGRAM_FOLDER=${PROJECT_BINARY_DIR}")

  # These fail until the target `ffmpeg` is built, which needs the network and so is not part of `all`.
  file(GLOB ffmpeg_tests CONFIGURE_DEPENDS ffmpeg/*.cpp)
  add_executable(gfc_ffmpeg_tests ${ffmpeg_tests})
  target_compile_definitions(gfc_ffmpeg_tests PRIVATE
    GFC_FFMPEG_FOLDER="${PROJECT_BINARY_DIR}/ffmpeg" GFC_PLUGIN_FOLDER="${PROJECT_SOURCE_DIR}/ffmpeg-plugin")
  target_link_libraries(gfc_ffmpeg_tests PRIVATE gfc_command_test)
  gtest_discover_tests(gfc_ffmpeg_tests DISCOVERY_MODE PRE_TEST PROPERTIES LABELS ffmpeg)

  pkg_check_modules(GSTREAMER_APP REQUIRED IMPORTED_TARGET gstreamer-app-1.0)
  add_executable(gfc_gstreamer_tests gstreamer/gstreamer_test.cpp)
  target_link_libraries(gfc_gstreamer_tests PRIVATE gfc_command_test PkgConfig::GSTREAMER_APP)
  add_dependencies(gfc_gstreamer_tests gstgfc)
  add_dependencies(gfc_ffmpeg_tests gstgfc)
  gtest_discover_tests(gfc_gstreamer_tests DISCOVERY_MODE PRE_TEST PROPERTIES LABELS gstreamer)

  # These spend their time in the programs.
  target_compile_options(gfc_cli_tests PRIVATE -O0)
  target_compile_options(gfc_ffmpeg_tests PRIVATE -O0)
  target_compile_options(gfc_gstreamer_tests PRIVATE -O0)

  add_test(NAME web COMMAND /usr/bin/python3 -B -m unittest discover -s "${CMAKE_CURRENT_SOURCE_DIR}/web")
  set_tests_properties(web PROPERTIES COST 100 ENVIRONMENT "GFC_PROGRAM_FOLDER=${PROJECT_BINARY_DIR}")

  foreach(subject arrays collection convert docs errors lazy plugins process signatures)
    add_test(NAME python.${subject} COMMAND /usr/bin/python3 -B -m unittest test_${subject}
      WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}/python")
    set_tests_properties(python.${subject} PROPERTIES LABELS python
      ENVIRONMENT "PYTHONPATH=${PROJECT_BINARY_DIR}/python;GFC_PROGRAM_FOLDER=${PROJECT_BINARY_DIR}")
  endforeach()

  add_test(NAME bench COMMAND /usr/bin/python3 -B -m unittest discover -s "${CMAKE_CURRENT_SOURCE_DIR}/bench")
  set_tests_properties(bench PROPERTIES
    ENVIRONMENT "PYTHONPATH=${PROJECT_SOURCE_DIR}/tools/bench;GFC_PROGRAM_FOLDER=${PROJECT_BINARY_DIR}")
endif()
