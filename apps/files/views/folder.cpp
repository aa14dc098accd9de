#include "views/folder.h"

#include <filesystem>
#include <set>

#include "common/failure.h"
#include "common/paths.h"
#include "image/image_file.h"
#include "views/listing.h"
#include "views/name_family.h"
#include "views/rig.h"
#include "views/tracks.h"

namespace gfcapps::files {
namespace {

namespace fs = std::filesystem;

Names images_in(Context& context, const fs::path& folder, bool takes_floats) {
  Names names = names_in(folder);
  std::erase_if(names, [&](const std::string& name) { return !may_be_view(context, folder / name); });
  const auto is_floats = [](const std::string& name) { return file_type_of(name) >= GFC_FILE_PFM; };
  // Beside ordinary pictures, such files are their depth or their poses.
  if (!takes_floats && !std::ranges::all_of(names, is_floats)) std::erase_if(names, is_floats);
  return names;
}

// Frames would pass for the rows of a grid, and cameras for its columns.
void refuse_frames(const fs::path& folder, const Names& names) {
  const std::vector<Track> tracks = find_tracks(names);
  size_t cameras = 0;
  size_t shots = 0;
  for (const Track& track : tracks) {
    if (!track.says_frame || track.shots.size() == 1 || as_keyword(track.camera).find("frame") == std::string::npos)
      continue;
    ++cameras;
    shots += track.shots.size();
  }
  if (cameras > 1 && 2 * shots > names.size() && are_one_family({tracks[0].camera, tracks[cameras - 1].camera})) {
    throw UsageError(spelled(folder), ": the names tell of ", counted((shots + cameras - 1) / cameras, "frame"),
                     " from ", cameras, " cameras; --sequence codes them so, and --grid as one light field");
  }
}

// Rows and columns are those of the views as they are displayed.
FoundGrid place_views(Context& context, const fs::path& folder, const Names& names, const GridHints& hints,
                      double float_step, ViewFiles& files) {
  if (hints.is_empty()) refuse_frames(folder, names);
  constexpr size_t kMostBytesKept = 32 << 20;
  FoundGrid found = find_grid(context, spelled(folder), names, hints, [&](const std::string& name) {
    Input input(context, spelled(folder / name));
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
    names.push_back(spelled(path.parent_path().filename()));
  }
  if (std::set(names.begin(), names.end()).size() == names.size()) return names;
  for (size_t slab = 0; slab < names.size(); ++slab) names[slab] = default_slab_name(static_cast<int>(slab));
  return names;
}

Names slab_folders(Context& context, const Names& folders, Inventory& inventory) {
  if (folders.size() > 1 || !images_in(context, folders[0], true).empty()) return folders;
  Names inner;
  Names others;
  for (const std::string& name : names_in(folders[0])) {
    const std::string path = spelled(fs::path(folders[0]) / name);
    const bool is_slab = !name.starts_with('.') && is_folder(path) && !images_in(context, path, true).empty();
    is_slab ? inner.push_back(path) : others.push_back(name);
  }
  if (inner.empty()) return folders;
  for (const std::string& name : others) inventory.others[name] = fs::path(folders[0]) / name;
  return inner;
}

void add_slab(const fs::path& folder, const std::string& prefix, int slab, const FoundGrid& found, ViewFiles& files) {
  for (const auto& [place, name] : found.names) {
    const uint32_t position = slab * found.grid.positions() + place;
    files.layout.present.push_back(position);
    files.names[position] = prefix + name;
    files.paths[position] = spelled(folder / name);
    files.inventory.views.push_back(folder / name);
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

// Nothing unless the folders are the cameras of one grid, with an image each, or its rows or columns.
std::optional<ViewFiles> find_nested_views(Context& context, const Names& folders, const GridHints& hints,
                                           bool takes_floats) {
  if (folders.size() == 1 && !images_in(context, folders[0], true).empty()) return std::nullopt;
  const Listing listing = list_files(folders);
  std::set<fs::path> parents;
  for (const fs::path path : listing.paths) parents.insert(path.parent_path());
  std::map<std::string, std::string> pictures;
  size_t lines = 0;
  for (const fs::path& parent : parents) {
    const Names images = images_in(context, listing.root / parent, takes_floats);
    if (images.empty()) continue;
    ++lines;
    for (const std::string& name : largest_family(spelled(listing.root / parent), images, false).names)
      pictures[spelled(parent / name)] = spelled(listing.root / parent / name);
  }
  if (pictures.empty() && folders.size() == 1) refuse_imageless(context, listing.root, listing.paths);
  if (lines < 2 || !are_one_slab(pictures, hints)) return std::nullopt;
  const Rig rig = place_cameras(context, spelled(listing.root), pictures, hints);
  ViewFiles files = {{rig.grid, {}}, {}, {}, rig.settled};
  files.frame = FrameLabel{0, "0"};
  files.inventory.root = listing.root;
  for (const auto& [name, position] : rig.positions) {
    files.names[position] = name;
    std::ranges::replace(files.names[position], kNumberMark, '\r');
    files.inventory.views.emplace_back(files.paths[position] = pictures[name]);
  }
  for (const auto& entry : files.paths) files.layout.present.push_back(entry.first);
  for (const std::string& path : listing.paths) {
    if (!pictures.contains(path)) files.inventory.others[path] = listing.root / path;
  }
  check_layout(context, folders[0], files.layout);
  return files;
}

}  // namespace

ViewFiles find_views(Context& context, const Names& folders, const GridHints& hints, double float_step) {
  if (auto nested = find_nested_views(context, folders, hints, float_step > 0)) return std::move(*nested);
  ViewFiles files;
  const Names slabs = slab_folders(context, folders, files.inventory);
  files.inventory.root = folders.size() > 1 ? fs::path(folders[0]) / ".." : fs::path(folders[0]);
  if (folders.size() > 1) files.inventory.root = files.inventory.root.lexically_normal();
  if (slabs.size() > kMaxGridSide) throw UsageError("a file holds ", kMaxGridSide, " slabs at most");
  const Names prefixes = slab_names(slabs);
  files.settled = hints;
  for (int slab = 0; slab < std::ssize(slabs); ++slab) {
    const std::string& folder = slabs[slab];
    const FoundGrid found =
        place_views(context, folder, images_in(context, folder, float_step > 0), files.settled, float_step, files);
    const std::string prefix = slabs.size() > 1 ? prefixes[slab] + '/' : "";
    for (const std::string& name : other_names(names_in(folder), found))
      files.inventory.others[(slabs == folders && slabs.size() == 1 ? "" : prefixes[slab] + '/') + name] =
          fs::path(folder) / name;
    if (const Grid first = {files.layout.grid.rows, files.layout.grid.columns}; slab > 0 && found.grid != first) {
      throw Failure(folder, "holds ", describe(found.grid), ", but ", slabs[0], " holds ", describe(first),
                    "; slabs share one grid, which --grid can give");
    }
    add_slab(folder, prefix, slab, found, files);
  }
  if (slabs.size() == 1 && slabs != folders) files.folder = prefixes[0];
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
    names.push_back(spelled(fs::path(file).filename()));
  }
  const auto refuse_names = [&] {
    refuse(concat("the names ", abridged(names), " differ in more than their numbers"));
  };
  Names numbered = names;
  std::erase_if(numbered,
                [](const std::string& name) { return stem_of(name).find_first_of("0123456789") == std::string::npos; });
  if (numbered.size() + 1 < names.size() || !are_one_family(numbered)) refuse_names();
  ViewFiles result;
  result.inventory.root = folder;
  add_slab(folder, "", 0, place_views(context, folder, names, hints, float_step, result), result);
  if (result.paths.size() < names.size()) refuse_names();
  check_layout(context, spelled(folder), result.layout);
  return result;
}

std::optional<ViewFiles> find_views_named(const std::string& folder, const Layout& layout, const ViewNames& names) {
  ViewFiles files = {layout, names};
  for (const auto& [position, name] : names) {
    const fs::path path = fs::path(folder) / name;
    const std::string stem = spelled(path.parent_path() / stem_of(spelled(path.filename())));
    const Names paths = {spelled(path), stem + ".png", stem + ".ppm", stem + ".pgm", stem + ".pam",
                         stem + ".tif", stem + ".pfm", stem + ".exr", stem + ".npy"};
    const auto found = std::ranges::find_if(paths, [](const std::string& other) { return fs::exists(other); });
    if (found == paths.end()) return std::nullopt;
    files.paths[position] = *found;
  }
  return files;
}

}  // namespace gfcapps::files
