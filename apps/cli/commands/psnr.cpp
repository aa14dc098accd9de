#include "commands/psnr.h"

#include <algorithm>
#include <cmath>

#include "common/description.h"

namespace gfcapps::cli {
namespace {

// BT.709.
constexpr double kRed = 0.2126;
constexpr double kBlue = 0.0722;

double square(double value) { return value * value; }

// Adds the squared errors of Y, Cb and Cr.
void add_errors(const std::vector<uint16_t>& a, const std::vector<uint16_t>& b, const PictureFormat& format,
                double* squared) {
  const auto error = [&](size_t i) { return a[i] - b[i]; };
  for (size_t i = 0; i < a.size(); i += format.channels()) {
    if (format.colours == 1) {
      squared[0] += square(error(i));
      continue;
    }
    // Written around green, so that an error common to all three leaves the chroma exact.
    const int green = error(i + 1);
    const double luma = green + kRed * (error(i) - green) + kBlue * (error(i + 2) - green);
    squared[0] += square(luma);
    squared[1] += square((error(i + 2) - luma) * (0.5 / (1 - kBlue)));
    squared[2] += square((error(i) - luma) * (0.5 / (1 - kRed)));
  }
}

}  // namespace

Difference measure_difference(const gfcpp::Image& a, const gfcpp::Image& b) {
  const PictureFormat format = format_of(a.describe());
  std::vector<uint16_t> first(format.row_samples());
  std::vector<uint16_t> second(format.row_samples());
  Difference result;
  double squared[3] = {};
  for (int y = 0; y < format.height; ++y) {
    a.get_row(y, format.max_value, first.data());
    b.get_row(y, format.max_value, second.data());
    add_errors(first, second, format, squared);
    for (size_t i = 0; i < first.size(); ++i)
      result.largest_error = std::max(result.largest_error, std::abs(first[i] - second[i]));
  }
  for (int channel = 0; channel < format.colours; ++channel) {
    squared[channel] /= static_cast<double>(format.pixels());
    result.channel_psnr.push_back(gfc_psnr(&squared[channel], 1, format.max_value));
  }
  result.psnr = gfc_psnr(squared, format.colours, format.max_value);
  return result;
}

}  // namespace gfcapps::cli
