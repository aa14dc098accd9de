add_executable(render_sample render_sample.cpp scene.cpp)
set_target_properties(render_sample PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
target_link_libraries(render_sample PRIVATE gfc_program)
target_include_directories(render_sample SYSTEM PRIVATE ${CLI11_INCLUDE_DIR})
