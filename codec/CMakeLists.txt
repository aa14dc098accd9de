find_package(Threads REQUIRED)
find_package(ZLIB REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE)
# Only Highway's headers are used: see kernels/targets.cpp.
find_path(HIGHWAY_INCLUDE_DIR hwy/highway.h REQUIRED)

set(decoder_sources
  ../container/container.cpp
  api/common.cpp
  api/decoder.cpp
  base/thread_pool.cpp
  depth/hole_mask.cpp
  entropy/initial_weights.cpp
  exact/bit_model.cpp
  exact/canvas.cpp
  exact/contour_contexts.cpp
  exact/disparity_map.cpp
  exact/exact_view.cpp
  exact/kernels_plain.cpp
  exact/kernels_simd.cpp
  exact/least_squares.cpp
  exact/palette_model.cpp
  exact/part_coder.cpp
  exact/plane_coder.cpp
  exact/predictor.cpp
  exact/repeat_coder.cpp
  exact/scale_model.cpp
  exact/symbol_coder.cpp
  exact/value_table.cpp
  exact/view_header.cpp
  exact/view_report.cpp
  graph/graph.cpp
  graph/path.cpp
  kernels/plain.cpp
  kernels/simd.cpp
  kernels/targets.cpp
  lightfield/geometry.cpp
  lightfield/view_coder.cpp
  lightfield/view_decoder.cpp
  lightfield/view_filter.cpp
  lightfield/view_plan.cpp
  lightfield/view_runner.cpp
  picture/block_predictor.cpp
  picture/colour.cpp
  picture/deblock.cpp
  picture/intra.cpp
  picture/levels.cpp
  picture/loop_filter.cpp
  picture/picture_coder.cpp
  picture/picture_decoder.cpp
  picture/reconstruct.cpp
  unit/segment_decoder.cpp
  unit/unit_decoder.cpp
  unit/unit_header.cpp
)
set(encoder_sources
  api/encoder.cpp
  depth/dont_care.cpp
  depth/hole_filling.cpp
  depth/interval_program.cpp
  depth/synthesis_search.cpp
  depth/synthesis_views.cpp
  entropy/bin_writer.cpp
  exact/disparity_search.cpp
  exact/exact_encoder.cpp
  exact/tool_choice.cpp
  exact/view_statistics.cpp
  kernels/search_plain.cpp
  kernels/search_simd.cpp
  lightfield/disparity_search.cpp
  lightfield/followers.cpp
  lightfield/hierarchy.cpp
  lightfield/label_search.cpp
  lightfield/scene_analysis.cpp
  lightfield/shared_graph_fit.cpp
  lightfield/view_encoder.cpp
  lightfield/view_filter_fit.cpp
  lightfield/view_weights.cpp
  picture/block_search.cpp
  picture/colour_analysis.cpp
  picture/least_squares.cpp
  picture/loop_filter_fit.cpp
  picture/partition_search.cpp
  picture/picture_encoder.cpp
  picture/residual.cpp
  picture/search_settings.cpp
  picture/split_forecast.cpp
  picture/trellis.cpp
  unit/depth_encoder.cpp
  unit/exact_unit_encoder.cpp
  unit/mode_choice.cpp
  unit/rate_control.cpp
  unit/unit_encoder.cpp
)

add_library(libgfc STATIC ${decoder_sources} ${encoder_sources})
set_target_properties(libgfc PROPERTIES OUTPUT_NAME gfc CXX_VISIBILITY_PRESET hidden)
target_include_directories(libgfc PUBLIC include PRIVATE . ..)
target_include_directories(libgfc SYSTEM PRIVATE ${HIGHWAY_INCLUDE_DIR})
target_compile_definitions(libgfc PRIVATE GFC_VERSION="${PROJECT_VERSION}" EIGEN_MPL2_ONLY)
# The specification forbids fused multiply-adds in the making of a basis.
target_compile_options(libgfc PRIVATE -ffp-contract=off -fno-math-errno)
target_link_libraries(libgfc PRIVATE Threads::Threads ZLIB::ZLIB Eigen3::Eigen)
