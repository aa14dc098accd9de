#include "tools/block/enc/search_settings.h"

#include <algorithm>
#include <array>

#include "base/tables.h"

namespace gfc {
namespace {

void limit_blocks(int effort, SearchSettings& s) {
  struct Row {
    int split_depth;
    bool thirds;
    float split_margin;
    float forecast_slack;
    int angle_stride;
    int predictors;
    int finalists;
    float tolerance;
    int trellis_passes;
    int longest_weighted_path;
  };
  // clang-format off
  static constexpr Row kRows[] = {
      {0, false, 80, 0.0F, 16, 1, 1, 0.00F, 1,  0},
      {0, false, 50, 0.3F, 16, 1, 1, 0.00F, 1,  0},
      {1, false, 30, 1.0F,  8, 1, 2, 0.05F, 1,  0},
      {1, false, 20, 1.0F,  8, 2, 2, 0.07F, 1,  8},
      {2, false, 14, 1.5F,  8, 3, 4, 0.10F, 1,  8},
      {2, false, 14, 2.0F,  4, 3, 4, 0.10F, 2, 16},
      {2, true,  12, 2.5F,  4, 3, 4, 0.10F, 2, 16},
      {3, true,  10, 3.0F,  4, 3, 4, 0.10F, 2, 32},
      {3, true,   8, 4.0F,  2, 4, 5, 0.15F, 2, 32},
  };
  // clang-format on
  const Row& row = kRows[effort - 1];
  s.is_greedy = effort == 1;
  s.skips_unlikely = effort <= 5;
  s.split_depth = row.split_depth;
  s.thirds = row.thirds;
  s.split_margin = row.split_margin;
  s.forecast_slack = row.forecast_slack;
  s.angle_stride = row.angle_stride;
  s.predictors = row.predictors;
  s.finalists = row.finalists;
  s.tolerance = row.tolerance;
  s.trellis_passes = row.trellis_passes;
  s.longest_weighted_path = row.longest_weighted_path;
}

void limit_views(int effort, Role role, SearchSettings& s) {
  const auto pick = [effort](auto... values) { return std::array{values...}[effort - 1]; };
  s.references = pick(3, 4, 6, 8, 12, 12, 12, 12, 12);
  s.least_importance = pick(1e9F, 1e9F, 4.0F, 3.0F, 2.5F, 2.0F, 1.5F, 1.3F, 1.3F);
  s.refined_disparities = pick(1, 1, 2, 2, 3, 4, 4, 5, 6);
  s.fit_rounds = pick(0, 0, 1, 1, 2, 2, 3, 4, 6);
  s.lifting_rounds = pick(0, 0, 1, 1, 2, 2, 2, 2, 2);
  s.shares_graphs = effort > 6;
  if (role == Role::kMinorView && effort == 1) s.trusted_parallax = 6;
  if (effort == 5) s.refined_disparities = role == Role::kMinorView ? 1 : 2;
  if (role == Role::kMinorView && effort == 5) s.fit_rounds = 1;
  if (role != Role::kPicture && effort <= 6) s.part_side = 8;
  if (effort <= 4) s.filtered_references = role == Role::kMinorView ? std::array{6, 2} : std::array{8, 4};
  if (effort == 5) s.filtered_references = role == Role::kMinorView ? std::array{10, 4} : std::array{12, 6};
  s.reference_price = effort <= 6 ? 0.0008F : 0;
  s.is_hasty = effort == 1;
  s.fits_diagonal_taps = effort > 5;
  s.matched_views = effort > 5 ? 4 : 2;
  if (effort == 1) s.luma_filter = s.chroma_filter = LoopSearch::kNone;
  if (role == Role::kPicture || role == Role::kFirstView) return;
  s.filter_sparsity = pick(7, 2, 2, 2, 2, 2, 1, 1, 1);
  // Little of such a view is coded, and a filter takes its time for all of it.
  if (effort <= 5) s.deblocks = {role == Role::kKeyView, false};
  if (effort > (role == Role::kMinorView ? 5 : 3)) return;
  s.luma_filter = effort > 2 && role == Role::kKeyView ? LoopSearch::kOneClass : LoopSearch::kNone;
  s.chroma_filter = LoopSearch::kNone;
}

}  // namespace

SearchSettings SearchSettings::for_effort(int effort, gfc_toolset toolset, bool graphs, Role role) {
  // A light field's bits go further in the prediction of its views than in the search of their blocks.
  constexpr int kBlockEfforts[4][9] = {{1, 2, 3, 4, 5, 6, 7, 8, 9},
                                       {1, 2, 2, 3, 4, 6, 7, 8, 9},
                                       {1, 2, 2, 2, 3, 5, 6, 8, 9},
                                       {1, 2, 2, 2, 3, 4, 6, 7, 8}};
  SearchSettings s{toolset, graphs};
  limit_blocks(kBlockEfforts[static_cast<int>(role)][effort - 1], s);
  limit_views(effort, role, s);
  return s;
}

void SearchSettings::trim_for_learned(int effort) {
  if (effort <= 5) longest_weighted_path = 0;
  block_price = 1.5F;
  deblocks[1] = !graphs;  // Diffusion does its work.
}

void SearchSettings::lighten() {
  references = std::min(references, 4);
  reference_price = 0.01F;
  least_map_side = 2;
  longest_weighted_path = 0;
  block_price = 4;
  predicts_signs = diffuses = false;
  deblocks[1] = false;
  luma_filter = chroma_filter = LoopSearch::kNone;
}

SearchSettings SearchSettings::for_screen(int effort, bool graphs) {
  // The greedy search knows no copies.
  SearchSettings s = for_effort(std::max(effort, 2), GFC_TOOLSET_ALL, graphs);
  s.is_screen = true;
  s.part_side = kScreenPartSuperblocks;  // A copy cannot leave its part.
  return s;
}

}  // namespace gfc
