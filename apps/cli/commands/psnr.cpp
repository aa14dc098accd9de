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
template <class Sample>
void add_errors(const std::vector<Sample>& a, const std::vector<Sample>& b, const PictureFormat& format,
                double* squared) {
  const auto error = [&](size_t i) { return a[i] - b[i]; };
  for (size_t i = 0; i < a.size(); i += format.channels()) {
    if (format.colours == 1) {
      squared[0] += square(error(i));
      continue;
    }
    // Written around green, so that an error common to all three leaves the chroma exact.
    const auto green = error(i + 1);
    const double luma = green + kRed * (error(i) - green) + kBlue * (error(i + 2) - green);
    squared[0] += square(luma);
    squared[1] += square((error(i + 2) - luma) * (0.5 / (1 - kBlue)));
    squared[2] += square((error(i) - luma) * (0.5 / (1 - kRed)));
  }
}

void set_psnr(Difference& result, double* squared, const PictureFormat& format, int peak) {
  for (int channel = 0; channel < format.colours; ++channel) {
    squared[channel] /= static_cast<double>(format.pixels());
    result.channel_psnr.push_back(gfc_psnr(&squared[channel], 1, peak));
  }
  result.psnr = gfc_psnr(squared, format.colours, peak);
}

Difference difference_of_values(gfcpp::Image& a, gfcpp::Image& b) {
  const PictureFormat format = format_of(a.describe());
  const PictureFormat other = format_of(b.describe());
  Difference result;
  double squared[3] = {};
  double lowest = INFINITY;
  double highest = -INFINITY;
  for (int y = 0; y < format.height; ++y) {
    std::vector<double> first = values_of_row(format, static_cast<const uint8_t*>(a.samples()) + y * format.row_size());
    std::vector<double> second = values_of_row(other, static_cast<const uint8_t*>(b.samples()) + y * other.row_size());
    for (size_t i = 0; i < first.size(); ++i) {
      if (std::isfinite(first[i]) && std::isfinite(second[i])) {
        lowest = std::min(lowest, first[i]);
        highest = std::max(highest, first[i]);
        result.largest_error = std::max(result.largest_error, std::abs(first[i] - second[i]));
        continue;
      }
      if (first[i] != second[i] && !(std::isnan(first[i]) && std::isnan(second[i]))) result.largest_error = INFINITY;
      first[i] = second[i] = 0;
    }
    add_errors(first, second, format, squared);
  }
  for (double& sum : squared) sum /= highest > lowest ? square(highest - lowest) : 1;
  set_psnr(result, squared, format, 1);
  return result;
}

}  // namespace

Difference measure_difference(gfcpp::Image& a, gfcpp::Image& b) {
  const PictureFormat format = format_of(a.describe());
  if (format.is_typed() || format_of(b.describe()).is_typed()) return difference_of_values(a, b);
  std::vector<uint16_t> first(format.row_samples());
  std::vector<uint16_t> second(format.row_samples());
  Difference result;
  double squared[3] = {};
  for (int y = 0; y < format.height; ++y) {
    a.get_row(y, format.max_value, first.data());
    b.get_row(y, format.max_value, second.data());
    add_errors(first, second, format, squared);
    int largest = 0;
    for (size_t i = 0; i < first.size(); ++i) largest = std::max(largest, std::abs(first[i] - second[i]));
    result.largest_error = std::max<double>(result.largest_error, largest);
  }
  set_psnr(result, squared, format, format.max_value);
  return result;
}

}  // namespace gfcapps::cli
