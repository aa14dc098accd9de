#include "views/gfc_file.h"

#include <algorithm>
#include <utility>

#include "common/failure.h"
#include "common/limit_options.h"
#include "common/paths.h"
#include "common/region.h"

namespace gfcapps::cli {
namespace {

bool is_damage(const gfcpp::Error& error) {
  return error.code() == GFC_ERROR_TRUNCATED || error.code() == GFC_ERROR_DAMAGED || error.code() == GFC_ERROR_NOT_GFC;
}

}  // namespace

bool is_gfc_file(gfcpp::Input& input) {
  uint8_t start[4];
  return gfcpp::has_signature({start, input.read(0, start)});
}

GfcFile::GfcFile(std::string path, gfcpp::Input input, const Settings& settings)
    : path_(std::move(path)), input_(std::move(input)), salvage_(settings.salvage) {
  decoder_.set(GFC_DECODER_SALVAGE, settings.salvage ? 1 : 0);
  decoder_.set(GFC_DECODER_SOURCE_SEEKS, 1);
  decoder_.set(GFC_DECODER_ANY_SAMPLES, 1);
  decoder_.set(GFC_DECODER_STATISTICS, settings.statistics ? 1 : 0);
  for (const gfc_decoder_option option :
       {GFC_DECODER_THREADS, GFC_DECODER_MAX_PIXELS, GFC_DECODER_MAX_TOTAL_PIXELS, GFC_DECODER_MAX_VIEWS,
        GFC_DECODER_MAX_METADATA, GFC_DECODER_MAX_MEMORY, GFC_DECODER_MAX_WORK, GFC_DECODER_MAX_TOTAL_MEMORY})
    decoder_.set(option, files().get(option));
  decoder_.set_progress([this](double fraction) { progress_.show(fraction); });
}

std::string GfcFile::name() const { return input_name(path_, frame_); }

void GfcFile::rewind() {
  decoder_.open([this](uint64_t offset, std::span<uint8_t> data) { return input_.read(offset, data); });
  frame_ = -1;
  number_ = -1;
}

bool GfcFile::has_several_frames() {
  rewind();
  for (bool is_first = true;; is_first = false) {
    try {
      ends_well_ = !decoder_.next_unit();
      if (ends_well_) return false;
      if (!is_first) return true;
    } catch (const gfcpp::Error& error) {
      // That may not happen again, and the frames would then be taken for one.
      if (error.code() == GFC_ERROR_MEMORY) throw std::bad_alloc();
      // for_each_frame reports any other fault. Only salvaging looks for a frame behind the damage.
      if (!salvage_ || !is_damage(error)) return false;
    }
  }
}

bool GfcFile::next_frame() {
  for (const int last = frame_;;) {
    ++frame_;
    try {
      if (!decoder_.next_unit()) return false;
      // A lost head may have stood for many frames.
      const int64_t number = decoder_.coding(GFC_CODING_FRAME_NUMBER).value_or(-1);
      const int64_t passed = number - std::exchange(number_, number);
      if (frame_ > last + 1 && passed > frame_ - last && passed < INT32_MAX / 2 - last)
        frame_ = last + static_cast<int>(passed);
      layout_ = layout_of(decoder_.description());
      return true;
    } catch (const gfcpp::Error& error) {
      if (!salvage_ || !is_damage(error)) throw;
      tell(concat(name(), ": lost: ", error.what()));
    }
  }
}

void GfcFile::for_each_frame(std::optional<int> only, const std::function<void()>& visit) {
  try {
    rewind();
    while (next_frame()) {
      if (only && frame_ > *only) throw Failure(input_name(path_), "frame ", *only, " is lost");
      if (only && frame_ < *only) continue;
      visit();
      if (only) return;
    }
  } catch (const gfcpp::Error& error) {
    const auto exceeded = error.code() == GFC_ERROR_LIMIT ? decoder_.exceeded_limit() : std::nullopt;
    if (exceeded) throw Failure(name(), error.what(), "; ", limit_option(exceeded->option), " raises it");
    throw Failure(name(), error.what());
  }
  if (only) throw UsageError(input_name(path_), " has ", counted(frame_, "frame"), ", so there is no frame ", *only);
}

gfcpp::ViewCost GfcFile::view_cost(uint32_t position) { return decoder_.view_cost(position); }

std::vector<uint32_t> GfcFile::select(const Selection& selection) const {
  const Grid& grid = layout_.grid;
  const int slab = selection.slab.value_or(0);
  if (slab >= grid.slabs)
    throw UsageError(name(), " has ", counted(grid.slabs, "slab"), ", so there is no slab ", slab);
  if (selection.view) {
    const Place place = {slab, selection.view->row, selection.view->column};
    if (place.row >= grid.rows || place.column >= grid.columns) {
      throw UsageError(name(), " has ", describe(grid), ", so there is no view ", place.row, ',', place.column);
    }
    if (grid.slabs > 1 && !selection.slab) throw UsageError(name(), " has ", grid.slabs, " slabs; --view needs --slab");
    const uint32_t position = grid.position_of(place);
    if (!decoder_.description().is_present(position)) {
      throw UsageError(name(), " has a gap at view ", describe_position(grid, position));
    }
    return {position};
  }
  std::vector<uint32_t> positions = layout_.present;
  if (selection.slab) std::erase_if(positions, [&](uint32_t position) { return grid.place_of(position).slab != slab; });
  if (positions.empty()) throw UsageError(name(), " has no views in slab ", slab);
  return positions;
}

void GfcFile::set_region(const std::optional<gfcpp::Region>& region, uint32_t margin) {
  if (!region) return;
  const PictureFormat view = format_of(description());
  check_region(name(), *region, view);
  decoder_.set_region(widened(*region, margin, view));
}

void GfcFile::decode_images(const std::vector<uint32_t>& positions, const Receive& receive) {
  files().check_colours(name(), description());
  decode(positions, [&](uint32_t position, gfcpp::PushedView view) {
    if (std::ranges::binary_search(positions, position)) receive(position, {files(), description(), view});
  });
}

void GfcFile::decode(const std::vector<uint32_t>& positions, const gfcpp::PushView& push) {
  if (positions.size() > 1 || layout_.present.size() == 1) {
    decoder_.decode(push);
    return;
  }
  try {
    decoder_.decode_view(positions[0], push);
  } catch (const gfcpp::Error& error) {
    if (!salvage_ || !is_damage(error)) throw;
  }
}

}  // namespace gfcapps::cli
