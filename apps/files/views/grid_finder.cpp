#include "views/grid_finder.h"

#include <algorithm>
#include <cmath>

#include "common/failure.h"
#include "views/name_family.h"
#include "views/parallax.h"

namespace gfcapps::files {
namespace {

// The number that stands for index 0: as near to 0 as lets the highest number fit, or 1 if as many views are then
// missing at both ends, as the corners of a plenoptic camera's grid are.
int64_t origin_of(const Numbers& numbers, int64_t size) {
  if (numbers.lowest() > 0 && numbers.lowest() - 1 == size - numbers.highest()) return 1;
  return std::max<int64_t>(0, numbers.highest() - size + 1);
}

// The places that a running index spans. If a square grid lacks its corners, they reach beyond the first and last
// number.
int64_t places_of(const Numbers& index) {
  const auto has = [&](int64_t number) { return std::ranges::count(index.values, number) > 0; };
  for (const int64_t origin : {0, 1}) {
    const int64_t count = index.extent() + 2 * (index.lowest() - origin);
    if (count <= index.extent() || count > 2 * std::ssize(index.values)) continue;
    const int64_t side = std::llround(std::sqrt(count));
    if (side * side == count && !has(origin + side - 1) && !has(origin + count - side) && has(origin + side / 2))
      return count;
  }
  return index.extent();
}

class GridFinder {
 public:
  GridFinder(const Context& context, const std::string& folder, NameFamily family, const GridHints& hints,
             const std::function<Pyramid(const std::string&)>& look_at)
      : context_(context), folder_(folder), family_(std::move(family)), hints_(hints), look_at_(look_at) {}

  FoundGrid find() {
    if (hints_.size && family_.indices.size() == 2) fit_subset();
    if (family_.indices.size() == 2) {
      place_by_two(family_.indices[0], family_.indices[1]);
    } else if (family_.indices.size() == 1) {
      place_by_one(family_.indices[0]);
    } else {
      if (hints_.size && hints_.size->positions() > 1) throw UsageError(folder_, ": one view cannot fill --grid");
      for (size_t i = 0; i < family_.names.size(); ++i) put(i, 0, 0);
    }
    context_.check_view_count(subject(), grid_.positions());
    return {grid_, std::move(names_), hints_, remark_};
  }

 private:
  // Numbers that --grid has no room for may be some rows and columns of a larger grid, or give only an order.
  void fit_subset() {
    const auto fits = [&](const std::vector<Numbers>& indices) {
      std::set<std::pair<int64_t, int64_t>> places;
      for (size_t i = 0; i < family_.names.size(); ++i) places.emplace(indices[0].values[i], indices[1].values[i]);
      const auto [shorter, longer] = std::minmax({indices[0].extent(), indices[1].extent()});
      return places.size() == family_.names.size() && shorter <= std::min(hints_.size->rows, hints_.size->columns) &&
             longer <= std::max(hints_.size->rows, hints_.size->columns);
    };
    std::vector<Numbers> indices = family_.indices;
    for (const auto change : {&Numbers::close_up, &Numbers::rank}) {
      if (fits(indices)) break;
      for (Numbers& index : indices) (index.*change)();
    }
    if (fits(indices)) {
      family_.indices = std::move(indices);
    } else if (family_.names.size() == hints_.size->positions()) {
      family_.indices = {family_.order};
    }
  }

  // For a message about a grid that is too large. Where it is mostly gaps, a stray file may have stretched it.
  std::string subject() const {
    double places = 1;
    std::vector<int64_t> distances(family_.names.size());
    for (const Numbers& index : family_.indices) {
      places *= static_cast<double>(index.extent());
      std::vector<int64_t> sorted = index.values;
      std::ranges::sort(sorted);
      const int64_t median = sorted[(sorted.size() - 1) / 2];
      for (size_t i = 0; i < distances.size(); ++i) distances[i] += std::abs(index.values[i] - median);
    }
    if (places <= 2.0 * std::ssize(distances)) return folder_;
    return concat(folder_, ", whose outermost view is ",
                  family_.names[std::ranges::max_element(distances) - distances.begin()]);
  }

