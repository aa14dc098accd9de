#include "views/view_names.h"

#include <algorithm>
#include <optional>
#include <set>

namespace gfcapps::files {
namespace {

constexpr size_t kLongest = 255;
constexpr char kDigits[] = "0123456789";
constexpr char kFieldMark = '\t';
constexpr std::string_view kFieldLetters = "rcij";
constexpr size_t kMostFieldDigits = 9;

bool is_safe(std::string_view name, const Grid& grid) {
  if (grid.slabs == 1) return is_plain_name(name);
  const size_t slash = name.find('/');
  return slash != std::string_view::npos && is_plain_name(name.substr(0, slash)) &&
         is_plain_name(name.substr(slash + 1));
}

int index_of(char letter, const Grid& grid, uint32_t position) {
  const Place place = grid.place_of(position);
  const int indices[] = {place.row, place.column, place.row * grid.columns + place.column,
                         place.column * grid.rows + place.row};
  return indices[kFieldLetters.find(letter)];
}

bool is_field_number(std::string_view text) {
  return !text.empty() && text.size() <= kMostFieldDigits && text.find_first_not_of(kDigits) == std::string_view::npos;
}

// A field that breaks the rules stays as it is, which makes the name unsafe.
std::string expand(std::string_view pattern, const Grid& grid, uint32_t position) {
  std::string name;
  for (size_t start = 0; (start = pattern.find(kFieldMark)) != std::string_view::npos;) {
    const size_t end = pattern.find(kFieldMark, start + 2);
    if (end == std::string_view::npos || kFieldLetters.find(pattern[start + 1]) == std::string_view::npos) break;
    const std::string digits(pattern.substr(start + 2, end - start - 2));
    if (!is_field_number(digits)) break;
    name += concat(
        pattern.substr(0, start),
        zero_padded(std::stoi(digits) + index_of(pattern[start + 1], grid, position), static_cast<int>(digits.size())));
    pattern.remove_prefix(end + 1);
  }
  return name.append(pattern);
}

// Takes the run of digits, or of other characters, off the front of each name.
std::map<uint32_t, std::string> take_runs(ViewNames& names) {
  std::map<uint32_t, std::string> runs;
  for (auto& [position, name] : names) {
    const size_t size = std::max(name.find_first_not_of(kDigits), name.find_first_of(kDigits));
    runs[position] = name.substr(0, size);
    name.erase(0, size);
  }
  return runs;
}

// The text or the field that gives these runs.
std::optional<std::string> pattern_of_runs(const std::map<uint32_t, std::string>& runs, const Grid& grid) {
  const auto& [position, first] = *runs.begin();
  std::vector<std::string> candidates = {first};
  size_t digits = kMostFieldDigits;
  for (const auto& entry : runs) digits = std::min(digits, entry.second.size());
  for (const char letter : is_field_number(first) ? kFieldLetters : "") {
    const int origin = std::stoi(first) - index_of(letter, grid, position);
    candidates.push_back(concat(kFieldMark, letter, zero_padded(origin, static_cast<int>(digits)), kFieldMark));
  }
  for (const std::string& candidate : candidates) {
    const auto gives_run = [&](const auto& entry) { return expand(candidate, grid, entry.first) == entry.second; };
    if (std::ranges::all_of(runs, gives_run)) return candidate;
  }
  return std::nullopt;
}

// For the names of one slab.
std::optional<std::string> pattern_of(ViewNames names, const Grid& grid) {
  std::string pattern;
  while (std::ranges::any_of(names, [](const auto& entry) { return !entry.second.empty(); })) {
    const std::optional<std::string> part = pattern_of_runs(take_runs(names), grid);
    if (!part) return std::nullopt;
    pattern += *part;
  }
  return pattern;
}

}  // namespace

std::string default_slab_name(int slab) { return concat("slab_", slab); }

ViewNames default_names(const Layout& layout) {
  ViewNames names;
  for (const uint32_t position : layout.present) {
    const Place place = layout.grid.place_of(position);
    names[position] = concat(layout.grid.slabs > 1 ? default_slab_name(place.slab) + '/' : "", "view_",
                             zero_padded(place.row, 2), '_', zero_padded(place.column, 2), ".png");
  }
  return names;
}

bool is_plain_name(std::string_view name) {
#ifdef _WIN32
  // These would lead out of the folder, or name another file than they seem to.
  if (name.find_first_of("\\:*?\"<>|") != std::string_view::npos || name.ends_with('.') || name.ends_with(' '))
    return false;
#endif
  return !name.empty() && name.size() <= kLongest && name != "." && name != ".." &&
         name.find('/') == std::string_view::npos && is_printable(name);
}

bool are_safe(const ViewNames& names, const Grid& grid) {
  std::set<std::string> seen;
  return std::all_of(names.begin(), names.end(), [&](const auto& entry) {
    return is_safe(entry.second, grid) && seen.insert(entry.second).second;
  });
}

Blob pack_names(const ViewNames& names, const Layout& layout) {
  const Grid& grid = layout.grid;
  std::string list;
  for (const auto& entry : names) list += entry.second + '\0';
  std::string patterns;
  for (int slab = 0; slab < grid.slabs; ++slab) {
    const std::optional<std::string> pattern = pattern_of(
        {names.lower_bound(grid.position_of({slab})), names.lower_bound(grid.position_of({slab + 1}))}, grid);
    if (!pattern || (slab == 0 && pattern->find(kFieldMark) == std::string::npos)) return blob_of(bytes_of(list));
    patterns += *pattern + '\0';
  }
  return blob_of(bytes_of(patterns));
}

std::vector<std::string> unpack_names(Bytes block, const Layout& layout) {
  // These two bounds keep a block from taking many times its size.
  constexpr size_t kLongestPattern = 8 * kLongest;
  const size_t most = std::max<size_t>(layout.present.size(), layout.grid.slabs) + 1;
  std::vector<std::string> entries;
  for (; !block.empty() && entries.size() < most; block = after(block, entries.back().size() + 1))
    entries.emplace_back(text_of(block).substr(0, text_of(block).find('\0')));
  if (std::ssize(entries) != layout.grid.slabs || entries[0].find(kFieldMark) == std::string::npos) return entries;
  std::vector<std::string> names;
  names.reserve(layout.present.size());
  for (const uint32_t position : layout.present) {
    const std::string_view pattern = entries[layout.grid.place_of(position).slab];
    names.push_back(expand(pattern.substr(0, kLongestPattern), layout.grid, position));
  }
  return names;
}

ViewNames usable_names(Context& context, const std::string& file, const gfcpp::DescriptionRef& description,
                       const char* tag) {
  const Layout layout = layout_of(description);
  const std::vector<std::string> stored = unpack_names(description.metadata(tag), layout);
  if (stored.size() == layout.present.size()) {
    ViewNames names;
    for (size_t i = 0; i < stored.size(); ++i) names[layout.present[i]] = stored[i];
    if (are_safe(names, layout.grid)) return names;
  }
  if (!stored.empty())
    context.note(file + ": the stored file names are not safe to use; the views get the default names");
  return default_names(layout);
}

}  // namespace gfcapps::files
