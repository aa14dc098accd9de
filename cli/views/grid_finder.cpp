#include "views/grid_finder.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

#include "base/failure.h"

namespace cli {
namespace {

constexpr char kDigits[] = "0123456789";

// One of the numbers in a family's names.
struct Field {
  std::vector<int64_t> values;  // One for each name.
  size_t fewest_digits = std::string::npos;

  size_t distinct() const { return std::set(values.begin(), values.end()).size(); }
  int64_t lowest() const { return *std::min_element(values.begin(), values.end()); }
  int64_t highest() const { return *std::max_element(values.begin(), values.end()); }
  int64_t extent() const { return highest() - lowest() + 1; }
};

struct Family {
  std::vector<std::string> names;
  std::vector<Field> fields;
};

std::string stem_of(const std::string& name) {
  const size_t dot = name.rfind('.');
  const bool has_extension = dot != std::string::npos && name.find_first_not_of(kDigits, dot + 1) != std::string::npos;
  return has_extension ? name.substr(0, dot) : name;
}

// Files a name under what is left of it without numbers. Minus signs go too: names may end in camera coordinates.
void add_to_family(const std::string& name, std::map<std::string, Family>& families) {
  const std::string stem = stem_of(name);
  std::string pattern;
  std::vector<std::string> numbers;
  for (size_t at = 0; at < stem.size();) {
    const size_t digits = std::min(stem.find_first_not_of(kDigits, at), stem.size()) - at;
    if (digits > 0) numbers.push_back(stem.substr(at, digits));
    if (stem[at] != '-') pattern += digits > 0 ? '/' : stem[at];
    at += std::max<size_t>(digits, 1);
  }
  Family& family = families[pattern];
  family.names.push_back(name);
  family.fields.resize(numbers.size());
  for (size_t i = 0; i < numbers.size(); ++i) {
    const size_t digits = numbers[i].size();
    constexpr size_t kDigitsThatFit = 18;
    family.fields[i].values.push_back(std::stoll(numbers[i].substr(digits - std::min(digits, kDigitsThatFit))));
    family.fields[i].fewest_digits = std::min(family.fields[i].fewest_digits, digits);
  }
}

Family largest_family(const std::string& folder, const std::vector<std::string>& names) {
  std::map<std::string, Family> by_pattern;
  for (const std::string& name : names) add_to_family(name, by_pattern);
  std::vector<const Family*> ranked;
  ranked.reserve(by_pattern.size());
  for (const auto& entry : by_pattern) ranked.push_back(&entry.second);
  std::stable_sort(ranked.begin(), ranked.end(), [](auto* a, auto* b) { return a->names.size() > b->names.size(); });
  if (ranked.empty()) throw Failure(folder, "the folder holds no PNG or PNM images");
  if (ranked.size() > 1 && ranked[0]->names.size() == ranked[1]->names.size()) {
    throw Failure(folder, "cannot tell whether the views are named like ", ranked[0]->names[0], " or like ",
                  ranked[1]->names[0], "; views need one pattern with their row and column, as in view_03_04.png");
  }
  return *ranked[0];
}

// The one or two fields that place the views.
std::vector<const Field*> choose_indices(const std::vector<Field>& fields, bool size_is_given) {
  std::vector<size_t> varying;
  for (size_t i = 0; i < fields.size(); ++i) {
    if (fields[i].distinct() > 1) varying.push_back(i);
  }
  if (varying.empty()) return {};
  const size_t first = varying[0];
  if (varying.size() > 1 && fields[first].distinct() < fields[first].values.size()) {
    return {&fields[first], &fields[varying[1]]};
  }
  // One number tells the views apart. It is a running index, unless a twin beside it makes this one row or column.
  const auto is_twin = [&](size_t other) {
    return other < fields.size() && fields[other].fewest_digits == fields[first].fewest_digits &&
           fields[other].highest() < kMaxGridSide && (!size_is_given || fields[other].distinct() > 1);
  };
  if (first > 0 && is_twin(first - 1)) return {&fields[first - 1], &fields[first]};
  if (is_twin(first + 1)) return {&fields[first], &fields[first + 1]};
  return {&fields[first]};
}

// The number that stands for index 0: as near to 0 as lets the highest number fit.
int64_t origin_of(const Field& field, int64_t size) { return std::max<int64_t>(0, field.highest() - size + 1); }

struct Placement {
  Grid grid;
  std::vector<uint32_t> positions;  // One for each name.
};

Grid checked_grid(const std::string& folder, int64_t rows, int64_t columns) {
  if (rows > kMaxGridSide || columns > kMaxGridSide) {
    throw Failure(folder, "the names make a grid of ", rows, 'x', columns, ", and a side may have ", kMaxGridSide,
                  " views at most");
  }
  return {static_cast<int>(rows), static_cast<int>(columns)};
}

Placement place_by_two(const std::string& folder, const Field& rows, const Field& columns, const GridHints& hints) {
  const Grid needed = checked_grid(folder, rows.extent(), columns.extent());
  Placement result = {hints.size.value_or(needed), {}};
  const Grid& grid = result.grid;
  if (needed.rows > grid.rows || needed.columns > grid.columns) {
    throw UsageError(folder, ": the names make ", describe(needed), ", which do not fit --grid ", grid.rows, 'x',
                     grid.columns, "; --order says which number comes first");
  }
  const int64_t top = origin_of(rows, grid.rows);
  const int64_t left = origin_of(columns, grid.columns);
  for (size_t i = 0; i < rows.values.size(); ++i) {
    result.positions.push_back((rows.values[i] - top) * grid.columns + (columns.values[i] - left));
  }
  return result;
}

Placement place_by_one(const std::string& folder, Field index, const GridHints& hints) {
  int64_t step = 0;
  for (const int64_t value : index.values) step = std::gcd(step, value - index.values[0]);
  // Every tenth frame of a video, say, unless --grid has room for the gaps.
  if (!hints.size || index.extent() > hints.size->positions()) {
    for (int64_t& value : index.values) value /= step;
  }
  const int64_t side = std::llround(std::sqrt(index.extent()));
  if (!hints.size && side * side != index.extent()) {
    throw UsageError(folder, ": the views are numbered over ", index.extent(),
                     " places, which make no square; give --grid ROWSxCOLS");
  }
  Placement result = {hints.size ? *hints.size : checked_grid(folder, side, side), {}};
  const Grid& grid = result.grid;
  if (index.extent() > grid.positions()) {
    throw UsageError(folder, ": the views are numbered over ", index.extent(), " places, which do not fit --grid ",
                     grid.rows, 'x', grid.columns);
  }
  const int64_t origin = origin_of(index, grid.positions());
  for (const int64_t value : index.values) {
    const auto i = static_cast<int>(value - origin);
    result.positions.push_back(hints.column_first ? grid.position_of({0, i % grid.rows, i / grid.rows}) : i);
  }
  return result;
}

Placement place(const std::string& folder, const Family& family, const GridHints& hints) {
  std::vector<const Field*> indices = choose_indices(family.fields, hints.size.has_value());
  if (indices.size() == 1) return place_by_one(folder, *indices[0], hints);
  if (indices.empty()) {
    if (hints.size && hints.size->positions() > 1) throw UsageError(folder, ": one view cannot fill --grid");
    return {Grid(), std::vector<uint32_t>(family.names.size())};
  }
  if (hints.column_first) std::swap(indices[0], indices[1]);
  return place_by_two(folder, *indices[0], *indices[1], hints);
}

}  // namespace

FoundGrid find_grid(const std::string& folder, const std::vector<std::string>& names, const GridHints& hints) {
  const Family family = largest_family(folder, names);
  const Placement placement = place(folder, family, hints);
  FoundGrid found = {placement.grid, {}};
  for (size_t i = 0; i < family.names.size(); ++i) {
    const auto [entry, is_new] = found.names.emplace(placement.positions[i], family.names[i]);
    if (!is_new) {
      throw Failure(folder, entry->second, " and ", family.names[i], " are both view ",
                    describe_position(found.grid, entry->first));
    }
  }
  return found;
}

}  // namespace cli
