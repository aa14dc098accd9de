find_package(Eigen3 REQUIRED NO_MODULE)

add_library(gfc_load_image STATIC load_image.cpp)
target_include_directories(gfc_load_image PRIVATE "${PROJECT_SOURCE_DIR}/codec")
target_link_libraries(gfc_load_image PRIVATE gfc_program)

# Programs for the codec's developers, which use the library's private headers.
foreach(tool shared_graph_experiment super_ray_experiment time_rendering train_weights)
  add_executable(${tool} ${tool}.cpp)
  set_target_properties(${tool} PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
  target_include_directories(${tool} PRIVATE "${PROJECT_SOURCE_DIR}/codec" "${PROJECT_SOURCE_DIR}")
  target_link_libraries(${tool} PRIVATE gfc_load_image libgfc Eigen3::Eigen)
endforeach()

# Built only on request, and for the processor at hand, since it runs for minutes.
file(GLOB network_sources CONFIGURE_DEPENDS networks/*.cpp)
add_executable(train_network EXCLUDE_FROM_ALL ${network_sources})
set_target_properties(train_network PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
target_include_directories(train_network PRIVATE "${PROJECT_SOURCE_DIR}/codec" "${PROJECT_SOURCE_DIR}")
target_link_libraries(train_network PRIVATE gfc_load_image libgfc Eigen3::Eigen)
# GCC 12 warns of its own AVX-512 headers, and Clang of the option that stops it.
target_compile_options(train_network PRIVATE -march=native -ffast-math -Wno-psabi -Wno-uninitialized
  -Wno-maybe-uninitialized -Wno-unknown-warning-option)
target_link_options(train_network PRIVATE -ffast-math)
