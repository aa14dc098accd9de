#pragma once

#include <array>
#include <functional>

#include "gfc/gfc.h"

namespace gfc {

struct BlockChoice;
struct BlockMatrix;
struct Rect;
struct SearchScope;
struct Site;

// Takes the place of search_block within one superblock.
using BlockSearcher = std::function<BlockChoice(const Site& site, int seed, BlockMatrix& levels)>;
using OwnSearch = std::function<BlockSearcher(const SearchScope& scope, const Rect& superblock)>;

// What a picture is to the rest of its unit. Later views lean on a key view, and hardly on a minor one.
enum class Role { kPicture, kFirstView, kKeyView, kMinorView };

enum class LoopSearch { kNone, kOneClass, kAllClasses };

// How hard the encoder looks, and among which tools. The defaults are those of the highest effort.
struct SearchSettings {
  static SearchSettings for_effort(int effort, gfc_toolset toolset, bool graphs, Role role = Role::kPicture);
  static SearchSettings for_screen(int effort, bool graphs);

  // For a learned picture, leaves out what gains nothing beside the learned tools.
  void trim_for_learned(int effort);
  // Leaves out the tools that cost a decoder most time for each bit that they save.
  void lighten();

  gfc_toolset toolset = GFC_TOOLSET_ALL;
  bool graphs = true;
  bool is_screen = false;  // The picture has the screen tools.

  int part_side = 16;  // Smaller parts cost bits, and keep more threads busy while later views wait.

  // Splits.
  bool is_greedy = false;    // See GreedySearch.
  int split_depth = 4;       // Splits into two or three, below the last quad split.
  bool thirds = true;        // Splits into three.
  float split_margin = 6;    // A block that costs fewer bits than this stays whole.
  float forecast_slack = 5;  // Scales how much worse than the best forecast a predicted view's split may be.

  // Blocks.
  int angle_stride = 2;         // Of the first pass over the angles.
  int predictors = 5;           // How many of a block's predictors go on to the choice of graph.
  int finalists = 8;            // How many pairs of predictor and graph go through the trellis.
  float tolerance = 0.2F;       // How much worse than the best estimate a candidate may be.
  bool skips_unlikely = false;  // Large blocks try fewer modes, and an estimate may leave out high frequencies.
  int trellis_passes = 3;
  int longest_weighted_path = 32;

  float block_price = 0;  // In bits, beside its own. It stands for the time that a block takes to decode.

  // For a learned picture.
  bool predicts_signs = true;
  bool diffuses = true;

  std::array<bool, 2> deblocks{true, true};  // Luma and chroma.
  LoopSearch luma_filter = LoopSearch::kAllClasses;
  LoopSearch chroma_filter = LoopSearch::kAllClasses;
  int filter_sparsity =
      1;  // The loop filter and the chroma's view filters are fitted to one row of cells in this many.

  // Views.
  int references = 12;                             // The most that a view has.
  std::array<int, 2> filtered_references{12, 12};  // For luma and chroma, unless more are nearest. Each costs a warp.
  float least_importance = 1.3F;                   // Of a view that looks at its dependants before it is coded.
  int matched_views = 4;                           // For disparities.
  int refined_disparities = 6;                     // In each superblock.
  int trusted_parallax = 0;  // In pixels. Where all of a view's parallax is less, it keeps the inherited disparities.
  bool is_hasty = false;     // Disparity maps are coarser, and even the only fit of a view's filter is sparse.
  bool fits_diagonal_taps = true;
  int lifting_rounds = 2;     // See lift().
  bool shares_graphs = true;  // Even a lifted view aligns its dependants, to fit graphs for them.
  int fit_rounds = 6;         // Of choosing among a view's filters and fitting them again.
  int least_map_side = 1;     // In cells, of a leaf in the maps of disparities and filters.
  float reference_price = 0;  // The bits for each sample that a warp must save, at QP 32.

  // For a plane that is not judged by its distance from the source. No filter then changes what the search chose.
  OwnSearch own_search = nullptr;
};

}  // namespace gfc
