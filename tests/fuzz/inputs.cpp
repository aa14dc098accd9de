// The targets for what the gfc command parses itself: image files, and the names and metadata of views.
#include <algorithm>
#include <set>

#include "base/failure.h"
#include "base/limits.h"
#include "image/image_file.h"
#include "targets.h"
#include "views/grid_finder.h"
#include "views/name_family.h"
#include "views/view_metadata.h"
#include "views/view_names.h"

namespace fuzz {
namespace {

const std::string kInputName = "input";

// The call may fail only with a message that names the input.
template <class Call>
void may_refuse(const Call& call) {
  const auto check = [](std::string_view message) {
    expect(message.starts_with(kInputName), cli::concat("this names the input: ", message));
  };
  try {
    call();
  } catch (const cli::Failure& failure) {
    check(failure.what());
  } catch (const cli::UsageError& error) {
    check(error.what());
  }
}

void set_small_limits() {
  cli::limits().pixels = 1 << 14;
  cli::limits().metadata = 1 << 20;
}

// The writers parse metadata too, which a .gfc file may have filled with anything.
void write_with(const cli::Metadata& metadata, cli::PictureFormat format) {
  format.width = format.height = 2;
  cli::Writer writer("/dev/null", kInputName);
  for (const cli::FileType type : {cli::FileType::kPng, cli::FileType::kTiff, cli::FileType::kPam})
    cli::write_image(cli::Raster(format), type, writer, metadata);
}

// Reads the few bytes that come before an input's text.
class Preamble {
 public:
  explicit Preamble(Bytes input) : rest_(input) {}

  int below(int count) {
    const int value = rest_.empty() ? 0 : rest_[0] % count;
    rest_ = cli::after(rest_, 1);
    return value;
  }

  cli::Layout layout() {
    cli::Layout layout = {{1 + below(12), 1 + below(4), 1 + below(3)}, {}};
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

void check_packing(const cli::ViewNames& names, const cli::Layout& layout) {
  if (!cli::are_safe(names, layout.grid)) return;
  const std::vector<std::string> unpacked = cli::unpack_names(cli::pack_names(names, layout), layout);
  expect(std::ranges::equal(unpacked, names, {}, {}, &cli::ViewNames::value_type::second), "packed names come back");
}

// Each line is the name of a file in one folder.
void run_folder(Preamble input) {
  cli::GridHints hints;
  const cli::Grid size = {1 + input.below(256), 1 + input.below(256)};
  if (input.below(2) == 1) hints.size = size;
  if (const int order = input.below(3); order > 0) hints.column_first = order == 2;
  hints.winds = input.below(2) == 1;
  std::set<std::string> files;
  for (Bytes rest = input.rest(); !rest.empty();) {
    const std::string_view name = cli::text_of(rest).substr(0, cli::text_of(rest).find_first_of({"\n/\0", 3}));
    if (!name.empty()) files.emplace(name);
    rest = cli::after(rest, name.size() + 1);
  }
  const std::vector<std::string> names(files.begin(), files.end());
  const cli::FoundGrid found =
      cli::find_grid(kInputName, names, hints, [](const std::string&) { return cli::Pyramid(); });
  expect(std::max(found.grid.rows, found.grid.columns) <= cli::kMaxGridSide, "a grid fits the format");
  cli::Layout layout = {found.grid, {}};
  for (const auto& [position, name] : found.names) {
    expect(position < found.grid.positions() && files.erase(name) == 1, "each view has one place in the grid");
    layout.present.push_back(position);
  }
  expect(files.empty() == cli::are_one_family(names), "just the files of other families are left out");
  check_packing(found.names, layout);
}

void run_names_block(Preamble input) {
  const cli::Layout layout = input.layout();
  const std::vector<std::string> stored = cli::unpack_names(input.rest(), layout);
  if (stored.size() != layout.present.size()) return;
  cli::ViewNames names;
  for (size_t i = 0; i < stored.size(); ++i) names[layout.present[i]] = stored[i];
  check_packing(names, layout);
  if (!cli::are_safe(names, layout.grid)) return;
  for (const std::filesystem::path name : stored) {
    expect(name.is_relative() && name.lexically_normal() == name && *name.begin() != "..",
           "a safe name stays inside its folder");
  }
}

void run_metadata_block(Preamble input) {
  const cli::Layout layout = input.layout();
  gfcpp::Description description;
  description.set_metadata("view", input.rest());
  const cli::ViewMetadata unpacked(description, layout);
  cli::ViewMetadata gathered;
  const auto of_view = [](const cli::ViewMetadata& views, uint32_t position) {
    cli::Metadata metadata = views.of_view(position);
    std::erase_if(metadata, [](const auto& entry) { return entry.second.empty(); });
    return metadata;
  };
  for (const uint32_t position : layout.present) gathered.add(position, kInputName, of_view(unpacked, position));
  gfcpp::Description stored;
  gathered.store(false, stored);
  const cli::ViewMetadata again(stored, layout);
  for (const uint32_t position : layout.present)
    expect(of_view(again, position) == of_view(unpacked, position), "each view's metadata comes back");
  const cli::Metadata first = unpacked.of_view(layout.present[0]);
  if (!first.empty()) write_with(first, {.has_alpha = true});
}

}  // namespace

void run_images(Bytes file) {
  set_small_limits();
  may_refuse([&] {
    constexpr double kFloatStep = 0.25;
    cli::Input input(kInputName, cli::blob_of(file));
    const auto reader = cli::open_image(input, kFloatStep);
    if (!reader->metadata().empty()) write_with(reader->metadata(), reader->format());
    const cli::Raster raster = reader->read();
    const cli::PictureFormat& format = raster.format();
    expect(format == reader->format(), "the samples are those that the header announces");
    if (format.max_value == UINT8_MAX || format.max_value == UINT16_MAX) return;
    expect(std::ranges::max(cli::Picture(raster).samples) <= format.max_value, "no sample exceeds the maximum");
  });
}

// The first byte chooses the parser.
void run_names(Bytes input) {
  set_small_limits();
  constexpr void (*kParsers[])(Preamble) = {run_folder, run_names_block, run_metadata_block};
  Preamble preamble(input);
  const int parser = preamble.below(std::size(kParsers));
  may_refuse([&] { kParsers[parser](preamble); });
}

}  // namespace fuzz