  Grid checked_grid(int64_t rows, int64_t columns) const {
    if (rows > kMaxGridSide || columns > kMaxGridSide) {
      throw Failure(subject(), "the names make a grid of ", rows, 'x', columns, ", and a side may have ", kMaxGridSide,
                    " views at most");
    }
    return {static_cast<int>(rows), static_cast<int>(columns)};
  }

  void put(size_t name, int64_t row, int64_t column) {
    const auto [entry, is_new] = names_.emplace(row * grid_.columns + column, family_.names[name]);
    if (is_new) return;
    throw Failure(folder_, entry->second, " and ", family_.names[name], " are both view ",
                  describe_position(grid_, entry->first));
  }

  // `index_of` gets the place of a name in the family.
  template <class IndexOf>
  ViewAt views_by(const IndexOf& index_of) const {
    std::map<int64_t, std::string> names;
    for (size_t i = 0; i < family_.names.size(); ++i) names[index_of(i)] = family_.names[i];
    return [this, names](int index) { return names.contains(index) ? look_at_(names.at(index)) : Pyramid(); };
  }

  void follow(const Arrangement& found, std::vector<std::string> facts = {}) {
    hints_.column_first = found.line_axis == Axis::kDown;
    hints_.winds = found.winds;
    if (*hints_.column_first)
      facts.emplace_back(family_.indices.size() == 2 ? "the names give the column first"
                                                     : "the index runs down columns");
    if (found.winds) facts.emplace_back("the index winds back and forth");
    if (found.is_mirrored) facts.emplace_back("one axis is mirrored");
    if (!facts.empty()) remark_ = "the parallax shows that " + joined(facts, ", and that ");
  }

  void place_by_two(Numbers& first, Numbers& second) {
    // Positions in millimetres, say.
    if (std::max(first.extent(), second.extent()) > kMaxGridSide) {
      first.close_up();
      second.close_up();
    }
    const Grid named = checked_grid(first.extent(), second.extent());
    const auto fits = [&](int rows, int columns) {
      return !hints_.size || (rows <= hints_.size->rows && columns <= hints_.size->columns);
    };
    if (!hints_.column_first && fits(named.columns, named.rows)) {
      const auto index_of = [&, top = first.lowest(), left = second.lowest()](size_t i) {
        return (first.values[i] - top) * named.columns + second.values[i] - left;
      };
      if (const auto found = check_arrangement(named.positions(), named.columns, false, views_by(index_of)))
        follow(*found);
    }
    hints_.column_first = hints_.column_first.value_or(false);
    const Numbers& rows = *hints_.column_first ? second : first;
    const Numbers& columns = *hints_.column_first ? first : second;
    const Grid needed = checked_grid(rows.extent(), columns.extent());
    grid_ = hints_.size.value_or(needed);
    if (!fits(needed.rows, needed.columns)) {
      throw UsageError(subject(), ": the names make ", describe(needed), ", which do not fit --grid ", grid_.rows, 'x',
                       grid_.columns, "; --order says which number comes first");
    }
    const int64_t top = origin_of(rows, grid_.rows);
    const int64_t left = origin_of(columns, grid_.columns);
    for (size_t i = 0; i < rows.values.size(); ++i) put(i, rows.values[i] - top, columns.values[i] - left);
  }

