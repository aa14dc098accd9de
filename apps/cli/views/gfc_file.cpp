#include "views/gfc_file.h"

#include <algorithm>
#include <utility>

#include "base/failure.h"
#include "base/limits.h"
#include "views/transfer.h"

namespace cli {
namespace {

bool is_damage(const gfcpp::Error& error) {
  return error.code() == GFC_ERROR_TRUNCATED || error.code() == GFC_ERROR_DAMAGED || error.code() == GFC_ERROR_NOT_GFC;
}

}  // namespace

GfcFile::GfcFile(std::shared_ptr<Input> input, const Settings& settings)
    : input_(std::move(input)), salvage_(settings.salvage) {
  decoder_.set(GFC_DECODER_THREADS, settings.threads);
  decoder_.set(GFC_DECODER_SALVAGE, settings.salvage ? 1 : 0);
  decoder_.set(GFC_DECODER_STATISTICS, settings.statistics ? 1 : 0);
  decoder_.set(GFC_DECODER_MAX_PIXELS, limits().pixels);
  decoder_.set(GFC_DECODER_MAX_TOTAL_PIXELS, limits().total_pixels);
  decoder_.set(GFC_DECODER_MAX_VIEWS, limits().views);
  decoder_.set(GFC_DECODER_MAX_METADATA, limits().metadata);
  decoder_.set(GFC_DECODER_MAX_MEMORY, limits().memory);
  decoder_.set(GFC_DECODER_MAX_WORK, limits().work);
  decoder_.set_progress([this](double fraction) { progress_.show(fraction); });
}

std::string GfcFile::name() const { return frame_ > 0 ? concat(input_->name(), ", frame ", frame_) : input_->name(); }

void GfcFile::rewind() {
  decoder_.open([input = input_](uint64_t offset, std::span<uint8_t> data) { return input->read(offset, data); });
  frame_ = -1;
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
  for (;;) {
    ++frame_;
    try {
      if (!decoder_.next_unit()) return false;
      layout_ = layout_of(decoder_.description());
      metadata_ = ViewMetadata(decoder_.description(), layout_);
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
      if (only && frame_ > *only) throw Failure(input_->name(), "frame ", *only, " is lost");
      if (only && frame_ < *only) continue;
      visit();
      if (only) return;
    }
  } catch (const gfcpp::Error& error) {
    throw Failure(name(), error.code() == GFC_ERROR_LIMIT ? with_remedy(error.what()) : error.what());
  }
  if (only) throw UsageError(input_->name(), " has ", counted(frame_, "frame"), ", so there is no frame ", *only);
}

ViewNames GfcFile::view_names(const char* tag) const {
  const std::vector<std::string> stored = unpack_names(decoder_.description().metadata(tag), layout_);
  if (stored.size() == layout_.present.size()) {
    ViewNames names;
    for (size_t i = 0; i < stored.size(); ++i) names[layout_.present[i]] = stored[i];
    if (are_safe(names, layout_.grid)) return names;
  }
  if (!stored.empty()) tell(name() + ": the stored file names are not safe to use; the views get the default names");
  return default_names(layout_);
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

void GfcFile::check_colours() const {
  if (const auto yuv = yuv_format_of(decoder_.description()); yuv && !can_convert_matrix(yuv->matrix)) {
    throw Failure(name(), "YUV with H.273 matrix ", yuv->matrix, " cannot be turned into RGB; decode it with FFmpeg");
  }
}

void GfcFile::decode(const std::vector<uint32_t>& positions, const Receive& receive) {
  const ReceiveRows gather = [&](uint32_t position, Rows rows) { receive(position, std::move(rows).gather()); };
  decode_rows(positions, receive ? gather : nullptr, nullptr);
}

void GfcFile::decode_rows(const std::vector<uint32_t>& positions, const ReceiveRows& receive,
                          const ReceiveRows& receive_depth) {
  const gfcpp::DescriptionRef description = decoder_.description();
  gfcpp::PushView push;
  if (receive) {
    check_colours();
    push = [&](uint32_t position, gfcpp::PushedView view) {
      if (!std::binary_search(positions.begin(), positions.end(), position)) return;
      receive(position, rows_of_view(description, view));
      if (receive_depth) receive_depth(position, rows_of_attached_depth(description, view));
    };
  }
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

}  // namespace cli
