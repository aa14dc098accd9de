#pragma once

#include "tools/block/enc/search_settings.h"
#include "tools/views/enc/label_search.h"
#include "tools/views/view_filter.h"

namespace gfc {

// One plane of a view that is to be predicted.
struct FilterProblem {
  const SamplePlane& source;
  std::span<const SamplePlane> warped;  // The filters leave out a reference whose plane is empty or missing.
  FilterShape shape;
  int shift_x;
  int shift_y;
  double lambda;
  double reference_price;  // The bits that a reference must save, to be worth the time of its warp.
  Model& model;
  const SearchSettings& settings;
  ThreadPool& pool;
};

struct FilterChoice {
  std::vector<ViewFilter> filters;
  Labels filter_of_cell;
  LabelScript script;
};

// Groups the luma's cells, and fits a filter to each group, by turns.
// `drafts` may be filters that were fitted to a problem much like this one.
FilterChoice choose_filters(const FilterProblem& problem, std::span<const ViewFilter> drafts);

// Fits a further plane's filters to those groups.
std::vector<ViewFilter> fit_filters(const FilterProblem& problem, const Labels& filter_of_cell, int filter_count);

}  // namespace gfc
