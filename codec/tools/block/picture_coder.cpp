#include "tools/block/picture_coder.h"

#include "entropy/initial_model.h"
#include "tools/block/deblock.h"
#include "tools/block/diffusion.h"
#include "tools/block/screen.h"
#include "tools/block/wavefront.h"

namespace gfc {
namespace {

// Parts are as even as whole superblocks allow, and lie at the same places in every plane.
int parts_along(int side, int part_side) { return ceil_div(side, part_side * kSuperblock); }

int part_start(int index, int parts, int side, int shift) {
  const int64_t superblocks = ceil_div(side, kSuperblock << shift);
  return static_cast<int>(index * superblocks / parts) * kSuperblock;
}

Rect part_rect(const ImageFormat& format, int part_side, int channel, int index) {
  const int columns = parts_along(format.width, part_side);
  const int rows = parts_along(format.height, part_side);
  const auto x = [&](int column) { return part_start(column, columns, format.width, format.shift_x(channel)); };
  const auto y = [&](int row) { return part_start(row, rows, format.height, format.shift_y(channel)); };
  const int column = index % columns;
  const int row = index / columns;
  return Rect{x(column), y(row), x(column + 1) - x(column), y(row + 1) - y(row)}.clipped_to(
      plane_bounds(format, channel));
}

// A processor does not foresee that a superblock's many short rows will be needed.
void fetch_ahead(const PlaneState& plane, int x, int top, int bottom) {
  const auto fetch = [](const auto& from, int column, int first, int end) {
    constexpr int kLine = 64;
    for (int y = first; y < end; ++y) {
      const auto* bytes = reinterpret_cast<const char*>(from[y] + column);
      __builtin_prefetch(bytes, 0, 2);
      __builtin_prefetch(bytes + kLine, 0, 2);
    }
  };
  fetch(plane.samples, x, top, bottom);
  fetch(plane.cells, x / kCell, top / kCell, bottom / kCell);
  if (!plane.block_predictions.empty()) fetch(plane.block_predictions, x, top, bottom);
  if (plane.prediction != nullptr) return;
  for (int g = 0; g < plane.guide_count; ++g) fetch(*plane.guides[g].samples, x, top, bottom);
  if (plane.hints != nullptr && plane.hint_shift_x + plane.hint_shift_y == 0)
    fetch(*plane.hints, x / kCell, top / kCell, bottom / kCell);
}

}  // namespace

bool sends_part_side(const ImageFormat& format, const CodedPicture* parent) {
  return parent == nullptr && part_count(format, kLeastPartSide) > 1;
}

int64_t part_count(const ImageFormat& format, int part_side) {
  return int64_t{parts_along(format.width, part_side)} * parts_along(format.height, part_side);
}

PictureCoder::PictureCoder(const ImageFormat& format, ToolFlags tools, const CodedPicture* parent, PartLayout layout,
                           ThreadPool& pool)
    : format_(format), tools_(tools), parent_(parent), lanes_(layout.lanes), pool_(pool) {
  result_.part_side = layout.side;
  result_.models = parent != nullptr ? parent->models
                                     : std::vector(stream_count(format, layout),
                                                   *(is_learned() ? make_learned_model() : make_initial_model()));
  // Guides point into the planes.
  result_.planes.reserve(format.channels());
}

void PictureCoder::set_prediction(const Picture* prediction, const SharedGraphs* shared_graphs) {
  prediction_ = prediction;
  shared_graphs_ = shared_graphs;
}

// The plane before, or the parent's luma; a step keeps the offset that it had in the parent.
PlaneHeader PictureCoder::expected_header() const {
  const int c = channel();
  if (c == 0) return parent_ != nullptr ? parent_->headers[0] : PlaneHeader{};
  PlaneHeader header = result_.headers[c - 1];
  if (parent_ != nullptr) {
    header.step_code = std::clamp(header.step_code + parent_->headers[c].step_code - parent_->headers[c - 1].step_code,
                                  0, kMaxStepCode);
  }
  return header;
}

const SamplePlane& PictureCoder::luma_guide() {
  if (format_.chroma_shift_x + format_.chroma_shift_y == 0) return result_.planes[0];
  if (small_luma_.empty()) small_luma_ = subsample(result_.planes[0], format_);
  return small_luma_;
}

PlaneState& PictureCoder::start_plane(const PlaneHeader& header) {
  const int c = channel();
  earlier_marks_ = std::move(plane_.marks);
  plane_ = {};
  plane_.tools = tools_;
  plane_.is_learned = is_learned();
  plane_.header = header;
  plane_.samples = blank_plane(format_, c, pool_.buffers());
  const Rect bounds = plane_.samples.bounds();
  plane_.cells = Plane<Cell>::unset(bounds.width / kCell, bounds.height / kCell, 0, pool_.buffers());
  plane_.cells.fill(plane_.cells.bounds(), {});
  if (tools_.has(Tool::kFineSteps) && c == 0 && prediction_ == nullptr) --plane_.step_shift;
  plane_.step_codes = {ceil_div(bounds.width, 1 << plane_.step_shift), ceil_div(bounds.height, 1 << plane_.step_shift)};
  plane_.step_codes.fill(plane_.step_codes.bounds(), header.step_code);
  if (header.flat) plane_.samples.fill(bounds, static_cast<Sample>(header.flat_value));

  const auto predicted = [&](int plane) { return prediction_ != nullptr ? &(*prediction_)[plane] : nullptr; };
  plane_.prediction = predicted(c);
  if (c == 0) {
    plane_.hints = parent_ != nullptr ? &parent_->luma_cells : nullptr;
    plane_.shared_graphs = shared_graphs_;
  }
  if (tools_.has(Tool::kScreen) && parent_ == nullptr) plane_.marks = {plane_.cells.width(), plane_.cells.height()};
  if (is_learned() && !format_.is_chroma(c)) plane_.block_predictions = blank_plane(format_, c, pool_.buffers());
  if (!format_.is_chroma(c)) return plane_;

  plane_.hint_marks = &earlier_marks_;
  plane_.guide_count = c;
  plane_.guides[0] = {&luma_guide(), predicted(0)};
  if (format_.chroma_shift_x + format_.chroma_shift_y > 0 && prediction_ != nullptr) {
    if (c == 1) small_luma_prediction_ = subsample(*predicted(0), format_);
    plane_.guides[0].prediction = &small_luma_prediction_;
  }
  if (luma_blur_ > 0) {
    if (blurred_luma_.empty()) blurred_luma_ = blur_luma(luma_guide(), luma_blur_, pool_.buffers());
    plane_.guides[0].samples = &blurred_luma_;
  }
  if (c == 1) {
    plane_.hints = &result_.luma_cells;
    plane_.hint_shift_x = format_.chroma_shift_x;
    plane_.hint_shift_y = format_.chroma_shift_y;
  } else {
    plane_.guides[1] = {&result_.planes[1], predicted(1)};
    plane_.hints = &first_chroma_cells_;
  }
  return plane_;
}

void PictureCoder::code_streams(const std::function<SuperblockCoder(int, const Rect&)>& open_stream) {
  pool_.parallel_for(static_cast<int>(result_.models.size()) / lanes_, [&](int index) {
    const Rect rect = part_rect(format_, result_.part_side, channel(), index);
    std::vector<SuperblockCoder> coders;
    coders.reserve(lanes_);
    for (int lane = 0; lane < lanes_; ++lane) coders.push_back(open_stream(index * lanes_ + lane, rect));
    std::vector<BasisCache> bases(lanes_);
    RecentMarks recent;
    const Size grid{ceil_div(rect.width, kSuperblock), ceil_div(rect.height, kSuperblock)};
    run_wavefront(grid.width, grid.height, lanes_, pool_, [&](int column, int row) {
      const int lane = row % lanes_;
      // The row below may be under way, and must stay unknown.
      const Rect known{rect.x, rect.y, rect.width, std::min((row + 1) * kSuperblock, rect.height)};
      const Rect superblock{rect.x + column * kSuperblock, rect.y + row * kSuperblock, kSuperblock, kSuperblock};
      if (column + 1 < grid.width) fetch_ahead(plane_, superblock.x + kSuperblock, superblock.y, known.bottom());
      coders[lane](
          {plane_, known, result_.models[index * lanes_ + lane], bases[lane], plane_.marks.empty() ? nullptr : &recent},
          superblock);
      bases[lane].trim();
    });
  });
}

void PictureCoder::deblock_plane() {
  if (plane_.header.deblock && !plane_.header.flat) deblock(plane_, pool_);
  plane_.samples.extend_edges();
}

SamplePlane PictureCoder::diffusion() const {
  return diffusion_changes(plane_, DiffusionNetwork::of(plane_.is_chroma() != 0), pool_);
}

void PictureCoder::diffuse_plane(const SamplePlane& changes, int strength) {
  SamplePlane& samples = plane_.samples;
  for_each_change(changes, samples, pool_, [&](int y, ConstSamples rows) {
    network_kernels().add_changes(rows, strength, samples.at(0, y), {samples.width(), kCell});
  });
  samples.extend_edges();
}

void PictureCoder::end_plane(const LoopFilter& filter) {
  if (!filter.filters.empty()) {
    apply_loop_filter(plane_, filter, pool_);
    plane_.samples.extend_edges();
  }
  if (channel() == 0) result_.luma_cells = std::move(plane_.cells);
  if (channel() == 1) first_chroma_cells_ = std::move(plane_.cells);
  result_.headers.push_back(plane_.header);
  result_.planes.push_back(std::move(plane_.samples));
}

CodedPicture PictureCoder::finish() {
  // The learned model knows nothing of views that have references.
  if (is_learned()) result_.models.assign(result_.models.size() / lanes_, *make_initial_model());
  return std::move(result_);
}

}  // namespace gfc
