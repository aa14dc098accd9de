#include "tools/fast/enc/value_survey.h"

namespace gfc::fast {
namespace {

// A table pays for a map whose values fill less of their range than this. Channels of colour go together best as they
// are, so they must be sparser.
constexpr double kSparseGrey = 0.75;
constexpr double kSparseColour = 0.5;
// A value that lies this far from all others is no reading.
constexpr int kHoleGap = 16;

std::vector<uint16_t> used_values(const Image& image) {
  std::vector<uint8_t> is_used(image.format.max_value + 1);
  uint8_t* const marks = is_used.data();
  for (const Plane<uint16_t>& plane : image.channels) {
    for (int y = 0; y < plane.height(); ++y) {
      for (const uint16_t sample : std::span(plane[y], plane.width())) marks[sample] = 1;
    }
  }
  std::vector<uint16_t> values;
  for (int value = 0; value <= image.format.max_value; ++value) {
    if (marks[value] != 0) values.push_back(value);
  }
  return values;
}

// Returns -1 for none.
int hole_among(std::span<const uint16_t> values, const ImageFormat& format, bool must_keep_zero) {
  if (must_keep_zero) return 0;
  if (format.channels() > 1 || values.size() < 3) return -1;
  if (values[0] == 0 && values[1] >= kHoleGap) return 0;
  return values.back() == format.max_value && values.back() - values[values.size() - 2] >= kHoleGap ? values.back()
                                                                                                    : -1;
}

}  // namespace

std::vector<uint16_t> survey_values(const Image& image, int max_error, bool is_depth, ViewHeader& header) {
  const std::vector<uint16_t> values = used_values(image);
  const int hole = hole_among(values, image.format, is_depth && max_error > 0);
  std::vector<uint16_t> readings = values;
  std::erase(readings, hole);
  const double range = readings.empty() ? 1 : readings.back() - readings.front() + 1;
  const double share = static_cast<double>(readings.size()) / range;
  if (share >= (image.format.channels() == 1 ? kSparseGrey : kSparseColour)) {
    header.tolerance = std::min(max_error, kMaxTolerance);
    header.hole = hole;
    return {};
  }
  // Each symbol stands for as many values as the bound allows, and lies midway between the outermost.
  std::vector<uint16_t> symbols(image.format.max_value + 1);
  for (auto next = values.begin(); next != values.end();) {
    const auto is_apart = [&](int value) { return value - *next > 2 * max_error || value == hole || *next == hole; };
    const auto end = std::find_if(next + 1, values.end(), is_apart);
    if (*next == hole) header.hole = static_cast<int>(header.table.size());
    for (const uint16_t value : std::span(next, end)) symbols[value] = static_cast<uint16_t>(header.table.size());
    header.table.push_back((*next + *(end - 1)) / 2);
    next = end;
  }
  return symbols;
}

}  // namespace gfc::fast
