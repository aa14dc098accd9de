#include "picture/colour_analysis.h"

#include <cmath>

namespace gfc {
namespace {

using Triple = std::array<float, 3>;

Triple to_ycbcr(float red, float green, float blue) {
  const float luma = 0.2126F * red + 0.7152F * green + 0.0722F * blue;
  return {luma, (blue - luma) * (1 / 1.8556F), (red - luma) * (1 / 1.5748F)};
}

Triple ycbcr_at(const Image& image, int x, int y) {
  return to_ycbcr(image.channels[0][y][x], image.channels[1][y][x], image.channels[2][y][x]);
}

// The offset makes the truncation a rounding.
Sample to_sample(float centred) { return clip_sample(static_cast<int>(centred + 32768.5F) - 32768); }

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

Picture to_picture(const Image& image, const ChromaAxis& axis) {
  const ImageFormat& format = image.format;
  const float scale = 2.0F * kSampleLimit / static_cast<float>(format.max_value);
  Picture picture;
  for (int c = 0; c < format.channels(); ++c) picture.push_back(blank_plane(format, c));
  int converted = 0;
  if (format.colour_model == GFC_RGB) {
    converted = 3;
    const float norm = scale * (1 << kChromaAxisBits) / static_cast<float>(axis.cb * axis.cb + axis.cr * axis.cr);
    const float cosine = norm * static_cast<float>(axis.cb);
    const float sine = norm * static_cast<float>(axis.cr);
    for (int y = 0; y < format.height; ++y) {
      for (int x = 0; x < format.width; ++x) {
        const auto [luma, cb, cr] = ycbcr_at(image, x, y);
        picture[0][y][x] = to_sample(luma * scale - kSampleLimit);
        picture[1][y][x] = to_sample(cosine * cb + sine * cr);
        picture[2][y][x] = to_sample(cosine * cr - sine * cb);
      }
    }
  }
  for (int c = 0; c < format.channels(); ++c) {
    const Plane<uint16_t>& in = image.channels[c];
    for (int y = 0; y < in.height() && c >= converted; ++y) {
      for (int x = 0; x < in.width(); ++x)
        picture[c][y][x] = to_sample(static_cast<float>(in[y][x]) * scale - kSampleLimit);
    }
    picture[c].extend_edges(in.width(), in.height());
  }
  return picture;
}

double weighted_psnr(const Image& original, const Image& decoded) {
  const ImageFormat& format = original.format;
  const auto error = [&](int c, int x, int y) {
    return static_cast<float>(original.channels[c][y][x] - decoded.channels[c][y][x]);
  };
  std::array<double, 3> squares{};
  if (format.colour_model == GFC_RGB) {
    for (int y = 0; y < format.height; ++y) {
      for (int x = 0; x < format.width; ++x) {
        const Triple errors = to_ycbcr(error(0, x, y), error(1, x, y), error(2, x, y));
        for (int c = 0; c < 3; ++c) squares[c] += errors[c] * errors[c];
      }
    }
  } else {
    for (int c = 0; c < format.colour_channels(); ++c) {
      for (int y = 0; y < format.channel_height(c); ++y) {
        for (int x = 0; x < format.channel_width(c); ++x) squares[c] += error(c, x, y) * error(c, x, y);
      }
    }
  }
  const auto psnr = [&](int c) {
    const double peak = std::pow(format.max_value, 2) * format.channel_width(c) * format.channel_height(c);
    return -10 * std::log10(std::max(squares[c] / peak, 1e-10));
  };
  return format.colour_model == GFC_GREY ? psnr(0) : (6 * psnr(0) + psnr(1) + psnr(2)) / 8;
}

}  // namespace gfc
