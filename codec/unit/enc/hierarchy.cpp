#include "unit/enc/hierarchy.h"

#include "base/plane.h"

namespace gfc {
namespace {

// Of a reference's squared distance, over the nearest one's.
constexpr double kFarthest = 10;

// A rectangle of the grid, whose corners are coded before the views within it.
struct Patch {
  int top;
  int left;
  int bottom;
  int right;

  int middle_row() const { return (top + bottom) / 2; }
  int middle_column() const { return (left + right) / 2; }
  bool has_inside() const { return bottom - top > 1 || right - left > 1; }

  std::vector<Patch> quarters() const {
    const auto halves = [](int low, int high) {
      using Ranges = std::vector<std::pair<int, int>>;
      return high - low > 1 ? Ranges{{low, (low + high) / 2}, {(low + high) / 2, high}} : Ranges{{low, high}};
    };
    std::vector<Patch> result;
    for (const auto& [first_row, last_row] : halves(top, bottom)) {
      for (const auto& [first_column, last_column] : halves(left, right)) {
        const Patch quarter{first_row, first_column, last_row, last_column};
        if (quarter.has_inside()) result.push_back(quarter);
      }
    }
    return result;
  }
};

class Ordering {
 public:
  explicit Ordering(const Grid& grid) : grid_(grid), placed_(grid.positions()) {
    const Patch all{0, 0, grid.rows - 1, grid.columns - 1};
    for (slab_ = 0; slab_ < grid.slabs; ++slab_) {
      place(all.middle_row(), all.middle_column(), 0);
      for (const int row : {all.top, all.bottom}) place(row, all.middle_column(), 1);
      for (const int column : {all.left, all.right}) place(all.middle_row(), column, 1);
      for (const int row : {all.top, all.bottom}) {
        for (const int column : {all.left, all.right}) place(row, column, 2);
      }
      fill({all}, 1);
    }
  }

  ViewPlan plan;
  std::vector<int> levels;

 private:
  void place(int row, int column, int level) {
    const int position = grid_.position(slab_, row, column);
    if (!grid_.present[position] || placed_[position]) return;
    placed_[position] = true;
    plan.push_back({position, {}});
    levels.push_back(level);
  }

  // Siblings' centres come first, so that a midpoint between two of them has neighbours on four sides.
  void fill(const std::vector<Patch>& siblings, int level) {
    for (const Patch& p : siblings) {
      if (p.bottom - p.top > 1 && p.right - p.left > 1) place(p.middle_row(), p.middle_column(), level);
    }
    for (const Patch& p : siblings) {
      for (const int row : {p.top, p.bottom}) place(row, p.middle_column(), level + 1);
      for (const int column : {p.left, p.right}) place(p.middle_row(), column, level + 1);
    }
    for (const Patch& p : siblings) {
      if (p.has_inside()) fill(p.quarters(), level + 2);
    }
  }

  const Grid& grid_;
  std::vector<bool> placed_;
  int slab_ = 0;
};

// For each view, the set of views that it needs.
class Needs {
 public:
  explicit Needs(int views) : words_(ceil_div(views, 64)), sets_(words_, views) {
    for (int i = 0; i < views; ++i) sets_[i][i / 64] = uint64_t{1} << (i % 64);
  }

  // Adds the reference, unless that takes some view past the bound.
  bool try_add(int view, int reference, int bound) {
    if (needs(view, reference)) return true;
    std::vector<int> users;
    for (int i = view; i < sets_.height(); ++i) {
      if (!needs(i, view)) continue;
      int count = 0;
      for (int w = 0; w < words_; ++w) count += std::popcount(sets_[i][w] | sets_[reference][w]);
      if (count > bound) return false;
      users.push_back(i);
    }
    for (const int user : users) {
      for (int w = 0; w < words_; ++w) sets_[user][w] |= sets_[reference][w];
    }
    return true;
  }

 private:
  bool needs(int view, int other) const { return ((sets_[view][other / 64] >> (other % 64)) & 1) != 0; }

  int words_;
  Plane<uint64_t> sets_;
};

// How many views a decoder holds while it decodes each.
class Holdings {
 public:
  explicit Holdings(const ViewPlan& plan) : last_use_(all_views(plan)), held_(plan.size(), 1) {}

  bool has_room(int view, int reference, int bound) const {
    return std::all_of(held_.begin() + std::min(last_use_[reference], view) + 1, held_.begin() + view + 1,
                       [&](int count) { return count < bound; });
  }

  void add(int view, int reference) {
    while (last_use_[reference] < view) ++held_[++last_use_[reference]];
  }

 private:
  std::vector<int> last_use_;
  std::vector<int> held_;
};

}  // namespace

ViewPlan plan_hierarchy(const Grid& grid, int access_bound, int max_references, int held_views) {
  Ordering ordering(grid);
  ViewPlan& plan = ordering.plan;
  const auto views = static_cast<int>(plan.size());

  // The bound is spent on the most useful references first: the nearest of coarser levels, which many views share.
  ReferenceWishes wishes;
  for (int view = 0; view < views; ++view) {
    const std::vector<int> candidates = reference_candidates(grid, plan, view);
    const auto distance = [&](int other) {
      return grid.offset(plan[view].position, plan[other].position).distance_squared();
    };
    int rank = 0;
    for (const int other : candidates) {
      const double relative = static_cast<double>(distance(other)) / distance(candidates[0]);
      if (relative > kFarthest) break;
      const double sibling = ordering.levels[other] >= ordering.levels[view] ? 1.0 : 0;
      wishes.emplace(relative + sibling + 0.1 * rank++, std::pair(view, other));
    }
  }
  grant_references(grid, wishes, {access_bound, max_references, held_views}, plan);
  return std::move(plan);
}

void grant_references(const Grid& grid, const ReferenceWishes& wishes, const PlanLimits& limits, ViewPlan& plan) {
  const auto views = static_cast<int>(plan.size());
  Needs needs(views);
  // Room for each view's first wish is set aside, before others can take it.
  Holdings holdings(plan);
  std::vector<bool> has_wished(plan.size());
  for (const auto& [priority, wish] : wishes) {
    if (!has_wished[wish.first]) holdings.add(wish.first, wish.second);
    has_wished[wish.first] = true;
  }
  for (const auto& [priority, wish] : wishes) {
    const auto [view, other] = wish;
    std::vector<int>& references = plan[view].references;
    if (std::ssize(references) >= limits.references ||
        (!references.empty() && !holdings.has_room(view, other, limits.held_views)) ||
        (limits.access_bound != 0 && !needs.try_add(view, other, limits.access_bound)))
      continue;
    references.push_back(other);
    holdings.add(view, other);
  }
  for (int view = 0; view < views; ++view) {
    std::vector<int> candidates = reference_candidates(grid, plan, view);
    std::erase_if(candidates, [&](int other) { return std::ranges::count(plan[view].references, other) == 0; });
    plan[view].references = candidates;
  }
}

}  // namespace gfc
