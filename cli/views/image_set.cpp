#include "views/image_set.h"

#include <algorithm>
#include <filesystem>
#include <set>
#include <utility>

#include "base/console.h"
#include "base/failure.h"
#include "image/image_file.h"

namespace cli {
namespace {

namespace fs = std::filesystem;

// The extension counts too, so that a broken view is an error rather than a gap.
bool may_be_view(const fs::path& path, bool takes_floats) {
  if (!takes_floats && file_type_of(path) == FileType::kPfm) return false;
  if (path.filename().string().starts_with('.') || fs::is_directory(path)) return false;
  if (!fs::is_regular_file(path)) return !fs::exists(path) && file_type_of(path);
  if (file_type_of(path)) return true;
  Input input(path);
  return is_image(input);
}

FoundGrid scan_folder(const std::string& folder, const GridHints& hints, bool takes_floats) {
  std::set<std::string> others;
  for (const auto& entry : fs::directory_iterator(folder)) others.insert(entry.path().filename());
  std::vector<std::string> candidates;
  std::copy_if(others.begin(), others.end(), std::back_inserter(candidates),
               [&](const std::string& name) { return may_be_view(fs::path(folder) / name, takes_floats); });

  FoundGrid found = find_grid(folder, candidates, hints);
  for (const auto& entry : found.names) others.erase(entry.second);
  if (!others.empty()) {
    tell(concat(folder, ": left out ", counted(others.size(), "other file"), ": ",
                abridged({others.begin(), others.end()})));
  }
  return found;
}

// The folders' own names, if those tell them apart.
std::vector<std::string> slab_names(const std::vector<std::string>& folders) {
  std::vector<std::string> names;
  for (const std::string& folder : folders) {
    const fs::path path = (fs::absolute(folder) / "").lexically_normal();
    names.push_back(path.parent_path().filename());
  }
  if (std::set(names.begin(), names.end()).size() == names.size()) return names;
  for (size_t slab = 0; slab < names.size(); ++slab) names[slab] = default_slab_name(static_cast<int>(slab));
  return names;
}

}  // namespace

bool is_folder(const std::string& path) {
  std::error_code reported_on_opening;
  return path != "-" && fs::is_directory(path, reported_on_opening);
}

ImageSet::ImageSet(std::shared_ptr<Input> image, double float_step)
    : float_step_(float_step),
      layout_{Grid(), {0}},
      format_(read_image_format(*image, float_step)),
      image_(std::move(image)) {}

ImageSet::ImageSet(const std::vector<std::string>& folders, const GridHints& hints, double float_step)
    : float_step_(float_step) {
  const std::vector<std::string> prefixes = slab_names(folders);
  Grid& grid = layout_.grid;
  for (size_t slab = 0; slab < folders.size(); ++slab) {
    const FoundGrid found = scan_folder(folders[slab], hints, float_step > 0);
    if (slab == 0) grid = found.grid;
    if (found.grid != grid) {
      throw Failure(folders[slab], "holds ", describe(found.grid), ", but ", folders[0], " holds ", describe(grid),
                    "; slabs share one grid, which --grid can give");
    }
    for (const auto& [position, name] : found.names) {
      add(slab * grid.positions() + position, folders.size() > 1 ? concat(prefixes[slab], '/', name) : name,
          fs::path(folders[slab]) / name);
    }
  }
  grid.slabs = static_cast<int>(folders.size());
  if (grid.positions() > kMaxPositions) {
    throw Failure(folders[0], describe(grid), " exceed the limit of ", kMaxPositions);
  }
  read_formats();
  if (const std::vector<uint32_t> gaps = layout_.gaps(); !gaps.empty()) {
    tell(concat(folders[0], ": ", counted(gaps.size(), "gap"), " in ", describe(grid), ": ",
                abridged(describe_positions(grid, gaps))));
  }
}

ImageSet::ImageSet(const std::string& folder, const Grid& grid, const ViewNames& names, double float_step)
    : float_step_(float_step), layout_{grid, {}} {
  for (const auto& [position, name] : names) add(position, name, fs::path(folder) / name);
  read_formats();
}

void ImageSet::add(uint32_t position, const std::string& name, const std::string& path) {
  layout_.present.push_back(position);
  names_[position] = name;
  paths_[position] = path;
}

// The most common format is taken for the right one, so that the message names the odd file.
void ImageSet::read_formats() {
  std::vector<PictureFormat> formats;
  for (const auto& entry : paths_) {
    Input input(entry.second);
    formats.push_back(read_image_format(input, float_step_));
  }
  size_t most = 0;
  for (size_t i = 0; i < formats.size() && most * 2 < formats.size(); ++i) {
    const size_t count = std::count(formats.begin(), formats.end(), formats[i]);
    if (count > most) format_ = formats[i];
    most = std::max(most, count);
  }
  for (size_t i = 0; i < formats.size(); ++i) {
    if (formats[i] == format_) continue;
    throw Failure(paths_[layout_.present[i]], "this view (", describe(formats[i]), ") differs from the others (",
                  describe(format_), ')');
  }
}

Picture ImageSet::load(uint32_t position) const {
  const std::shared_ptr<Input> input = image_ ? image_ : std::make_shared<Input>(paths_.at(position));
  Picture picture = read_image(*input, float_step_);
  if (picture.format != format_) throw Failure(input->name(), "the file changed while it was being read");
  return picture;
}

}  // namespace cli
