#include "tools/block/enc/colour_analysis.h"

#include <cmath>

#include "base/quality.h"
#include "kernels/enc/search_kernels.h"

namespace gfc {
namespace {

using Triple = std::array<float, 3>;

constexpr float kRedShare = 0.2126F;
constexpr float kBlueShare = 0.0722F;
constexpr float kGreenShare = 1 - kRedShare - kBlueShare;
constexpr float kCbScale = 0.5F / (1 - kBlueShare);
constexpr float kCrScale = 0.5F / (1 - kRedShare);
constexpr float kToYcbcr[3][3] = {{kRedShare, kGreenShare, kBlueShare},
                                  {-kRedShare * kCbScale, -kGreenShare* kCbScale, 0.5F},
                                  {0.5F, -kGreenShare* kCrScale, -kBlueShare* kCrScale}};

Triple ycbcr_at(const Image& image, int x, int y) {
  Triple result{};
  for (int i = 0; i < 3; ++i) {
    for (int c = 0; c < 3; ++c) result[i] += kToYcbcr[i][c] * static_cast<float>(image.channels[c][y][x]);
  }
  return result;
}

bool is_mixed(const ImageFormat& format, int channel) { return format.colour_model == GFC_RGB && channel < 3; }

// The rows that a plane is made from: the three colours, or its own channel three times.
Triples<const uint16_t> rows_for(const Image& image, int channel, int y) {
  const auto row = [&](int c) { return image.channels[is_mixed(image.format, channel) ? c : channel][y]; };
  return {row(0), row(1), row(2)};
}

// See SearchKernels::mix_channels.
std::array<float, 4> mixing_weights(const ImageFormat& format, int channel, const ChromaAxis& axis) {
  const float scale = 2.0F * kSampleLimit / static_cast<float>(format.max_value);
  if (!is_mixed(format, channel)) return {scale, 0, 0, -kSampleLimit};
  if (channel == 0) return {scale * kRedShare, scale * kGreenShare, scale * kBlueShare, -kSampleLimit};
  const float norm = scale * (1 << kChromaAxisBits) / static_cast<float>(axis.cb * axis.cb + axis.cr * axis.cr);
  const float from_cb = norm * static_cast<float>(channel == 1 ? axis.cb : -axis.cr);
  const float from_cr = norm * static_cast<float>(channel == 1 ? axis.cr : axis.cb);
  std::array<float, 4> weights{};
  for (int c = 0; c < 3; ++c) weights[c] = from_cb * kToYcbcr[1][c] + from_cr * kToYcbcr[2][c];
  return weights;
}

}  // namespace

ChromaAxis choose_chroma_axis(const Image& image) {
  if (image.format.colour_model != GFC_RGB) return {};
  // Differences count by direction more than by size, so that a few saturated edges don't outvote the rest.
  constexpr int kGap = 3;
  const double floor = std::pow(image.format.max_value * 4.0 / 255, 2);
  const int stride = std::max(2, static_cast<int>(std::sqrt(image.format.width / 200.0 * image.format.height / 200.0)));
  double along = 0;
  double slant = 0;
  for (int y = 0; y + kGap < image.format.height; y += stride) {
    for (int x = 0; x + kGap < image.format.width; x += stride) {
      const Triple here = ycbcr_at(image, x, y);
      for (const Triple& there : {ycbcr_at(image, x + kGap, y), ycbcr_at(image, x, y + kGap)}) {
        const double cb = there[1] - here[1];
        const double cr = there[2] - here[2];
        const double weight = 1 / (floor + cb * cb + cr * cr);
        along += weight * (cb * cb - cr * cr);
        slant += weight * 2 * cb * cr;
      }
    }
  }
  // Pure green and magenta lie 0.596 from grey, and a plane reaches 0.5.
  constexpr double kLength = 1.21 * (1 << kChromaAxisBits);
  const double angle = std::atan2(slant, along) / 2;
  return {static_cast<int>(std::lround(kLength * std::cos(angle))),
          static_cast<int>(std::lround(kLength * std::sin(angle)))};
}

double chroma_gain(const ChromaAxis& axis) { return std::hypot(axis.cb, axis.cr) / (1 << kChromaAxisBits); }

SamplePlane to_plane(const Image& image, int channel, const ChromaAxis& axis, BufferPool* pool) {
  const std::array<float, 4> weights = mixing_weights(image.format, channel, axis);
  const Rect bounds = image.channels[channel].bounds();
  SamplePlane plane = blank_plane(image.format, channel, pool);
  for (int y = 0; y < bounds.height; ++y)
    search_kernels().mix_channels(rows_for(image, channel, y), weights.data(), plane[y], bounds.width);
  plane.extend_edges(bounds.width, bounds.height);
  return plane;
}

Picture to_picture(const Image& image, const ChromaAxis& axis, BufferPool* pool) {
  Picture picture(image.format.channels());
  for (int c = 0; c < image.format.channels(); ++c) picture[c] = to_plane(image, c, axis, pool);
  return picture;
}

void ErrorSums::add(const Image& original, int top, const Image& decoded) {
  const ImageFormat& format = original.format;
  for (int c = 0; c < (format.colour_model == GFC_YUV ? 3 : 1); ++c) {
    float own[3][3] = {};
    own[c][0] = 1;
    const Rect bounds = decoded.channels[c].bounds();
    for (int y = 0; y < bounds.height; ++y) {
      search_kernels().add_mixed_squares(rows_for(original, c, (top >> format.shift_y(c)) + y), rows_for(decoded, c, y),
                                         is_mixed(format, c) ? kToYcbcr : own, squares.data(), bounds.width);
    }
  }
}

double ErrorSums::psnr(const ImageFormat& format) const {
  std::array<double, 3> channels{};
  for (int c = 0; c < format.colour_channels(); ++c)
    channels[c] =
        psnr_of(squares[c], std::pow(format.max_value, 2) * format.channel_width(c) * format.channel_height(c));
  return mean_psnr(std::span(channels).first(format.colour_channels()));
}

double weighted_psnr(const Image& original, const Image& decoded) {
  ErrorSums sums;
  sums.add(original, 0, decoded);
  return sums.psnr(original.format);
}

}  // namespace gfc
