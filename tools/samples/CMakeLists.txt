find_package(CLI11 REQUIRED)

add_executable(render_sample render_sample.cpp scene.cpp)
set_target_properties(render_sample PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
target_link_libraries(render_sample PRIVATE gfc_program CLI11::CLI11)
