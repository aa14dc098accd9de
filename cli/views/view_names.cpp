#include "views/view_names.h"

#include <algorithm>
#include <set>

namespace cli {
namespace {

bool is_plain_name(std::string_view name) {
  constexpr size_t kLongest = 255;
  return !name.empty() && name.size() <= kLongest && name != "." && name != ".." &&
         name.find('/') == std::string_view::npos && is_printable(name);
}

bool is_safe(std::string_view name, const Grid& grid) {
  if (grid.slabs == 1) return is_plain_name(name);
  const size_t slash = name.find('/');
  return slash != std::string_view::npos && is_plain_name(name.substr(0, slash)) &&
         is_plain_name(name.substr(slash + 1));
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

bool are_safe(const ViewNames& names, const Grid& grid) {
  std::set<std::string> seen;
  return std::all_of(names.begin(), names.end(), [&](const auto& entry) {
    return is_safe(entry.second, grid) && seen.insert(entry.second).second;
  });
}

std::vector<uint8_t> pack_names(const ViewNames& names) {
  std::vector<uint8_t> block;
  for (const auto& [position, name] : names) {
    block.insert(block.end(), name.begin(), name.end());
    block.push_back(0);
  }
  return block;
}

std::vector<std::string> unpack_names(std::span<const uint8_t> block) {
  std::vector<std::string> names;
  // The bound keeps a block of zeros from taking many times its size.
  for (auto start = block.begin(); start != block.end() && names.size() <= kMaxPositions;) {
    const auto end = std::find(start, block.end(), 0);
    names.emplace_back(start, end);
    start = end == block.end() ? end : end + 1;
  }
  return names;
}

}  // namespace cli
