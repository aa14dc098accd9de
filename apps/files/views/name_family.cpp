#include "views/name_family.h"

#include <algorithm>
#include <cctype>
#include <map>
#include <numeric>
#include <set>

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
  }

  std::vector<bool> has_dash;
  size_t fewest_digits = std::string::npos;
};

struct Family {
  std::vector<std::string> names;
  std::vector<Field> fields;
};

// Files a name under what is left of it without numbers, signs and letter case. A coordinate such as 3.5 may lack its
// fraction in some names, so then only the numbers that all have count.
void add_to_family(const std::string& name, std::map<std::string, Family>& families) {
  const std::string stem = stem_of(name);
  std::string pattern;
  std::vector<std::pair<size_t, size_t>> numbers;  // Start and length.
  for (size_t at = 0; at < stem.size();) {
    const size_t digits = std::min(stem.find_first_not_of(kDigits, at), stem.size()) - at;
    if (digits > 0) numbers.emplace_back(at, digits);
    const auto letter = static_cast<char>(std::tolower(static_cast<uint8_t>(stem[at])));
    if (letter != '-' && letter != '+') pattern += digits > 0 ? '/' : letter;
    if (numbers.size() > 2 && pattern.ends_with("/./")) pattern.resize(pattern.size() - 2);
    at += std::max<size_t>(digits, 1);
  }
  Family& family = families[pattern];
  if (family.names.empty() || numbers.size() < family.fields.size()) family.fields.resize(numbers.size());
  family.names.push_back(name);
  for (size_t i = 0; i < family.fields.size(); ++i) {
    const auto [start, digits] = numbers[i];
    constexpr size_t kDigitsThatFit = 18;
    const size_t kept = std::min(digits, kDigitsThatFit);
    Field& field = family.fields[i];
    field.values.push_back(std::stoll(stem.substr(start + digits - kept, kept)));
    field.has_dash.push_back(start > 0 && stem[start - 1] == '-');
    field.fewest_digits = std::min(field.fewest_digits, digits);
  }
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
  std::map<std::string, Family> by_pattern;
  for (const std::string& name : names) add_to_family(name, by_pattern);
  std::vector<Family*> ranked;
  ranked.reserve(by_pattern.size());
  for (auto& entry : by_pattern) ranked.push_back(&entry.second);
  std::stable_sort(ranked.begin(), ranked.end(), [](auto* a, auto* b) { return a->names.size() > b->names.size(); });
  if (ranked.empty()) throw Failure(folder, "the folder holds no images");
  if (ranked.size() > 1 && ranked[0]->names.size() == ranked[1]->names.size()) {
    throw Failure(folder, "cannot tell whether the views are named like ", ranked[0]->names[0], " or like ",
                  ranked[1]->names[0],
                  ranked[0]->names.size() > 1 ? "; list their files instead of the folder"
                                              : "; views need one pattern with their numbers, as in view_03_04.png");
  }
  for (Field& field : ranked[0]->fields) field.apply_signs();
  return {ranked[0]->names, choose_indices(ranked[0]->fields, size_is_given)};
}

bool are_one_family(const std::vector<std::string>& names) {
  std::map<std::string, Family> by_pattern;
  for (const std::string& name : names) add_to_family(name, by_pattern);
  return by_pattern.size() == 1;
}

}  // namespace gfcapps::files
