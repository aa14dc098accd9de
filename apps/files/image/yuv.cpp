#include "image/yuv.h"

#include <algorithm>
#include <array>
#include <optional>

namespace gfcapps::files {
namespace {

// Code points of ITU-T H.273.
enum MatrixCode { kGbr = 0, kBt709, kUnspecified, kFcc = 4, kBt470, kBt601, kSmpte240, kYcgco, kBt2020 };
constexpr int kFullRange = 2;

// Rows give R, G and B from Y, Cb and Cr.
using Matrix = std::array<std::array<float, 3>, 3>;

Matrix from_luma_weights(float red, float blue) {
  const float green = 1 - red - blue;
  return {{{1, 0, 2 * (1 - red)},
           {1, -2 * blue * (1 - blue) / green, -2 * red * (1 - red) / green},
           {1, 2 * (1 - blue), 0}}};
}

std::optional<Matrix> matrix_for(int code) {
  switch (code) {
    case kGbr:
      return Matrix{{{0, 0, 1}, {1, 0, 0}, {0, 1, 0}}};
    case kBt709:
      return from_luma_weights(0.2126F, 0.0722F);
    case kFcc:
      return from_luma_weights(0.30F, 0.11F);
    case kUnspecified:
    case kBt470:
    case kBt601:
      return from_luma_weights(0.299F, 0.114F);
    case kSmpte240:
      return from_luma_weights(0.212F, 0.087F);
    case kYcgco:
      return Matrix{{{1, -1, 1}, {1, 1, 0}, {1, -1, -1}}};
    case kBt2020:
      return from_luma_weights(0.2627F, 0.0593F);
    default:
      return std::nullopt;
  }
}

// Maps a stored value to full range, with chroma centred on 0.
struct Levels {
  float zero;
  float gain;
  float operator()(float value) const { return (value - zero) * gain; }
};

// The two chroma samples around a luma sample, on one axis.
struct Taps {
  int first;
  int second;
  float weight;  // Of the second.
};

// `siting` is where the first chroma sample lies, in luma samples.
Taps taps_at(int luma, int shift, float siting, int chroma_size) {
  if (shift == 0) return {luma, luma, 0};
  const double position = std::clamp((static_cast<double>(luma) - siting) / 2, 0.0, chroma_size - 1.0);
  const int first = static_cast<int>(position);
  return {first, std::min(first + 1, chroma_size - 1), static_cast<float>(position - first)};
}

float interpolate(const std::vector<uint16_t>& plane, size_t width, const Taps& x, const Taps& y) {
  const auto along_row = [&](int row) {
    const uint16_t* samples = &plane[row * width];
    return samples[x.first] + x.weight * (samples[x.second] - samples[x.first]);
  };
  const float upper = along_row(y.first);
  return upper + y.weight * (along_row(y.second) - upper);
}

}  // namespace

bool can_convert_matrix(int matrix) { return matrix_for(matrix).has_value(); }

void convert_to_rgb(const YuvFormat& yuv, const std::vector<uint16_t>& cb, const std::vector<uint16_t>& cr,
                    Raster& raster, bool is_x_odd, bool is_y_odd) {
  const PictureFormat& format = raster.format();
  const Matrix matrix = matrix_for(yuv.matrix).value();
  const auto peak = static_cast<float>(format.max_value);
  const float unit = (peak + 1) / 256;
  const bool is_full = yuv.range == kFullRange;
  const Levels luma = is_full ? Levels{0, 1} : Levels{16 * unit, peak / (219 * unit)};
  // H.273 gives the chroma of GBR and YCgCo the gain of luma.
  const float chroma_gain = is_full || yuv.matrix == kYcgco ? luma.gain : peak / (224 * unit);
  const Levels chroma = yuv.matrix == kGbr ? luma : Levels{128 * unit, chroma_gain};

  const int location = yuv.chroma_position == 0 ? 1 : yuv.chroma_position - 1;
  const float siting_x = location % 2 == 0 ? 0 : 0.5F;
  const float siting_y = location < 2 ? 0.5F : location < 4 ? 0 : 1;
  const int left = is_x_odd ? yuv.shift_x : 0;
  const int top = is_y_odd ? yuv.shift_y : 0;
  const int chroma_width = yuv.chroma_width(left + format.width);
  std::vector<Taps> columns(format.width);
  for (int x = 0; x < format.width; ++x) columns[x] = taps_at(left + x, yuv.shift_x, siting_x, chroma_width);

  std::vector<uint16_t> samples(format.row_samples());
  for (int y = 0; y < format.height; ++y) {
    const Taps row = taps_at(top + y, yuv.shift_y, siting_y, yuv.chroma_height(top + format.height));
    uint16_t* pixel = samples.data();
    raster.get_row(y, format.max_value, pixel);
    for (const Taps& column : columns) {
      const float in[] = {luma(pixel[0]), chroma(interpolate(cb, chroma_width, column, row)),
                          chroma(interpolate(cr, chroma_width, column, row))};
      for (int c = 0; c < 3; ++c) {
        const float value = matrix[c][0] * in[0] + matrix[c][1] * in[1] + matrix[c][2] * in[2];
        pixel[c] = static_cast<uint16_t>(std::clamp(value + 0.5F, 0.0F, peak));
      }
      pixel += format.channels();
    }
    raster.set_row(y, samples.data());
  }
}

}  // namespace gfcapps::files
