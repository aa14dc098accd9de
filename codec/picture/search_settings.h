#pragma once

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

// How hard the encoder looks, and among which tools.
struct SearchSettings {
  static SearchSettings for_effort(int effort, gfc_toolset toolset, bool graphs);

  gfc_toolset toolset;
  bool graphs;

  int split_depth;       // Splits into two or three, below the last quad split.
  bool thirds;           // Splits into three.
  float split_margin;    // A block that costs fewer bits than this stays whole.
  int angle_stride;      // Of the first pass over the angles.
  int predictors;        // How many of a block's predictors go on to the choice of graph.
  int finalists;         // How many pairs of predictor and graph go through the trellis.
  float tolerance;       // How much worse than the best estimate a candidate may be.
  float forecast_slack;  // Scales the like tolerance for the splits of a predicted view.
  int trellis_passes;
  int largest_predicted_path;
  int references;          // The most that a view has.
  float least_importance;  // Of a view that looks at its followers before it is coded.
  int fit_rounds;          // Of fitting a view's filters and choosing among them.

  // For a plane that is not judged by its distance from the source. No filter then changes what the search chose.
  OwnSearch own_search = nullptr;
};

}  // namespace gfc
