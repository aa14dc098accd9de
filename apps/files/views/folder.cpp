#include "views/folder.h"

#include <filesystem>
#include <set>

#include "common/failure.h"
#include "common/paths.h"
#include "image/image_file.h"
#include "views/listing.h"
#include "views/name_family.h"

namespace gfcapps::files {
namespace {

namespace fs = std::filesystem;

Names images_in(Context& context, const fs::path& folder, bool takes_floats) {
  Names names = names_in(folder);
  std::erase_if(names, [&](const std::string& name) { return !may_be_view(context, folder / name); });
  const auto is_floats = [](const std::string& name) { return file_type_of(name) == GFC_FILE_PFM; };
  // If there is nothing else, reading them names the option that they need.
  if (!takes_floats && !std::ranges::all_of(names, is_floats)) std::erase_if(names, is_floats);
  return names;
}

// Rows and columns are those of the views as they are displayed.
FoundGrid place_views(Context& context, const fs::path& folder, const Names& names, const GridHints& hints,
                      double float_step, ViewFiles& files) {
  constexpr size_t kMostBytesKept = 32 << 20;
  FoundGrid found = find_grid(context, folder, names, hints, [&](const std::string& name) {
    Input input(context, folder / name);
    const auto reader = open_image(input, float_step);
    const auto kept = files.decoded.find(input.name());
    const auto view = kept != files.decoded.end() ? kept->second : std::make_shared<const Raster>(reader->read());
    if ((files.decoded.size() + 1) * view->format().size() <= kMostBytesKept) files.decoded[input.name()] = view;
    const int orientation = orientation_of(reader->metadata());
    return orientation == 1 ? pyramid_of(*view) : pyramid_of(upright(*view, orientation));
  });
  if (!found.remark.empty()) context.note(concat(folder.string(), ": ", found.remark));
  return found;
}

Names other_names(Names names, const FoundGrid& found) {
  std::set<std::string> views;
  for (const auto& entry : found.names) views.insert(entry.second);
  std::erase_if(names, [&](const std::string& name) { return views.contains(name); });
  return names;
}

// The folders' own names, if those tell them apart.
Names slab_names(const Names& folders) {
  Names names;
  for (const std::string& folder : folders) {
    const fs::path path = (fs::absolute(folder) / "").lexically_normal();
    names.push_back(path.parent_path().filename());
  }
  if (std::set(names.begin(), names.end()).size() == names.size()) return names;
  for (size_t slab = 0; slab < names.size(); ++slab) names[slab] = default_slab_name(static_cast<int>(slab));
  return names;
}

Names slab_folders(Context& context, const Names& folders) {
  if (folders.size() > 1 || !images_in(context, folders[0], true).empty()) return folders;
  Names inner;
  Names others;
  for (const std::string& name : names_in(folders[0])) {
    const fs::path path = fs::path(folders[0]) / name;
    const bool is_slab = !name.starts_with('.') && is_folder(path) && !images_in(context, path, true).empty();
    is_slab ? inner.push_back(path) : others.push_back(name);
  }
  if (inner.empty()) return folders;
  report_left_out(context, folders[0], others);
  return inner;
}

void add_slab(const fs::path& folder, const std::string& prefix, int slab, const FoundGrid& found, ViewFiles& files) {
  for (const auto& [place, name] : found.names) {
    const uint32_t position = slab * found.grid.positions() + place;
    files.layout.present.push_back(position);
    files.names[position] = prefix + name;
    files.paths[position] = folder / name;
  }
  files.layout.grid = {found.grid.rows, found.grid.columns, slab + 1};
  if (slab == 0) files.settled = found.settled;
}

void check_layout(Context& context, const std::string& folder, const Layout& layout) {
  context.check_view_count(folder, layout.grid.positions());
  if (const std::vector<uint32_t> gaps = layout.gaps(); !gaps.empty()) {
    context.note(concat(folder, ": ", counted(gaps.size(), "gap"), " in ", describe(layout.grid), ": ",
                        abridged(describe_positions(layout.grid, gaps))));
  }
}

}  // namespace

ViewFiles find_views(Context& context, const Names& folders, const GridHints& hints, double float_step) {
  const Names slabs = slab_folders(context, folders);
  if (slabs.size() > kMaxGridSide) throw UsageError("a file holds ", kMaxGridSide, " slabs at most");
  const Names prefixes = slab_names(slabs);
  ViewFiles files;
  files.settled = hints;
  for (int slab = 0; slab < std::ssize(slabs); ++slab) {
    const std::string& folder = slabs[slab];
    const FoundGrid found =
        place_views(context, folder, images_in(context, folder, float_step > 0), files.settled, float_step, files);
    report_left_out(context, folder, other_names(names_in(folder), found));
    if (const Grid first = {files.layout.grid.rows, files.layout.grid.columns}; slab > 0 && found.grid != first) {
      throw Failure(folder, "holds ", describe(found.grid), ", but ", slabs[0], " holds ", describe(first),
                    "; slabs share one grid, which --grid can give");
    }
    add_slab(folder, slabs.size() > 1 ? prefixes[slab] + '/' : "", slab, found, files);
  }
  check_layout(context, folders[0], files.layout);
  return files;
}

ViewFiles arrange_views(Context& context, const Names& files, const GridHints& hints, double float_step) {
  const auto folder_of = [](const fs::path& path) { return path.has_parent_path() ? path.parent_path() : "."; };
  const fs::path folder = folder_of(files[0]);
  const auto refuse = [&](const std::string& cause) {
    throw UsageError(cause, "; give one image, the views of one light field, or folders of views");
  };
  Names names;
  names.reserve(files.size());
  for (const std::string& file : files) {
    if (file == "-" || folder_of(file) != folder)
      refuse(concat(file, " and ", files[file == files[0] ? 1 : 0], " are not in one folder"));
    names.push_back(fs::path(file).filename());
  }
  if (!are_one_family(names)) refuse(concat("the names ", abridged(names), " differ in more than their numbers"));
  ViewFiles result;
  add_slab(folder, "", 0, place_views(context, folder, names, hints, float_step, result), result);
  check_layout(context, folder, result.layout);
  return result;
}

std::optional<ViewFiles> find_views_named(const std::string& folder, const Layout& layout, const ViewNames& names) {
  ViewFiles files = {layout, names};
  for (const auto& [position, name] : names) {
    const fs::path path = fs::path(folder) / name;
    const std::string stem = path.parent_path() / stem_of(path.filename());
    const Names paths = {path, stem + ".png", stem + ".ppm", stem + ".pgm", stem + ".pam", stem + ".tif"};
    const auto found = std::ranges::find_if(paths, [](const std::string& other) { return fs::exists(other); });
    if (found == paths.end()) return std::nullopt;
    files.paths[position] = *found;
  }
  return files;
}

}  // namespace gfcapps::files
