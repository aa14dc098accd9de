#include "modes/predictive/enc/tile_coding.h"

#include "modes/predictive/tiles.h"
#include "unit/enc/progress.h"

namespace gfc::predictive {
namespace {

// In superblocks. A window of 64x64 then touches two tiles on average.
constexpr int kLeastChosenSide = 2;
// What moves across a tile's edge cannot be predicted, so a side is at least this many times the parallax.
constexpr int kSidePerParallax = 32;
// Each view is pulled once for as many tiles as have this many samples in all views.
constexpr int64_t kMostHeldSamples = 64 << 20;
// A picture with more pixels has tiles, so that it need never be in memory whole.
constexpr int64_t kMostUntiledPixels = 1 << 23;
constexpr int64_t kPictureSamplesPerThread = 12 << 20;
constexpr int kPulledRows = 512;

class TileCoder {
 public:
  TileCoder(const EncodeJob& job, const UnitAnalysis& analysis, double qp)
      : job_(job),
        analysis_(analysis),
        plan_(analysis.header.plan),
        grid_(job.description.format, analysis.tile_side),
        qp_(qp),
        progress_(static_cast<double>(grid_.count()), job.request.progress),
        originals_(grid_.count()),
        coded_(grid_.count()) {}

  CodedViews run() {
    const int64_t samples = int64_t{grid_.rect(0).area()} * job_.description.format.channels() * std::ssize(plan_);
    const auto batch = static_cast<int>(
        job_.request.pull_rows ? std::max<int64_t>(kPictureSamplesPerThread / samples, 1) * job_.pool.threads()
                               : std::max<int64_t>(kMostHeldSamples / samples, 1));
    for (int first = 0; first < std::ssize(coded_); first += batch) {
      const int count = std::min(batch, static_cast<int>(coded_.size()) - first);
      job_.request.pull_rows ? pull_in_bands(first, count) : pull(first, count);
      job_.pool.parallel_for(count, [&](int i) { code(first + i); });
    }
    CodedViews whole;
    for (size_t view = 0; view < plan_.size(); ++view) {
      FieldWriter fields;
      ErrorSums errors;
      for (CodedViews& tile : coded_) {
        const Bytes data = std::move(tile.segments[view]);
        &tile != &coded_.back() ? fields.sized(data) : fields.raw(data);
        errors = errors + tile.errors[view];
      }
      whole.segments.push_back(fields.finish());
      whole.errors.push_back(errors);
    }
    return whole;
  }

 private:
  void pull(int first, int count) {
    for (const int index : all_views(plan_)) {
      const Image view = job_.request.pull(plan_[index].position);
      // A tile shows too little to place its view.
      analysis_.pose_of(index, [&] { return to_plane(view, 0, analysis_.chroma_axis); });
      for (int tile = first; tile < first + count; ++tile)
        originals_[tile][plan_[index].position] = cropped(view, grid_.rect(tile));
      progress_.advance(0);
    }
  }

  void pull_in_bands(int first, int count) {
    const ImageFormat& format = job_.description.format;
    for (int tile = first; tile < first + count; ++tile) originals_[tile][0] = Image::unset(grid_.format(tile));
    const int bottom = grid_.rect(first + count - 1).bottom();
    for (int top = grid_.rect(first).y; top < bottom; top += kPulledRows) {
      const Rect rows{0, top, format.width, std::min(kPulledRows, bottom - top)};
      const Image band = job_.request.pull_rows(top, rows.height);
      for (int tile = first; tile < first + count; ++tile)
        copy_overlap(format, band.channels, rows, originals_[tile][0].channels, grid_.rect(tile));
      progress_.advance(0);
    }
  }

  // On one thread, since only the thread that leads may pull or report.
  void code(int tile) {
    const std::map<int, Image> originals = std::move(originals_[tile]);
    UnitAnalysis analysis = analysis_;
    analysis.header.description.format = grid_.format(tile);
    double done = 0;
    const EncodeRequest request{[&](int place) { return originals.at(place).clone(); },
                                [&](double share) {
                                  job_.pool.throw_if_cancelled();
                                  progress_.advance(share - std::exchange(done, share));
                                }};
    ThreadPool alone(1, nullptr, job_.pool.buffers());
    ReferenceStore store(plan_.size());
    coded_[tile] = code_views({analysis.header.description, job_.settings, request, alone}, analysis, qp_, {}, store);
  }

  const EncodeJob& job_;
  const UnitAnalysis& analysis_;
  const ViewPlan& plan_;
  TileGrid grid_;
  double qp_;
  Progress progress_;
  std::vector<std::map<int, Image>> originals_;  // For each tile, by position.
  std::vector<CodedViews> coded_;
};

}  // namespace

void choose_tiles(UnitAnalysis& analysis) {
  if (analysis.cameras) return;
  const DisparityRange range = analysis.scene->range();
  const int parallax = std::max(std::abs(range.low), std::abs(range.high)) >> kDisparityBits;
  const int side = std::clamp(ceil_div(kSidePerParallax * parallax, kSuperblock), kLeastChosenSide, kMaxTileSide);
  if (TileGrid(analysis.header.description.format, side).count() == 1) return;
  analysis.tile_side = side;
  analysis.header.tools = analysis.header.tools.with(Tool::kTiles);
}

int picture_tile_side(const ImageFormat& format, bool for_regions, bool is_screen) {
  const int64_t pixels = int64_t{format.width} * format.height;
  int side = pixels <= kMostUntiledPixels ? 0 : is_screen ? kScreenPartSuperblocks : kPartSuperblocks;
  if (for_regions) side = kPartSuperblocks / (4 * pixels <= kMostUntiledPixels ? 4 : 2);
  return side > 0 && TileGrid(format, side).count() > 1 ? side : 0;
}

Image pull_for_analysis(const EncodeJob& job, int place) {
  const ImageFormat& format = job.description.format;
  if (!job.request.pull_rows || int64_t{format.width} * format.height <= kMostUntiledPixels ||
      format.height <= kPulledRows)
    return job.request.pull(place);
  constexpr int kStrips = 8;
  constexpr int kStripRows = kPulledRows / kStrips;
  ImageFormat strips = format;
  strips.height = kPulledRows;
  Image image = Image::unset(strips);
  for (int i = 0; i < kStrips; ++i) {
    const int top = ((2 * i + 1) * (format.height / kStrips) - kStripRows) / 4 * 2;
    copy_overlap(strips, job.request.pull_rows(top, kStripRows).channels, {0, i * kStripRows, format.width, kStripRows},
                 image.channels, {0, 0, format.width, kPulledRows});
  }
  return image;
}

CodedViews code_tiles(const EncodeJob& job, const UnitAnalysis& analysis, double qp) {
  return TileCoder(job, analysis, qp).run();
}

}  // namespace gfc::predictive