  void place_by_one(Numbers& index) {
    // Every tenth frame of a video, say, unless --grid has room for the gaps.
    if (!hints_.size || index.extent() > hints_.size->positions()) index.close_up();
    // Times or serial numbers, which give only an order.
    const int64_t views = std::ssize(index.values);
    if (hints_.size ? views == hints_.size->positions() : hints_.may_be_row && index.extent() > 2 * views) index.rank();
    if (hints_.size && index.extent() > hints_.size->positions()) {
      throw UsageError(subject(), ": the views are numbered over ", index.extent(), " places, which do not fit --grid ",
                       hints_.size->rows, 'x', hints_.size->columns);
    }
    const int64_t count = hints_.size ? hints_.size->positions() : places_of(index);
    const int64_t origin = origin_of(index, count);
    const ViewAt view_at = views_by([&](size_t i) { return index.values[i] - origin; });
    hints_.size ? find_order(*hints_.size, view_at) : find_size(count, view_at);
    hints_.column_first = hints_.column_first.value_or(false);
    grid_ = *hints_.size;
    const int length = *hints_.column_first ? grid_.rows : grid_.columns;
    for (size_t i = 0; i < index.values.size(); ++i) {
      const int64_t line = (index.values[i] - origin) / length;
      const int64_t step = (index.values[i] - origin) % length;
      const int64_t place = hints_.winds && line % 2 == 1 ? length - 1 - step : step;
      *hints_.column_first ? put(i, place, line) : put(i, line, place);
    }
  }

  void find_order(const Grid& size, const ViewAt& view_at) {
    if (hints_.column_first || size.rows == 1 || size.columns == 1) return;
    for (const auto& [length, axis] : {std::pair(size.columns, Axis::kAcross), {size.rows, Axis::kDown}}) {
      const auto found = check_arrangement(size.positions(), length, true, view_at);
      if (found && found->line_axis == axis) return follow(*found);
    }
    if (size.rows == size.columns) return;
    // Rows and columns are easily swapped.
    if (const auto found = find_arrangement(size.positions(), view_at);
        found && grid_of(*found, size.positions()) != size)
      remark_ = concat("coded as --grid says, but the parallax shows ", describe(grid_of(*found, size.positions())));
  }

  static Grid grid_of(const Arrangement& found, int count) {
    const int lines = count / found.line_length;
    return found.line_axis == Axis::kAcross ? Grid{lines, found.line_length} : Grid{found.line_length, lines};
  }

  void find_size(int64_t count, const ViewAt& view_at) {
    // With more gaps than views, the numbers are hardly those of a grid.
    const bool is_dense = count <= 2 * std::ssize(family_.names);
    const auto found = is_dense ? find_arrangement(static_cast<int>(count), view_at) : std::nullopt;
    if (found && hints_.column_first.value_or(found->line_axis == Axis::kDown) == (found->line_axis == Axis::kDown)) {
      const Grid grid = grid_of(*found, static_cast<int>(count));
      hints_.size = checked_grid(grid.rows, grid.columns);
      return follow(*found, {concat("there are ", describe(grid))});
    }
    const int64_t side = std::llround(std::sqrt(count));
    if (hints_.may_be_row && (side * side != count || side == 2)) {
      hints_.size = checked_grid(1, count);
      return;
    }
    if (side * side != count) {
      throw UsageError(subject(), ": the views are numbered over ", count,
                       " places, which make no square, and their parallax shows no grid; give --grid ROWSxCOLS");
    }
    hints_.size = checked_grid(side, side);
    remark_ = concat("taken as ", describe(*hints_.size), " from their count alone; --grid gives another shape");
  }

  const Context& context_;
  const std::string& folder_;
  NameFamily family_;
  GridHints hints_;  // Filled in as things are found.
  const std::function<Pyramid(const std::string&)>& look_at_;
  Grid grid_;
  std::map<uint32_t, std::string> names_;
  std::string remark_;
};

}  // namespace

FoundGrid find_grid(Context& context, const std::string& folder, const std::vector<std::string>& names,
                    const GridHints& hints, const std::function<Pyramid(const std::string& name)>& look_at) {
  NameFamily family = largest_family(folder, names, hints.size.has_value());
  // An unnumbered picture is as likely a preview, so it counts only where it makes the grid whole.
  const auto count = static_cast<int64_t>(family.names.size()) + 1;
  const int64_t side = std::llround(std::sqrt(count));
  if (count == (hints.size ? hints.size->positions() : side * side)) family.add_unnumbered(names);
  context.check_view_count(folder, family.names.size());
  return GridFinder(context, folder, std::move(family), hints, look_at).find();
}

}  // namespace gfcapps::files
