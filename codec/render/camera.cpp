// The plane of focus is parallel to the views, so each view is shifted as a whole and the picture is their weighted
// sum.
#include "render/camera.h"

#include "render/kernels.h"
#include "render/lens.h"

namespace gfc::render {
namespace {

// The rows that are summed at once. Their sums stay in the cache while the views pass through.
constexpr int kStripRows = 32;

struct Shift {
  // Further than the size of a view, every shift gives its edge.
  Shift(double pixels, int size) {
    const double held = std::clamp(pixels, -1.0 * size, 1.0 * size);
    whole = static_cast<int>(std::floor(held));
    fraction = static_cast<float>(held - whole);
  }

  int whole;
  float fraction;
};

struct ShiftedView {
  int position;
  float weight;
  Shift across;
  Shift down;
};

std::vector<ShiftedView> shifted_views(const LightField& field, const Camera& camera) {
  const Grid& grid = field.description.grid;
  std::vector<Tap> taps;
  find_taps(grid, camera.slab, std::clamp(camera.u, 0.0, grid.columns - 1.0),
            std::clamp(camera.v, 0.0, grid.rows - 1.0), camera.aperture, taps);
  std::vector<ShiftedView> views;
  views.reserve(taps.size());
  for (const Tap& tap : taps) {
    const auto shift = [&](int axis, int size) {
      return Shift(camera.focus * (tap.columns * field.baselines[axis] + tap.rows * field.baselines[2 + axis]), size);
    };
    views.push_back({tap.position, static_cast<float>(tap.weight), shift(0, field.description.format.width),
                     shift(1, field.description.format.height)});
  }
  return views;
}

// Sums start as the background, and a view adds how it differs from that, so it can pass over most of its own.
class Strip {
 public:
  Strip(const LightField& field, int slab, int rows)
      : format_(field.description.format),
        layout_{format_.channels(), packed::sample_size(format_), field.weights_by_alpha},
        pixel_size_(packed::pixel_size(format_)),
        stride_(static_cast<size_t>(round_up(format_.width, kPixelGroup)) * layout_.channels),
        has_background_(field.backgrounds[slab].has_value()),
        storage_((rows + 2) * stride_ + kPixelGroup),
        resolved_(stride_) {
    void* start = storage_.data();
    size_t space = storage_.size() * sizeof(float);
    base_ = static_cast<float*>(std::align(kPixelGroup * sizeof(float), 1, start, space));
    previous_ = base_ + stride_;
    sums_ = previous_ + stride_;
    // A line may begin a pixel into a block, and end a pixel before the end of one.
    for (Bytes& line : lines_) line.resize(stride_ * layout_.sample_size + 3 * pixel_size_ + packed::kSlack);
    const packed::Background& background = field.backgrounds[slab];
    if (!background) return;
    const size_t count = stride_ / layout_.channels;
    packed::store_pixel(format_, *background, lines_[0].data());
    repeat_pixel(lines_[0].data(), lines_[0].data(), count + 1);
    kernels().blend_row({lines_[0].data(), count, 0, nullptr, base_, 0, 0, sums_}, layout_);
  }

  void start(packed::Span rows) {
    rows_ = rows;
    for (int y = 0; y < rows.size(); ++y) std::copy_n(base_, stride_, sums_ + y * stride_);
  }

