#include "views/quilt.h"

#include <cmath>
#include <filesystem>

namespace gfcapps::files {

std::optional<Grid> quilt_tiles_of(const std::string& path) {
  const std::string name = as_keyword(std::filesystem::path(path).filename().string());
  for (size_t at = 0; (at = name.find("qs", at)) != std::string::npos; at += 2) {
    if (at > 0 && std::string_view("_- .").find(name[at - 1]) == std::string_view::npos) continue;
    const size_t times = name.find_first_not_of("0123456789", at + 2);
    if (times == std::string::npos || name[times] != 'x') continue;
    const size_t end = name.find_first_not_of("0123456789", times + 1);
    const auto columns = parse_number(name.substr(at + 2, times - at - 2), 1, kMaxGridSide);
    const auto rows = parse_number(name.substr(times + 1, end - times - 1), 1, kMaxGridSide);
    if (columns && rows) return Grid{*rows, *columns};
  }
  return std::nullopt;
}

std::string quilt_suffix(const Grid& tiles, const PictureFormat& view) {
  return concat("_qs", tiles.columns, 'x', tiles.rows, 'a', shortest(std::round(1e4 * view.width / view.height) / 1e4));
}

Grid quilt_tiles_for(int views, const PictureFormat& view) {
  const auto skew = [&](const Grid& tiles) {
    return std::abs(std::log(1.0 * tiles.columns * view.width / tiles.rows / view.height));
  };
  Grid best = {1, views};
  for (int rows = 2; rows <= views; ++rows) {
    if (views % rows == 0 && skew({rows, views / rows}) < skew(best)) best = {rows, views / rows};
  }
  return best;
}

}  // namespace gfcapps::files
