#include "views/depth_match.h"

#include "common/paths.h"
#include "views/name_family.h"

namespace gfcapps::files {
namespace {

using Matches = std::map<uint32_t, uint32_t>;

std::vector<int64_t> numbers_in(const std::filesystem::path& path) {
  return numbers_of(stem_of(spelled(path.filename())));
}

// Empty unless each map has the numbers of just one view.
Matches by_numbers(const ImageSet& views, const ImageSet& maps) {
  std::multimap<std::vector<int64_t>, uint32_t> positions;
  for (const auto& [position, path] : views.files().paths) positions.emplace(numbers_in(path), position);
  Matches matches;
  for (const uint32_t own : maps.layout().present) {
    const std::vector<int64_t> numbers = numbers_in(maps.file_of(own));
    if (numbers.empty() || positions.count(numbers) != 1 ||
        !matches.emplace(positions.find(numbers)->second, own).second)
      return {};
  }
  return matches;
}

}  // namespace

Matches match_depth(Context& context, const ImageSet& views, const ImageSet& maps, const std::string& path) {
  const Layout& theirs = views.layout();
  const Layout& own = maps.layout();
  const bool is_alike = own.grid == theirs.grid && std::ranges::includes(theirs.present, own.present);
  Matches matches = is_alike && own.present == theirs.present ? Matches() : by_numbers(views, maps);
  if (!matches.empty()) return matches;
  if (is_alike) {
    for (const uint32_t position : own.present) matches[position] = position;
    return matches;
  }
  const Grid& grid = theirs.grid;
  const auto middle = static_cast<uint32_t>(grid.positions() / 2);
  if (own.grid.positions() > 1 || grid.positions() % 2 == 0 || !std::ranges::binary_search(theirs.present, middle)) {
    throw Failure(path, "holds ", counted(own.present.size(), "depth map"), " for the ",
                  counted(theirs.present.size(), "view"), " in ", describe(grid),
                  "; each needs the numbers of its view in its name");
  }
  context.note(concat(path, ": taken as the depth of the middle view, ", describe_position(grid, middle)));
  return {{middle, 0}};
}

}  // namespace gfcapps::files
