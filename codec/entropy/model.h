// Generated from spec/ by spec/tools/generate_tables.py. Do not edit.
#pragma once

#include <cstdint>

namespace gfc {

// One context's share of a logit, in units of 2^-16. Unsigned, because its sums wrap around.
using Weight = uint32_t;

// The rows for levels come first, so that none of them lies across two cache lines.
struct alignas(16) Model {
  Weight level_close[2][2][20][8];
  Weight level_far[2][4][12][4];
  Weight level_position[4][5][10][4];
  Weight level_progress[9][8][4];
  Weight level_guide[3][10][2][4];
  Weight level_direction[10][5][4];
  Weight level_activity[2][8][3][4];
  Weight level_first[2][10][4];
  Weight plan_reference[12][2];
  Weight plan_reference_count[13];
  Weight plane_flat;
  Weight plane_step[2][20];
  Weight plane_step_offsets;
  Weight plane_tools_change;
  Weight step_change[8];
  Weight pose_changes;
  Weight pose_change[2][12];
  Weight disparity_shift[6];
  Weight filter_count[7];
  Weight filter_precision[4];
  Weight view_sends_graphs;
  Weight vector_map_count[7];
  Weight vector_shift[5];
  Weight view_filter_sent[2];
  Weight shared_path_sent;
  Weight split_shape[4][4][5][5];
  Weight split_neighbours[2][4][4][4];
  Weight split_hint[3][4][4][4];
  Weight split_history[4][6][2][4];
  Weight split_activity[4][4][8];
  Weight mode_size[4][3][9];
  Weight mode_neighbours[3][5][5];
  Weight mode_hint[4][3][5];
  Weight angle_node[2][64];
  Weight angle_shape[5][8];
  Weight angle_size[5][4][2];
  Weight angle_neighbours[6][7][7];
  Weight angle_hint[2][6][7];
  Weight guidance_mode[2][2][5][5];
  Weight guidance_neighbours[2][3][3];
  Weight guide_gain[2][2][16];
  Weight guide_gain_sign[2][3];
  Weight coded_size[4][9][3];
  Weight coded_neighbours[2][8][8];
  Weight coded_hint[4][8];
  Weight coded_mode[4][5][3];
  Weight graph_mode[2][5][10][2];
  Weight graph_size[4][5][5];
  Weight graph_other[2][5][4][3];
  Weight last_size[4][9][14];
  Weight last_activity[2][8][14];
  Weight last_hint[3][8][14];
  Weight last_side_mode[2][10];
  Weight last_side_shape[5][3];
  Weight last_offset[6][10];
  Weight last_offset_mode[10][2][2];
  Weight loop_filter_count[2][16];
  Weight loop_coefficient[2][51][4];
  Weight loop_coefficient_size[6][14];
  Weight loop_coefficient_sign[2][51];
  Weight map_split[2][3][4][3];
  Weight map_split_neighbours[2][3][4][4];
  Weight map_source[2][3][5][2];
  Weight map_source_neighbours[2][3][4][4];
  Weight map_value[2][16];
  Weight field_disparities;
  Weight field_split[4][3][4];
  Weight field_split_bend[3][4][4];
  Weight field_split_neighbours[3][4][4];
  Weight field_changes[4][5];
  Weight field_changes_neighbours[3][3];
  Weight field_start[2][4][4];
  Weight field_start_neighbours[4][3][3];
  Weight field_start_size[4][5];
  Weight field_tilts[4][5];
  Weight field_tilts_again[2];
  Weight field_flattens;
  Weight field_slope[6][10];
  Weight field_change[4][14];
  Weight field_change_earlier[6][10];
  Weight field_change_size[6][10];
  Weight view_group[2][10][2];
  Weight view_coefficient[2][11][4][4];
  Weight view_coefficient_size[2][7][16];
  Weight view_coefficient_earlier[3][7][4];
  Weight view_coefficient_sign[2][11][3];
  Weight shared_weight[3][4];
  Weight mark_size[2][2][9];
  Weight mark_neighbours[2][2][3][3];
  Weight mark_hint[2][2][3];
  Weight pair_listed[2][4];
  Weight pair_index[2][4][12];
  Weight half_listed[2][2];
  Weight half_index[2][2][12];
  Weight half_size[2][2][21];
  Weight copy_coded[2][9];
  Weight ramp_corner[4][6][6][6];
  Weight ramp_above[4][6][6][6];
  Weight ramp_left[4][6][6][6];
  Weight ramp_slope[4][6][16];
  Weight ramp_busy[4][10][5];
  Weight mode_border[2][3][8][4];
  Weight angle_border[16][7][7];
  Weight coded_border[2][5][15];
  Weight graph_border[2][5][8][8];
  Weight last_border[2][3][15][14];
  Weight sign_gain[2][2];
  Weight size_near[28][12];
  Weight size_first[2][10];
  Weight size_position[4][5][10];
  Weight size_progress[9][8];
  Weight size_direction[10][5];
  Weight size_activity[4][8][3];
  Weight size_hint[4][8][5];
};

constexpr int kModelWeights = 16737;

struct ContextTable {
  const char* name;
  int size;
};

inline constexpr ContextTable kContextTables[] = {
    {"level_close", 640},
    {"level_far", 384},
    {"level_position", 800},
    {"level_progress", 288},
    {"level_guide", 240},
    {"level_direction", 200},
    {"level_activity", 192},
    {"level_first", 80},
    {"plan_reference", 24},
    {"plan_reference_count", 13},
    {"plane_flat", 1},
    {"plane_step", 40},
    {"plane_step_offsets", 1},
    {"plane_tools_change", 1},
    {"step_change", 8},
    {"pose_changes", 1},
    {"pose_change", 24},
    {"disparity_shift", 6},
    {"filter_count", 7},
    {"filter_precision", 4},
    {"view_sends_graphs", 1},
    {"vector_map_count", 7},
    {"vector_shift", 5},
    {"view_filter_sent", 2},
    {"shared_path_sent", 1},
    {"split_shape", 400},
    {"split_neighbours", 128},
    {"split_hint", 192},
    {"split_history", 192},
    {"split_activity", 128},
    {"mode_size", 108},
    {"mode_neighbours", 75},
    {"mode_hint", 60},
    {"angle_node", 128},
    {"angle_shape", 40},
    {"angle_size", 40},
    {"angle_neighbours", 294},
    {"angle_hint", 84},
    {"guidance_mode", 100},
    {"guidance_neighbours", 18},
    {"guide_gain", 64},
    {"guide_gain_sign", 6},
    {"coded_size", 108},
    {"coded_neighbours", 128},
    {"coded_hint", 32},
    {"coded_mode", 60},
    {"graph_mode", 200},
    {"graph_size", 100},
    {"graph_other", 120},
    {"last_size", 504},
    {"last_activity", 224},
    {"last_hint", 336},
    {"last_side_mode", 20},
    {"last_side_shape", 15},
    {"last_offset", 60},
    {"last_offset_mode", 40},
    {"loop_filter_count", 32},
    {"loop_coefficient", 408},
    {"loop_coefficient_size", 84},
    {"loop_coefficient_sign", 102},
    {"map_split", 72},
    {"map_split_neighbours", 96},
    {"map_source", 60},
    {"map_source_neighbours", 96},
    {"map_value", 32},
    {"field_disparities", 1},
    {"field_split", 48},
    {"field_split_bend", 48},
    {"field_split_neighbours", 48},
    {"field_changes", 20},
    {"field_changes_neighbours", 9},
    {"field_start", 32},
    {"field_start_neighbours", 36},
    {"field_start_size", 20},
    {"field_tilts", 20},
    {"field_tilts_again", 2},
    {"field_flattens", 1},
    {"field_slope", 60},
    {"field_change", 56},
    {"field_change_earlier", 60},
    {"field_change_size", 60},
    {"view_group", 40},
    {"view_coefficient", 352},
    {"view_coefficient_size", 224},
    {"view_coefficient_earlier", 84},
    {"view_coefficient_sign", 66},
    {"shared_weight", 12},
    {"mark_size", 36},
    {"mark_neighbours", 36},
    {"mark_hint", 12},
    {"pair_listed", 8},
    {"pair_index", 96},
    {"half_listed", 4},
    {"half_index", 48},
    {"half_size", 84},
    {"copy_coded", 18},
    {"ramp_corner", 864},
    {"ramp_above", 864},
    {"ramp_left", 864},
    {"ramp_slope", 384},
    {"ramp_busy", 200},
    {"mode_border", 192},
    {"angle_border", 784},
    {"coded_border", 150},
    {"graph_border", 640},
    {"last_border", 1260},
    {"sign_gain", 4},
    {"size_near", 336},
    {"size_first", 20},
    {"size_position", 200},
    {"size_progress", 72},
    {"size_direction", 50},
    {"size_activity", 96},
    {"size_hint", 160},
};

extern const int8_t kInitialWeights[kModelWeights];
extern const int8_t kLearnedWeights[kModelWeights];

}  // namespace gfc
