// The order in which a unit's views are coded, and which earlier views each one is predicted from.
#pragma once

#include <span>
#include <vector>

#include "entropy/bins.h"
#include "unit/grid.h"

namespace gfc {

struct PlannedView {
  int position = 0;
  std::vector<int> references;  // Indices into the plan, in the order of reference_candidates.
  int frame = 0;                // See Timeline.
};

using ViewPlan = std::vector<PlannedView>;

// The nearest earlier views of the same slab, nearest first, and later ones first among equals.
std::vector<int> reference_candidates(const Grid& grid, const ViewPlan& plan, int index);

std::vector<int> all_views(const ViewPlan& plan);

// The indices that decoding one view needs, rising, its own last.
std::vector<int> needed_views(const ViewPlan& plan, int index);

// The first `given` positions start the plan, with no references, and are not coded.
template <class Coder>
void code_view_plan(Coder& coder, Model& model, const Grid& grid, ViewPlan& plan, int given = 0) {
  std::vector<int> waiting;
  for (int position = given; position < grid.positions(); ++position) {
    if (grid.present[position]) waiting.push_back(position);
  }
  plan.resize(given + waiting.size());
  for (int index = 0; index < given; ++index) plan[index].position = index;
  for (int index = given; !waiting.empty(); ++index) {
    PlannedView& view = plan[index];
    const auto last = static_cast<int>(waiting.size()) - 1;
    const auto wanted = static_cast<int>(std::ranges::lower_bound(waiting, view.position) - waiting.begin());
    const int rank = in_range("view_rank", code_bits(coder, wanted, bit_length(last)), 0, last);
    view.position = waiting[rank];
    waiting.erase(waiting.begin() + rank);

    const std::vector<int> candidates = reference_candidates(grid, plan, index);
    const auto available = static_cast<int>(candidates.size());
    const int count = code_unary(static_cast<int>(view.references.size()), std::min(available, kMaxReferences),
                                 [&](bool more, int i) { return coder.bin(more, model.plan_reference_count[i]); });
    std::vector<int> references;
    bool chosen = true;
    for (int i = 0; std::ssize(references) < count; ++i) {
      chosen = count - std::ssize(references) == available - i ||
               coder.bin(std::ranges::count(view.references, candidates[i]) != 0,
                         model.plan_reference[std::min(i, 11)][chosen ? 1 : 0]);
      if (chosen) references.push_back(candidates[i]);
    }
    view.references = references;
  }
}

}  // namespace gfc
