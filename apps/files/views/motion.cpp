#include "views/motion.h"

#include <cmath>
#include <cstring>

namespace gfcapps::files {
namespace {

constexpr int kLargestSide = 1024;
constexpr int kSmallestSide = 20;
constexpr int kBlock = 12;
constexpr int kPixels = kBlock * kBlock;
constexpr int kStepsToALevel = 4;
constexpr int kLatticeSide = 12;
constexpr int kFirstReach = 6;  // At the smallest size.
constexpr int kLaterReach = 2;
constexpr int kFewestVotes = 4;

struct Point {
  Point operator+(Point other) const { return {x + other.x, y + other.y}; }

  int x = 0;
  int y = 0;
};

// A block and a margin around it. The edges of the plane repeat.
template <int Margin>
class Patch {
 public:
  Patch(const LumaPlane& plane, Point centre) {
    const int left = centre.x - kSide / 2;
    for (int y = 0; y < kSide; ++y) {
      const int16_t* row = &plane.samples[std::clamp(centre.y + y - kSide / 2, 0, plane.height - 1) * plane.width];
      if (left >= 0 && left + kSide <= plane.width) {
        std::memcpy(samples_[y], row + left, sizeof samples_[y]);
      } else {
        for (int x = 0; x < kSide; ++x) samples_[y][x] = row[std::clamp(left + x, 0, plane.width - 1)];
      }
    }
  }

  float level(int x, int y) const { return static_cast<float>(samples_[y + Margin][x + Margin]) / kStepsToALevel; }

  // All rows, as wide as a block, so that each block of them is one run for the vectoriser.
  auto strip(int x) const {
    std::array<int16_t, kSide * kBlock> rows;
    for (int y = 0; y < kSide; ++y) std::memcpy(&rows[y * kBlock], &samples_[y][x + Margin], kBlock * sizeof rows[0]);
    return rows;
  }

