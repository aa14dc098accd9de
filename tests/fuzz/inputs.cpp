// The targets for what libgfc_files parses: image files, and the names and metadata of views.
#include <algorithm>
#include <set>

#include "common/failure.h"
#include "image/image_file.h"
#include "targets.h"
#include "views/grid_finder.h"
#include "views/quilt.h"
#include "views/side_files.h"
#include "views/tracks.h"
#include "views/view_metadata.h"
#include "views/view_names.h"
#include "views/view_paths.h"

namespace fuzz {
namespace {

namespace files = gfcapps::files;

const std::string kInputName = "input";

// The call may fail only with a message that names the input.
template <class Call>
void may_refuse(const Call& call) {
  const auto check = [](std::string_view message) {
    expect(message.starts_with(kInputName), gfcapps::concat("this names the input: ", message));
  };
  try {
    call();
  } catch (const gfcapps::Failure& failure) {
    check(failure.what());
  } catch (const gfcapps::UsageError& error) {
    check(error.what());
  }
}

struct SmallLimits : files::Context {
  SmallLimits() {
    limits[GFC_DECODER_MAX_PIXELS] = 1 << 14;
    limits[GFC_DECODER_MAX_METADATA] = 1 << 20;
  }
};

// The writers parse metadata too, which a .gfc file may have filled with anything.
void write_with(const files::Metadata& metadata, gfcapps::PictureFormat format) {
  format.width = format.height = 2;
  SmallLimits context;
  files::Writer writer("/dev/null", kInputName);
  for (const gfc_file_type type : {GFC_FILE_PNG, GFC_FILE_TIFF, GFC_FILE_PAM, GFC_FILE_NPY})
    if (files::can_hold(type, format)) files::write_image(context, files::Raster(format), type, writer, metadata, 1);
}

// Reads the few bytes that come before an input's text.
class Preamble {
 public:
  explicit Preamble(Bytes input) : rest_(input) {}

  int below(int count) {
    const int value = rest_.empty() ? 0 : rest_[0] % count;
    rest_ = gfcapps::after(rest_, 1);
    return value;
  }

  gfcapps::Layout layout() {
    gfcapps::Layout layout = {{1 + below(12), 1 + below(4), 1 + below(3)}, {}};
    const int gaps = below(256);
    for (uint32_t position = 0; position < layout.grid.positions(); ++position) {
      if ((gaps >> position % 8 & 1) == 0) layout.present.push_back(position);
    }
    if (layout.present.empty()) layout.present = {0};
    return layout;
  }

  Bytes rest() const { return rest_; }

