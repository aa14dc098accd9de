#include "tools/block/colour.h"

#include "kernels/kernels.h"

namespace gfc {
namespace {

// Fills the image from row `top` on, for a band's height or to its end.
void write_band(const Picture& picture, const ChromaAxis& axis, int band, Image& image, int top) {
  constexpr int kFromChroma[3][2] = {{0, kCrToRed}, {kCbToGreen, kCrToGreen}, {kCbToBlue, 0}};
  const ImageFormat& format = image.format;
  const auto scale = static_cast<uint32_t>(round_div(int64_t{format.max_value} << 16, int64_t{2} * kSampleLimit));
  std::vector<Sample> row(format.width);
  for (int c = 0; c < format.channels(); ++c) {
    Plane<uint16_t>& out = image.channels[c];
    const int first = top >> format.shift_y(c);
    const int end = std::min(first + (kImageBand >> format.shift_y(c)), out.height());
    for (int to = first, y = (band * kImageBand) >> format.shift_y(c); to < end; ++to, ++y) {
      const Sample* in = picture[c][y];
      if (format.colour_model == GFC_RGB && c < 3) {
        const auto [from_cb, from_cr] = kFromChroma[c];
        const int weights[2] = {round_shift(from_cb * axis.cb + from_cr * axis.cr, kChromaAxisBits),
                                round_shift(from_cr * axis.cb - from_cb * axis.cr, kChromaAxisBits)};
        kernels().mix_chroma(picture[0][y], picture[1][y], picture[2][y], weights, row.data(), out.width());
        in = row.data();
      }
      kernels().scale_out(in, scale, out[to], out.width());
    }
  }
}

}  // namespace

Rect plane_bounds(const ImageFormat& format, int channel) {
  return {0, 0, round_up(format.width, kCell << format.chroma_shift_x) >> format.shift_x(channel),
          round_up(format.height, kCell << format.chroma_shift_y) >> format.shift_y(channel)};
}

SamplePlane blank_plane(const ImageFormat& format, int channel, BufferPool* pool) {
  const Rect bounds = plane_bounds(format, channel);
  return SamplePlane::unset(bounds.width, bounds.height, kMargin, pool);
}

Image to_image(const Picture& picture, const ImageFormat& format, const ChromaAxis& axis, ThreadPool& pool) {
  Image image = Image::unset(format, pool.buffers());
  pool.parallel_for(band_count(format), [&](int band) { write_band(picture, axis, band, image, band * kImageBand); });
  return image;
}

Image to_band(const Picture& picture, const ImageFormat& format, const ChromaAxis& axis, int band) {
  ImageFormat part = format;
  part.height = std::min(format.height - band * kImageBand, kImageBand);
  Image image = Image::unset(part);
  write_band(picture, axis, band, image, 0);
  return image;
}

SamplePlane subsample(const SamplePlane& luma, const ImageFormat& format) {
  const int sx = format.chroma_shift_x;
  const int sy = format.chroma_shift_y;
  SamplePlane out = blank_plane(format, 1);
  for (int y = 0; y < out.height(); ++y) {
    for (int x = 0; x < out.width(); ++x) {
      const ConstSamples in = luma.at(x << sx, y << sy);
      out[y][x] = static_cast<Sample>(round_shift(in[0][0] + in[0][sx] + in[sy][0] + in[sy][sx], 2));
    }
  }
  out.extend_edges();
  return out;
}

}  // namespace gfc