  template <class View>
  void add(const View& view, const ShiftedView& shifted) {
    const auto row_at = [&](int y) { return std::clamp(y + shifted.down.whole, 0, format_.height - 1); };
    const packed::Span columns =
        changed_columns(view.object_columns(row_at(rows_.first), row_at(rows_.end) + 1), shifted.across.whole);
    if (columns.size() <= 0) return;
    const size_t offset = static_cast<size_t>(columns.first) * layout_.channels;
    RowBlend blend{nullptr,
                   static_cast<size_t>(columns.size()),
                   shifted.across.fraction,
                   has_background_ ? base_ : nullptr,
                   previous_,
                   0,
                   0,
                   sums_ + offset};
    int held_pair = -1;
    size_t lead = 0;
    // The first row has no weight: it only becomes the previous one.
    for (int y = rows_.first; y <= rows_.end; ++y) {
      const int pair = row_at(y) / 2;
      if (std::exchange(held_pair, pair) != pair)
        lead = read_lines(view, pair, columns.first + shifted.across.whole, columns.size() + 1);
      blend.pixels = &lines_[row_at(y) % 2][lead];
      kernels().blend_row(blend, layout_);
      blend.sums = sums_ + (y - rows_.first) * stride_ + offset;
      blend.previous_weight = shifted.weight * (1 - shifted.down.fraction);
      blend.weight = shifted.weight * shifted.down.fraction;
    }
  }

  // Returns the end of what it wrote.
  uint16_t* finish(uint16_t* samples) {
    for (int y = 0; y < rows_.size(); ++y) {
      kernels().resolve(sums_ + y * stride_, stride_ / layout_.channels, layout_, format_.max_value, resolved_.data());
      samples = std::copy_n(resolved_.data(), format_.width * layout_.channels, samples);
    }
    return samples;
  }

 private:
  void repeat_pixel(const uint8_t* pixel, uint8_t* to, size_t count) const {
    if (count > 0) std::memmove(to, pixel, pixel_size_);
    for (size_t done = 1; done < count; done *= 2)
      std::memcpy(to + done * pixel_size_, to, std::min(done, count - done) * pixel_size_);
  }

  // Those of the picture that take from these columns of a view, whose edges repeat. In whole groups.
  packed::Span changed_columns(packed::Span object, int shift) const {
    if (object.size() <= 0) return {};
    const int first = object.first == 0 ? 0 : std::clamp(object.first - shift - 1, 0, format_.width);
    const int end = object.end >= format_.width ? format_.width : std::clamp(object.end - shift, 0, format_.width);
    return {first / kPixelGroup * kPixelGroup, round_up(end, kPixelGroup)};
  }

  // Reads `count` pixels from column `x` on, of a pair of rows. Returns where they begin in the lines.
  template <class View>
  size_t read_lines(const View& view, int pair, int x, int count) {
    const int first = std::clamp(x, 0, format_.width - 1);
    const int inside = std::clamp(x + count - 1, 0, format_.width - 1) + 1 - first;
    const size_t before = std::clamp(first - x, 0, count - 1);
    const size_t lead = first % 2 * pixel_size_;
    const size_t start = before * pixel_size_;
    view.read_blocks(first / 2, pair, ceil_div(first % 2 + inside, 2), &lines_[0][start], &lines_[1][start]);
    for (Bytes& line : lines_) {
      uint8_t* end = &line[lead + start + inside * pixel_size_];
      repeat_pixel(&line[lead + start], &line[lead], before);
      repeat_pixel(end - pixel_size_, end, count - before - inside);
    }
    return lead;
  }

  const ImageFormat& format_;
  PixelLayout layout_;
  size_t pixel_size_;
  size_t stride_;  // Of the rows of floats.
  bool has_background_;
  std::vector<float> storage_;
  float* base_;
  float* previous_;
  float* sums_;
  std::array<Bytes, 2> lines_;
  std::vector<uint16_t> resolved_;
  packed::Span rows_;
};

}  // namespace

void render_rows(const LightField& field, const Camera& camera, packed::Span rows, uint16_t* samples) {
  if (rows.size() == 0) return;
  const std::vector<ShiftedView> shifted = shifted_views(field, camera);
  Strip strip(field, camera.slab, std::min(rows.size(), kStripRows));
  for (int top = rows.first; top < rows.end; top += kStripRows) {
    strip.start({top, std::min(top + kStripRows, rows.end)});
    field.with_views([&](const auto& views) {
      for (const ShiftedView& view : shifted) strip.add(views[view.position], view);
    });
    samples = strip.finish(samples);
  }
}

}  // namespace gfc::render
