#include "views/name_family.h"

#include <algorithm>
#include <cctype>
#include <map>
#include <numeric>
#include <set>
#include <utility>

#include "common/failure.h"
#include "common/grid.h"

namespace gfcapps::files {
namespace {

constexpr char kDigits[] = "0123456789";

struct Field : Numbers {
  size_t distinct() const { return std::set(values.begin(), values.end()).size(); }

  // A dash before every number is a separator, and before only some a sign.
  void apply_signs() {
    if (std::ranges::count(has_dash, true) == std::ssize(has_dash)) return;
    for (size_t i = 0; i < values.size(); ++i) values[i] *= has_dash[i] ? -1 : 1;
    const int64_t least = std::min<int64_t>(lowest(), 0);
    for (int64_t& value : values) value -= least;
    if (least < 0) close_up();  // Such numbers are coordinates, in a unit of their own.
  }

  std::vector<bool> has_dash;
  bool has_fraction = false;
  size_t fewest_digits = std::string::npos;
};

struct Family {
  std::vector<std::string> names;
  std::vector<Field> fields;
};

// How a dot between digits is read.
enum class Dots { kSeparate, kDecimal };

size_t digits_at(const std::string& text, size_t at) {
  return std::min(text.find_first_not_of(kDigits, at), text.size()) - at;
}

int64_t value_of(const std::string& number, Dots dots) {
  const size_t digits = digits_at(number, 0);
  const size_t kept = std::min<size_t>(digits, dots == Dots::kDecimal ? 11 : 18);
  std::string fraction = number.substr(std::min(digits + 1, number.size()));
  fraction.resize(dots == Dots::kDecimal ? 6 : 0, '0');
  return std::stoll(number.substr(digits - kept, kept) + fraction);
}

// Files a name under what is left of it without numbers, signs and letter case. A coordinate such as 3.5 may lack its
// fraction in some names, so then only the numbers that all have count.
void add_to_family(const std::string& name, Dots dots, std::map<std::string, Family>& families) {
  const std::string stem = stem_of(name);
  std::string pattern;
  std::vector<std::pair<size_t, size_t>> numbers;  // Start and length.
  for (size_t at = 0; at < stem.size();) {
    size_t size = digits_at(stem, at);
    const bool may_go_on =
        dots == Dots::kDecimal && size > 0 && (at == 0 || stem[at - 1] != '.') && stem[at + size] == '.';
    if (const size_t fraction = may_go_on ? digits_at(stem, at + size + 1) : 0; fraction > 0) size += 1 + fraction;
    if (size > 0) numbers.emplace_back(at, size);
    const auto letter = static_cast<char>(std::tolower(static_cast<uint8_t>(stem[at])));
    if (letter != '-' && letter != '+') pattern += size > 0 ? '\0' : letter;
    if (numbers.size() > 2 && pattern.ends_with(std::string_view("\0.\0", 3))) pattern.resize(pattern.size() - 2);
    at += std::max<size_t>(size, 1);
  }
  Family& family = families[pattern];
  if (family.names.empty() || numbers.size() < family.fields.size()) family.fields.resize(numbers.size());
  family.names.push_back(name);
  for (size_t i = 0; i < family.fields.size(); ++i) {
    const auto [start, size] = numbers[i];
    Field& field = family.fields[i];
    field.values.push_back(value_of(stem.substr(start, size), dots));
    field.has_dash.push_back(start > 0 && stem[start - 1] == '-');
    field.fewest_digits = std::min(field.fewest_digits, size);
    field.has_fraction |= digits_at(stem, start) < size;
  }
}

// The largest first.
std::vector<Family> families_of(const std::vector<std::string>& names, Dots dots) {
  std::map<std::string, Family> by_pattern;
  for (const std::string& name : names) add_to_family(name, dots, by_pattern);
  std::vector<Family> ranked;
  ranked.reserve(by_pattern.size());
  for (auto& entry : by_pattern) ranked.push_back(std::move(entry.second));
  std::ranges::stable_sort(ranked, std::greater(), [](const Family& family) { return family.names.size(); });
  return ranked;
}

// Measured coordinates miss their line a little. Those that lie far closer than the lines do are taken for one.
void gather_into_lines(Numbers& coordinates) {
  const std::set<int64_t> distinct(coordinates.values.begin(), coordinates.values.end());
  int64_t widest = 0;
  for (auto at = distinct.begin(); std::next(at) != distinct.end(); ++at)
    widest = std::max(widest, *std::next(at) - *at);
  std::map<int64_t, int64_t> lines;
  int64_t line = 0;
  int64_t last = *distinct.begin();
  for (const int64_t value : distinct) lines[value] = line += value - std::exchange(last, value) > widest / 5 ? 1 : 0;
  for (int64_t& value : coordinates.values) value = lines[value];
}

size_t places_taken(const std::vector<Numbers>& indices) {
  std::set<std::pair<int64_t, int64_t>> places;
  for (size_t i = 0; !indices.empty() && i < indices[0].values.size(); ++i)
    places.emplace(indices.front().values[i], indices.back().values[i]);
  return places.size();
}

// Whether each view has a place of its own, and most places have a view.
bool fill_a_grid(const NameFamily& family) {
  double places = 1;
  for (const Numbers& index : family.indices) places *= static_cast<double>(index.extent());
  return places_taken(family.indices) == family.names.size() && places < 2.0 * std::ssize(family.names);
}

Numbers order_of(const Family& family) {
  std::vector<std::vector<int64_t>> keys(family.names.size());
  for (const Field& field : family.fields) {
    for (size_t i = 0; i < keys.size(); ++i) keys[i].push_back(field.values[i]);
  }
  std::vector<std::vector<int64_t>> sorted = keys;
  std::ranges::sort(sorted);
  Numbers order;
  for (const auto& key : keys) order.values.push_back(std::ranges::lower_bound(sorted, key) - sorted.begin());
  return order;
}

std::vector<Numbers> choose_indices(const std::vector<Field>& fields, bool size_is_given) {
  std::vector<size_t> varying;
  for (size_t i = 0; i < fields.size(); ++i) {
    if (fields[i].distinct() > 1) varying.push_back(i);
  }
  if (varying.empty()) return {};
  const size_t first = varying[0];
  if (varying.size() > 1 && fields[first].distinct() < fields[first].values.size())
    return {fields[first], fields[varying[1]]};
  // One number tells the views apart. It is a running index, unless a twin beside it makes this one row or column.
  const auto is_twin = [&](size_t other) {
    return other < fields.size() && fields[other].fewest_digits == fields[first].fewest_digits &&
           fields[other].highest() < kMaxGridSide && (!size_is_given || fields[other].distinct() > 1);
  };
  if (first > 0 && is_twin(first - 1)) return {fields[first - 1], fields[first]};
  if (is_twin(first + 1)) return {fields[first], fields[first + 1]};
  return {fields[first]};
}

NameFamily numbered(Family family, bool size_is_given) {
  for (Field& field : family.fields) field.apply_signs();
  return {family.names, choose_indices(family.fields, size_is_given), order_of(family)};
}

NameFamily by_coordinates(const Family& family, bool size_is_given) {
  Family ranked = family;
  for (Field& field : ranked.fields) {
    field.apply_signs();
    field.has_dash.clear();
  }
  Family gathered = ranked;
  for (Field& field : gathered.fields) gather_into_lines(field);
  NameFamily result = numbered(gathered, size_is_given);
  if (result.indices.size() == 2 && places_taken(result.indices) == result.names.size()) return result;
  for (Field& field : ranked.fields) field.rank();
  return numbered(ranked, size_is_given);
}

}  // namespace

int64_t Numbers::lowest() const { return std::ranges::min(values); }

int64_t Numbers::highest() const { return std::ranges::max(values); }

void Numbers::close_up() {
  int64_t step = 0;
  for (const int64_t value : values) step = std::gcd(step, value - values[0]);
  for (int64_t& value : values) value /= std::max<int64_t>(step, 1);
}

void Numbers::rank() {
  const std::set<int64_t> distinct(values.begin(), values.end());
  const std::vector<int64_t> sorted(distinct.begin(), distinct.end());
  for (int64_t& value : values) value = std::ranges::lower_bound(sorted, value) - sorted.begin();
}

std::string stem_of(const std::string& name) {
  const size_t dot = name.rfind('.');
  const bool has_extension = dot != std::string::npos && name.find_first_not_of(kDigits, dot + 1) != std::string::npos;
  return has_extension ? name.substr(0, dot) : name;
}

NameFamily largest_family(const std::string& folder, const std::vector<std::string>& names, bool size_is_given) {
  std::vector<Family> ranked = families_of(names, Dots::kSeparate);
  if (ranked.empty()) throw Failure(folder, "the folder holds no images");
  NameFamily family = numbered(ranked[0], size_is_given);
  std::vector<Family> decimal = families_of(names, Dots::kDecimal);
  if (std::ranges::any_of(decimal[0].fields, &Field::has_fraction) &&
      (decimal[0].names.size() > family.names.size() || !fill_a_grid(family))) {
    NameFamily placed = by_coordinates(decimal[0], size_is_given);
    // Whole numbers before the coordinates are the row and the column, gaps and all.
    const bool has_indices = decimal[0].fields.size() > 2 && places_taken(family.indices) == decimal[0].names.size();
    if (!has_indices && places_taken(placed.indices) == placed.names.size()) {
      family = std::move(placed);
      ranked = std::move(decimal);
    }
  }
  if (ranked.size() > 1 && ranked[0].names.size() == ranked[1].names.size()) {
    throw Failure(folder, "cannot tell whether the views are named like ", ranked[0].names[0], " or like ",
                  ranked[1].names[0],
                  ranked[0].names.size() > 1 ? "; list their files instead of the folder"
                                             : "; views need one pattern with their numbers, as in view_03_04.png");
  }
  return family;
}

void NameFamily::add_unnumbered(const std::vector<std::string>& others) {
  if (indices.size() != 1 || indices[0].lowest() < 1 || indices[0].lowest() > 2) return;
  const auto letters_of = [](const std::string& name) {
    std::string letters = as_keyword(stem_of(name));
    std::erase_if(letters, [](char letter) {
      return std::string_view("0123456789 _-.()").find(letter) != std::string_view::npos;
    });
    return letters;
  };
  for (const std::string& name : others) {
    if (letters_of(name) != letters_of(names[0]) || std::ranges::count(names, name) > 0) continue;
    names.push_back(name);
    indices[0].values.push_back(indices[0].lowest() - 1);
    for (int64_t& place : order.values) ++place;
    order.values.push_back(0);
    return;
  }
}

bool are_one_family(const std::vector<std::string>& names) {
  return families_of(names, Dots::kSeparate).size() == 1 || families_of(names, Dots::kDecimal).size() == 1;
}

std::vector<int64_t> numbers_of(const std::string& name) {
  std::vector<int64_t> numbers;
  const std::vector<Family> family = families_of({name}, Dots::kSeparate);
  for (const Field& field : family[0].fields) numbers.push_back(field.values[0]);
  return numbers;
}

}  // namespace gfcapps::files
