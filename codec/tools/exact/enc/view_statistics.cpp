#include "tools/exact/enc/view_statistics.h"

#include <algorithm>
#include <unordered_set>
#include <utility>

#include "tools/exact/bit_model.h"

namespace gfc::exact {
namespace {

constexpr int kPatchSize = 4;

// A set of hashes that may forget.
class Sightings {
 public:
  explicit Sightings(int64_t count)
      : bits_(bit_length(static_cast<uint32_t>(std::min<int64_t>(count, 1 << 19)))), slots_(size_t{1} << bits_) {}

  bool has(uint32_t hash) const { return slots_[hash >> (32 - bits_)] == check_of(hash); }
  void add(uint32_t hash) { slots_[hash >> (32 - bits_)] = check_of(hash); }

 private:
  static uint16_t check_of(uint32_t hash) { return static_cast<uint16_t>(hash << 1 | 1); }

  int bits_;
  std::vector<uint16_t> slots_;
};

// One number for each pixel of a row, which rises by 1 with the first sample.
void colours_of_row(const Image& image, int y, std::vector<uint32_t>& colours) {
  std::ranges::fill(colours, 0);
  for (int c = image.format.channels() - 1; c >= 0; --c) {
    if (image.format.shift_x(c) + image.format.shift_y(c) > 0) continue;
    const uint16_t* row = image.channels[c][y];
    for (size_t x = 0; x < colours.size(); ++x) colours[x] = colours[x] * 0x2f0b4c47u + row[x];
  }
}

}  // namespace

Histogram histogram_of(const Plane<uint16_t>& plane, int max_value) {
  Histogram counts(max_value + 1);
  for (int y = 0; y < plane.height(); ++y) {
    for (int x = 0; x < plane.width(); ++x) ++counts[plane[y][x]];
  }
  return counts;
}

ViewStatistics statistics_of(const Image& image) {
  const int width = image.format.width;
  const int64_t area = int64_t{width} * image.format.height;
  Sightings patches(area);
  Sightings colours(area);
  std::vector<std::vector<uint32_t>> rows(kPatchSize, std::vector<uint32_t>(width));
  int64_t flat = 0;
  int64_t repeated = 0;
  int64_t known_colours = 0;
  for (int y = 0; y < image.format.height; ++y) {
    std::rotate(rows.begin(), rows.end() - 1, rows.end());
    colours_of_row(image, y, rows[0]);
    for (int x = kPatchSize - 1; x < width; ++x) {
      const uint32_t colour = rows[0][x];
      if (colour == rows[0][x - 1] && colour == rows[1][x]) {
        ++flat;
        continue;
      }
      uint32_t patch = 0;
      for (const auto& row : rows) patch = hash_of(patch, row[x] * 31 + row[x - 1], row[x - 2] * 31 + row[x - 3]);
      repeated += patches.has(patch);
      patches.add(patch);
      known_colours += colours.has(hash_of(colour, 0)) - colours.has(hash_of(colour + 1, 0));
      colours.add(hash_of(colour, 0));
    }
  }
  const auto percent = [](int64_t count, int64_t all) {
    return static_cast<int>(100 * count / std::max<int64_t>(all, 1));
  };
  return {percent(flat, area), percent(repeated, area - flat), percent(known_colours, area - flat)};
}

bool looks_like_graphics(const Image& image) {
  constexpr int kRows = 24;
  const ImageFormat& format = image.format;
  const bool has_one_channel = format.colour_model == GFC_GREY || format.chroma_shift_x + format.chroma_shift_y > 0;
  const size_t few_colours = has_one_channel ? 16 : 256;
  std::vector<uint32_t> above(format.width);
  std::vector<uint32_t> row(format.width);
  std::unordered_set<uint32_t> colours;
  int64_t pixels = 0;
  int64_t flat = 0;
  for (int y = 1; y < format.height; y += ceil_div(format.height, kRows)) {
    colours_of_row(image, y - 1, above);
    colours_of_row(image, y, row);
    for (int x = 1; x < format.width; ++x, ++pixels) {
      flat += row[x] == row[x - 1] && row[x] == above[x];
      if (colours.size() <= few_colours) colours.insert(row[x]);
    }
  }
  return 5 * flat >= 2 * pixels || colours.size() <= few_colours;
}

}  // namespace gfc::exact
