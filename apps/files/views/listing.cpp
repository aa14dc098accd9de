#include "views/listing.h"

#include "common/paths.h"
#include "image/image_file.h"

namespace gfcapps::files {
namespace {

namespace fs = std::filesystem;

// `above` holds the folders on the way here, to which a link may lead back.
void add_files(const fs::path& folder, const fs::path& prefix, std::vector<fs::path> above, bool opens_hidden,
               Names& paths) {
  if (std::ranges::any_of(above, [&](const fs::path& other) { return fs::equivalent(other, folder); })) return;
  above.push_back(folder);
  for (const std::string& name : names_in(folder)) {
    if (!is_folder(spelled(folder / name)) || (name.starts_with('.') && !opens_hidden)) {
      paths.push_back(spelled(prefix / name));
    } else {
      add_files(folder / name, prefix / name, above, opens_hidden, paths);
    }
  }
}

}  // namespace

Names names_in(const fs::path& folder) {
  Names names;
  for (const auto& entry : fs::directory_iterator(folder)) names.push_back(spelled(entry.path().filename()));
  std::ranges::sort(names);
  return names;
}

bool may_be_view(Context& context, const fs::path& path) {
  if (path.filename().string().starts_with('.') || fs::is_directory(path)) return false;
  const bool has_image_name = file_type_of(spelled(path)) || is_read_only_type(spelled(path));
  if (!fs::is_regular_file(path)) return !fs::exists(path) && has_image_name;
  const bool is_array = file_type_of(spelled(path)) == GFC_FILE_NPY;
  if (has_image_name && !is_array) return true;
  try {
    Input input(context, spelled(path));
    // Arrays also hold poses and bounds.
    if (is_array) return path.stem().string().find_first_of("0123456789") != std::string::npos && open_image(input, 1);
    return is_image(input);
  } catch (const Failure&) {
    return false;  // An unreadable file of another kind is no reason to stop.
  }
}

Listing list_files(const Names& inputs, bool opens_hidden) {
  Listing listing = {inputs[0], {}};
  if (inputs.size() == 1 && is_folder(inputs[0])) {
    add_files(listing.root, {}, {}, opens_hidden, listing.paths);
  } else {
    std::vector<fs::path> whole;
    for (const std::string& input : inputs) {
      if (!fs::exists(input)) throw Failure(GFC_ERROR_FILE, input, "No such file or directory");
      whole.push_back((fs::absolute(input) / "").lexically_normal().parent_path());
    }
    fs::path root = whole[0].parent_path();
    for (const fs::path& path : whole) {
      while (*path.parent_path().lexically_relative(root).begin() == "..") root = root.parent_path();
    }
    for (const fs::path& path : whole) {
      const fs::path relative = path.lexically_relative(root);
      is_folder(spelled(path)) ? add_files(path, relative, {}, opens_hidden, listing.paths)
                               : listing.paths.push_back(spelled(relative));
    }
    listing.root = fs::path(inputs[0]).is_absolute() ? root : root.lexically_proximate(fs::current_path());
  }
  std::ranges::sort(listing.paths);
  listing.paths.erase(std::unique(listing.paths.begin(), listing.paths.end()), listing.paths.end());
  return listing;
}

void refuse_imageless(Context& context, const fs::path& folder, const Names& paths) {
  for (const std::string& path : paths) {
    if (!fs::is_regular_file(folder / path) || fs::path(path).filename().string().starts_with('.')) continue;
    Input input(context, spelled(folder / path));
    refuse_other_format(input);
  }
  throw Failure(spelled(folder), "the folder holds no images");
}

void report_left_out(Context& context, const std::string& folder, const Names& others) {
  if (!others.empty())
    context.note(concat(folder, ": left out ", counted(others.size(), "other file"), ": ", abridged(others)));
}

}  // namespace gfcapps::files