 private:
  static constexpr int kSide = kBlock + 2 * Margin;
  int16_t samples_[kSide][kSide];
};

// A change in brightness does not count. Never 0, so that ratios of errors mean something.
float error_between(const int16_t* a, const int16_t* b) {
  int sum = 0;
  int squares = kStepsToALevel * kStepsToALevel;
  for (int i = 0; i < kPixels; ++i) {
    const auto difference = static_cast<int16_t>(a[i] - b[i]);
    sum += difference;
    squares += difference * difference;
  }
  return static_cast<float>(int64_t{squares} * kPixels - int64_t{sum} * sum) / kPixels;
}

struct Match {
  Point shift;
  float error = INFINITY;
};

// Tries each whole shift near `guess`.
template <int Reach>
Match search(const LumaPlane& from, const LumaPlane& to, Point centre, Point guess) {
  const auto block = Patch<0>(from, centre).strip(0);
  const Patch<Reach> area(to, centre + guess);
  Match best;
  for (int across = -Reach; across <= Reach; ++across) {
    const auto strip = area.strip(across);
    for (int down = -Reach; down <= Reach; ++down) {
      const float error = error_between(&strip[(down + Reach) * kBlock], block.data());
      // Of two matches that are about as good, the nearer is more likely.
      const float weighted = error * (1 + 0.03F * (std::abs(across) + std::abs(down)));
      if (weighted < best.error) best = {guess + Point{across, down}, weighted};
    }
  }
  return best;
}

Point whole_shift(const Pyramid& from, const Pyramid& to, Point centre) {
  const auto centre_at = [&](size_t level) { return Point{centre.x >> level, centre.y >> level}; };
  size_t level = from.size() - 1;
  Match match = search<kFirstReach>(from[level], to[level], centre_at(level), {});
  while (level-- > 0) match = search<kLaterReach>(from[level], to[level], centre_at(level), match.shift + match.shift);
  // The small sizes can mislead where little moves.
  const Match near = search<kLaterReach>(from[0], to[0], centre, {});
  return near.error <= 1.2F * match.error ? near.shift : match.shift;
}

// Adds the fraction by a step of Lucas and Kanade's method, whose fit also says how certain the shift is.
std::optional<Motion::Shift> certain_shift(const LumaPlane& from, const LumaPlane& to, Point centre, Point whole) {
  const Patch<1> a(from, centre);
  const Patch<1> b(to, centre + whole);
  enum Term { kSlopeX, kSlopeY, kChange, kValue, kTerms };
  double sums[kTerms] = {};
  double products[kTerms][kTerms] = {};
  const auto mean = [&](int x, int y) { return (a.level(x, y) + b.level(x, y)) / 2; };
  for (int y = 0; y < kBlock; ++y) {
    for (int x = 0; x < kBlock; ++x) {
      const double terms[kTerms] = {(mean(x + 1, y) - mean(x - 1, y)) / 2, (mean(x, y + 1) - mean(x, y - 1)) / 2,
                                    a.level(x, y) - b.level(x, y), mean(x, y)};
      for (int i = 0; i < kTerms; ++i) {
        sums[i] += terms[i];
        for (int j = i; j < kTerms; ++j) products[i][j] += terms[i] * terms[j];
      }
    }
  }
  const auto covariance = [&](Term i, Term j) { return products[i][j] - sums[i] * sums[j] / kPixels; };
  const double xx = covariance(kSlopeX, kSlopeX);
  const double xy = covariance(kSlopeX, kSlopeY);
  const double yy = covariance(kSlopeY, kSlopeY);
  const double weakest = (xx + yy) / 2 - std::hypot((xx - yy) / 2, xy);
  if (weakest < 1) return std::nullopt;
  const double xt = covariance(kSlopeX, kChange);
  const double yt = covariance(kSlopeY, kChange);
  const double across = (yy * xt - xy * yt) / (xx * yy - xy * xy);
  const double down = (xx * yt - xy * xt) / (xx * yy - xy * xy);
  const double unexplained = std::max(covariance(kChange, kChange) - across * xt - down * yt, 0.0);
  const double uncertainty = std::sqrt(unexplained / kPixels / weakest);
  const Motion::Shift shift = {static_cast<float>(whole.x + across), static_cast<float>(whole.y + down)};
  const bool is_found = unexplained < 0.4 * covariance(kValue, kValue) && uncertainty < 0.25;
  const bool moves = std::hypot(shift[0], shift[1]) > 0.02 + 4 * uncertainty;
  return is_found && moves ? std::optional(shift) : std::nullopt;
}

LumaPlane halved(const LumaPlane& plane) {
  LumaPlane half = {plane.width / 2, plane.height / 2, {}};
  half.samples.resize(half.width * half.height);
  for (int y = 0; y < half.height; ++y) {
    const int16_t* upper = &plane.samples[2 * y * plane.width];
    const int16_t* lower = upper + plane.width;
    int16_t* row = &half.samples[y * half.width];
    for (int x = 0; x < half.width; ++x)
      row[x] = (upper[2 * x] + upper[2 * x + 1] + lower[2 * x] + lower[2 * x + 1] + 2) / 4;
  }
  return half;
}

// Samples of any range become 8 bits, by their rank among some of them.
Raster ranked(const Raster& view) {
  constexpr int kRowsSampled = 16;
  const PictureFormat& format = view.format();
  std::vector<double> sorted;
  for (int y = 0; y < format.height; y += format.height / kRowsSampled + 1)
    std::ranges::copy_if(view.reals(y), std::back_inserter(sorted), [](double value) { return std::isfinite(value); });
  std::ranges::sort(sorted);
  std::vector<double> levels;
  for (size_t i = 0; i < UINT8_MAX && !sorted.empty(); ++i)
    levels.push_back(sorted[(i + 1) * sorted.size() / (UINT8_MAX + 1)]);
  Raster result({format.width, format.height, format.colours, format.has_alpha});
  for (int y = 0; y < format.height; ++y) {
    std::ranges::transform(view.reals(y), result.row_bytes(y), [&](double value) {
      return static_cast<uint8_t>(std::ranges::lower_bound(levels, value) - levels.begin());
    });
  }
  return result;
}

}  // namespace

Pyramid pyramid_of(const Raster& view) {
  const PictureFormat& format = view.format();
  if (format.is_typed()) return pyramid_of(ranked(view));
  const int factor = (std::max(format.width, format.height) - 1) / kLargestSide + 1;
  LumaPlane luma = {format.width / factor, format.height / factor, {}};
  if (std::min(luma.width, luma.height) < kSmallestSide) return {};
  luma.samples.resize(luma.width * luma.height);
  const int green = format.colours / 2;
  const int channels = format.channels();
  const float scale = 255.0F * kStepsToALevel / 4 / format.max_value / factor / factor;
  std::vector<int> columns(luma.width * factor);
  for (int y = 0; y < luma.height; ++y) {
    std::ranges::fill(columns, 0);
    for (int line = 0; line < factor; ++line) {
      view.with_row(y * factor + line, [&columns, green, channels](const auto* pixel) {
        for (int& sum : columns) {
          sum += pixel[0] + 2 * pixel[green] + pixel[2 * green];
          pixel += channels;
        }
      });
    }
    int16_t* row = &luma.samples[y * luma.width];
    for (int x = 0; x < luma.width; ++x) {
      int64_t sum = columns[x * factor];
      for (int i = 1; i < factor; ++i) sum += columns[x * factor + i];
      row[x] = static_cast<int16_t>(scale * sum);
    }
  }
  Pyramid pyramid;
  pyramid.push_back(std::move(luma));
  while (std::min(pyramid.back().width, pyramid.back().height) >= 2 * kSmallestSide)
    pyramid.push_back(halved(pyramid.back()));
  return pyramid;
}

Motion::Motion(const Pyramid& from, const Pyramid& to) {
  if (from.empty() || to.empty() || from[0].width != to[0].width || from[0].height != to[0].height) return;
  const auto place = [](int index, int size) {
    constexpr int kBorder = kBlock / 2 + 2;
    return kBorder + (size - 2 * kBorder) * (2 * index + 1) / (2 * kLatticeSide);
  };
  shifts_.resize(kLatticeSide * kLatticeSide);
  for (int i = 0; i < std::ssize(shifts_); ++i) {
    const Point centre = {place(i % kLatticeSide, from[0].width), place(i / kLatticeSide, from[0].height)};
    shifts_[i] = certain_shift(from[0], to[0], centre, whole_shift(from, to, centre));
  }
}

std::optional<Axis> Motion::axis() const {
  int moving = 0;
  int votes[2] = {};
  for (const std::optional<Shift>& shift : shifts_) {
    if (!shift) continue;
    ++moving;
    for (int i = 0; i < 2; ++i) votes[i] += std::abs((*shift)[i]) > 2.5F * std::abs((*shift)[1 - i]) ? 1 : 0;
  }
  for (int i = 0; i < 2; ++i) {
    if (votes[i] >= kFewestVotes && 2 * votes[i] > moving && votes[i] >= 4 * votes[1 - i]) return static_cast<Axis>(i);
  }
  return std::nullopt;
}

double Motion::agreement(Axis own, const Motion& other, Axis theirs) const {
  int votes = 0;
  int balance = 0;
  for (size_t i = 0; i < std::min(shifts_.size(), other.shifts_.size()); ++i) {
    if (!shifts_[i] || !other.shifts_[i]) continue;
    ++votes;
    balance += (*shifts_[i])[static_cast<int>(own)] * (*other.shifts_[i])[static_cast<int>(theirs)] > 0 ? 1 : -1;
  }
  return votes < kFewestVotes ? 0 : static_cast<double>(balance) / votes;
}

}  // namespace gfcapps::files