 private:
  Bytes rest_;
};

void check_packing(const files::ViewNames& names, const gfcapps::Layout& layout) {
  if (!files::are_safe(names, layout.grid)) return;
  const std::vector<std::string> unpacked = files::unpack_names(files::pack_names(names, layout), layout);
  expect(std::ranges::equal(unpacked, names, {}, {}, &files::ViewNames::value_type::second), "packed names come back");
}

// Each line is the path of a file in a sequence.
void run_tracks(Preamble input) {
  std::set<std::string> paths;
  for (Bytes rest = input.rest(); !rest.empty();) {
    const std::string_view path = gfcapps::text_of(rest).substr(0, gfcapps::text_of(rest).find_first_of({"\n\0", 2}));
    if (!path.empty()) files::quilt_tiles_of(*paths.emplace(path).first);
    rest = gfcapps::after(rest, path.size() + 1);
  }
  for (const files::Track& track : files::find_tracks({paths.begin(), paths.end()})) {
    for (const files::Shot& shot : track.shots) expect(paths.erase(shot.path) == 1, "a file is one shot at most");
  }
}

void run_scene_blocks(Preamble input) {
  const gfcapps::Layout layout = input.layout();
  gfcpp::Description description;
  description.set_metadata(files::kPathsTag, input.rest());
  SmallLimits context;
  const auto paths = files::usable_paths(context, kInputName, description, layout, files::kPathsTag, 7);
  for (const auto& entry : paths.value_or(files::ViewNames())) {
    const std::filesystem::path path = entry.second;
    expect(path.is_relative() && *path.lexically_normal().begin() != "..", "a usable path stays inside its folder");
  }
  files::list_side_files(kInputName, input.rest());
}

// Each line is the name of a file in one folder.
void run_folder(Preamble input) {
  files::GridHints hints;
  const gfcapps::Grid size = {1 + input.below(256), 1 + input.below(256)};
  if (input.below(2) == 1) hints.size = size;
  if (const int order = input.below(3); order > 0) hints.column_first = order == 2;
  hints.winds = input.below(2) == 1;
  std::set<std::string> unplaced;
  for (Bytes rest = input.rest(); !rest.empty();) {
    const std::string_view name = gfcapps::text_of(rest).substr(0, gfcapps::text_of(rest).find_first_of({"\n/\0", 3}));
    if (!name.empty()) unplaced.emplace(name);
    rest = gfcapps::after(rest, name.size() + 1);
  }
  const std::vector<std::string> names(unplaced.begin(), unplaced.end());
  SmallLimits context;
  const files::FoundGrid found =
      files::find_grid(context, kInputName, names, hints, [](const std::string&) { return files::Pyramid(); });
  expect(std::max(found.grid.rows, found.grid.columns) <= gfcapps::kMaxGridSide, "a grid fits the format");
  gfcapps::Layout layout = {found.grid, {}};
  for (const auto& [position, name] : found.names) {
    expect(position < found.grid.positions() && unplaced.erase(name) == 1, "each view has one place in the grid");
    layout.present.push_back(position);
  }
  expect(unplaced.size() < names.size(), "some file is a view");
  check_packing(found.names, layout);
}

void run_names_block(Preamble input) {
  const gfcapps::Layout layout = input.layout();
  const std::vector<std::string> stored = files::unpack_names(input.rest(), layout);
  if (stored.size() != layout.present.size()) return;
  files::ViewNames names;
  for (size_t i = 0; i < stored.size(); ++i) names[layout.present[i]] = stored[i];
  check_packing(names, layout);
  if (!files::are_safe(names, layout.grid)) return;
  for (const std::filesystem::path name : stored) {
    expect(name.is_relative() && name.lexically_normal() == name && *name.begin() != "..",
           "a safe name stays inside its folder");
  }
}

void run_metadata_block(Preamble input) {
  const gfcapps::Layout layout = input.layout();
  gfcpp::Description description;
  description.set_metadata("view", input.rest());
  const files::ViewMetadata unpacked(description, layout);
  files::ViewMetadata gathered;
  const auto of_view = [](const files::ViewMetadata& views, uint32_t position) {
    files::Metadata metadata = views.of_view(position);
    std::erase_if(metadata, [](const auto& entry) { return entry.second.empty(); });
    return metadata;
  };
  for (const uint32_t position : layout.present) gathered.add(position, kInputName, of_view(unpacked, position));
  gfcpp::Description stored;
  gathered.store(false, stored);
  const files::ViewMetadata again(stored, layout);
  for (const uint32_t position : layout.present)
    expect(of_view(again, position) == of_view(unpacked, position), "each view's metadata comes back");
  const files::Metadata first = unpacked.of_view(layout.present[0]);
  if (!first.empty()) write_with(first, {.has_alpha = true});
}

}  // namespace

void run_images(Bytes file) {
  SmallLimits context;
  may_refuse([&] {
    constexpr double kFloatStep = 0.25;
    files::Input input(context, kInputName, gfcapps::blob_of(file));
    const auto reader = files::open_image(input, kFloatStep);
    if (!reader->metadata().empty()) write_with(reader->metadata(), reader->format());
    const files::Raster raster = reader->read();
    const gfcapps::PictureFormat& format = raster.format();
    expect(format == reader->format(), "the samples are those that the header announces");
    if (format.max_value == UINT8_MAX || format.max_value == UINT16_MAX) return;
    raster.with_row(0, [&](const auto* first) {
      const std::span samples(first, format.row_samples() * format.height);
      expect(std::ranges::max(samples) <= format.max_value, "no sample exceeds the maximum");
    });
  });
}

// The first byte chooses the parser.
void run_names(Bytes input) {
  constexpr void (*kParsers[])(Preamble) = {run_folder, run_names_block, run_metadata_block, run_tracks,
                                            run_scene_blocks};
  Preamble preamble(input);
  const int parser = preamble.below(std::size(kParsers));
  may_refuse([&] { kParsers[parser](preamble); });
}

}  // namespace fuzz
