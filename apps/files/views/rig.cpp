#include "views/rig.h"

#include <cctype>

#include "image/image_file.h"
#include "views/name_family.h"
#include "views/tracks.h"

namespace gfcapps::files {
namespace {

using Pictures = std::map<std::string, std::string>;

// -1, 0 or 1, for a name that has one of the first words, neither, or one of the last.
int side_of(std::string name, const std::vector<std::string>& first, const std::vector<std::string>& last) {
  for (char& letter : name) letter = std::isalpha(static_cast<uint8_t>(letter)) != 0 ? letter : ' ';
  name = concat(' ', as_keyword(name), ' ');
  const auto has = [&](const std::string& word) {
    return name.find(word.size() > 3 ? word : concat(' ', word, ' ')) != std::string::npos;
  };
  return (std::ranges::any_of(last, has) ? 1 : 0) - (std::ranges::any_of(first, has) ? 1 : 0);
}

Rig place_by_words(const std::string& folder, const Pictures& pictures, const GridHints& hints) {
  std::vector<std::tuple<int, int, std::string, std::string>> order;
  std::map<int, int> row_lengths;
  for (const auto& [camera, path] : pictures) {
    const int row = side_of(camera, {"top", "upper", "up"}, {"bottom", "lower", "down"});
    order.emplace_back(row, side_of(camera, {"left", "l"}, {"right", "r"}), natural_key(camera), camera);
    ++row_lengths[row];
  }
  std::ranges::sort(order);
  const auto count = static_cast<int>(order.size());
  const auto rows = static_cast<int>(row_lengths.size());
  const bool is_even = std::ranges::all_of(row_lengths, [&](const auto& row) { return row.second * rows == count; });
  Rig rig = {hints.size.value_or(is_even ? Grid{rows, count / rows} : Grid{1, count}), {}, hints};
  if (rig.grid.positions() < order.size() || rig.grid.columns > kMaxGridSide)
    throw UsageError(folder, ": its ", counted(count, "camera"), " need a --grid that has room for them");
  for (int i = 0; i < count; ++i) {
    const Place down = {0, i % rig.grid.rows, i / rig.grid.rows};
    rig.positions[std::get<3>(order[i])] = hints.column_first.value_or(false) ? rig.grid.position_of(down) : i;
  }
  return rig;
}

Rig place_in_slab(Context& context, const std::string& folder, const Pictures& pictures, const GridHints& hints) {
  std::vector<std::string> names;
  for (const auto& entry : pictures) names.push_back(entry.first);
  if (!are_one_family(names)) return place_by_words(folder, pictures, hints);
  const FoundGrid found = find_grid(context, folder, names, hints, [&](const std::string& camera) {
    Input input(context, pictures.at(camera));
    const auto reader = open_image(input, 1);

    return pyramid_of(upright(reader->read(), orientation_of(reader->metadata())));
  });
  if (!found.remark.empty()) context.note(concat(folder, ": ", found.remark));
  Rig rig = {found.grid, {}, found.settled};
  for (const auto& [position, camera] : found.names) rig.positions[camera] = position;
  return rig;
}

std::map<std::string, Pictures> split_by_folder(const Pictures& pictures) {
  std::map<std::string, Pictures> by_folder;
  for (const auto& entry : pictures)
    by_folder[natural_key(entry.first.substr(0, entry.first.rfind('/') + 1))].insert(entry);
  return by_folder;
}

// -1 if the outer folders say that they are rows, and 1 for columns.
int named_axis(const Pictures& pictures) {
  const std::string& name = pictures.begin()->first;
  return name.find('/') == std::string::npos ? 0 : side_of(name.substr(0, name.find('/')), {"row"}, {"column", "col"});
}

}  // namespace

bool are_one_slab(const Pictures& pictures, const GridHints& hints) {
  const size_t folders = split_by_folder(pictures).size();
  const bool fill_grid =
      hints.size && std::min(hints.size->rows, hints.size->columns) > 1 && pictures.size() <= hints.size->positions();
  return folders == 1 || folders == pictures.size() || named_axis(pictures) != 0 || fill_grid;
}

Rig place_cameras(Context& context, const std::string& folder, const Pictures& pictures, GridHints hints) {
  hints.may_be_row = true;
  if (are_one_slab(pictures, hints)) {
    if (named_axis(pictures) != 0 && !hints.column_first) hints.column_first = named_axis(pictures) > 0;
    return place_in_slab(context, folder, pictures, hints);
  }
  const std::map<std::string, Pictures> by_folder = split_by_folder(pictures);
  if (by_folder.size() > kMaxGridSide) throw UsageError("a file holds ", kMaxGridSide, " slabs at most");
  Rig rig = {{1, 1, 0}, {}, hints};
  for (const auto& entry : by_folder) {
    const Rig slab = place_in_slab(context, folder, entry.second, rig.settled);
    if (rig.grid.slabs > 0 && slab.grid != Grid{rig.grid.rows, rig.grid.columns})
      throw Failure(folder, "its folders hold different grids; slabs share one, which --grid can give");
    for (const auto& [camera, position] : slab.positions)
      rig.positions[camera] = rig.grid.slabs * slab.grid.positions() + position;
    if (rig.grid.slabs == 0) rig.settled = slab.settled;
    rig.grid = {slab.grid.rows, slab.grid.columns, rig.grid.slabs + 1};
  }
  return rig;
}

}  // namespace gfcapps::files
