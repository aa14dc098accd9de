find_package(Eigen3 REQUIRED NO_MODULE)
find_package(GTest REQUIRED)
find_package(hwy REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(PNG REQUIRED)
find_package(rapidcheck REQUIRED)
include(GoogleTest)

# The library's tests, which may include its private headers.
file(GLOB codec_tests CONFIGURE_DEPENDS codec/*.cpp)
add_executable(gfc_tests ${codec_tests})
target_include_directories(gfc_tests PRIVATE "${PROJECT_SOURCE_DIR}/codec" "${PROJECT_SOURCE_DIR}")
target_link_libraries(gfc_tests PRIVATE libgfc Eigen3::Eigen GTest::gmock GTest::gtest_main hwy::hwy rapidcheck)
gtest_discover_tests(gfc_tests DISCOVERY_MODE PRE_TEST)

if(GFC_BUILD_TOOLS)
  # These run the real programs on files that they generate.
  file(GLOB cli_tests CONFIGURE_DEPENDS cli/*.cpp)
  add_executable(gfc_cli_tests ${cli_tests})
  add_dependencies(gfc_cli_tests gfc render_sample)
  target_compile_definitions(gfc_cli_tests PRIVATE GFC_PROGRAM_FOLDER="$<TARGET_FILE_DIR:gfc>")
  target_link_libraries(gfc_cli_tests PRIVATE
    gfc_images libgfc GTest::gmock GTest::gtest_main nlohmann_json::nlohmann_json PNG::PNG)
  gtest_discover_tests(gfc_cli_tests DISCOVERY_MODE PRE_TEST)

  add_test(NAME bench COMMAND /usr/bin/python3 -B -m unittest discover -s "${CMAKE_CURRENT_SOURCE_DIR}/bench")
  set_tests_properties(bench PROPERTIES
    ENVIRONMENT "PYTHONPATH=${PROJECT_SOURCE_DIR}/bench;GFC_PROGRAM_FOLDER=${PROJECT_BINARY_DIR}")
endif()
