#include "tools/views/enc/features.h"

#include <Eigen/Core>
#include <cmath>
#include <optional>

namespace gfc {
namespace {

using Corner = Features::Corner;

constexpr int kLongestSide = 800;
constexpr int kCornersWanted = 750;
constexpr int kSignatureReach = 10;
constexpr int kBorder = kSignatureReach + 2;
constexpr int kPatchMiddle = Features::kPatchSide / 2;
// In the weaker direction, summed over 3x3 samples: that of noise of about one 8-bit step.
constexpr float kLeastCornerEnergy = 24.0F * kSampleUnit * kSampleUnit;

SamplePlane shrunk(const SamplePlane& luma, int width, int height, int factor) {
  SamplePlane small = SamplePlane::unset(width / factor, height / factor);
  for (int y = 0; y < small.height(); ++y) {
    for (int x = 0; x < small.width(); ++x) {
      int64_t sum = 0;
      for (int j = 0; j < factor; ++j) {
        for (int i = 0; i < factor; ++i) sum += luma[y * factor + j][x * factor + i];
      }
      small[y][x] = static_cast<Sample>(factor > 1 ? sum / (int64_t{factor} * factor) : sum);
    }
  }
  return small;
}

// Sums of 3x3 values. The outermost are left at 0.
template <class Value>
Plane<float> box_sums(const Rect& bounds, Value value_at) {
  Plane<float> sums(bounds.width, bounds.height);
  Plane<float> rows(bounds.width, 3);
  for (int y = 1; y + 1 < bounds.height; ++y) {
    float* row = rows[y % 3];
    for (int x = 1; x + 1 < bounds.width; ++x) row[x] = value_at(x, y);
    const auto column = [a = rows[0], b = rows[1], c = rows[2]](int x) { return a[x] + b[x] + c[x]; };
    float* out = sums[y - 1];
    for (int x = 1; x + 1 < bounds.width; ++x) out[x] = column(x - 1) + column(x) + column(x + 1);
  }
  return sums;
}

// The smaller eigenvalue of the gradients' moments, after Shi and Tomasi.
Plane<float> corner_energy(const SamplePlane& picture) {
  const ConstSamples p = picture.at(0, 0);
  const auto across = [p](int x, int y) { return static_cast<float>(p[y][x + 1] - p[y][x - 1]); };
  const auto down = [p](int x, int y) { return static_cast<float>(p[y + 1][x] - p[y - 1][x]); };
  const Rect bounds = picture.bounds();
  Plane<float> xx = box_sums(bounds, [&](int x, int y) { return across(x, y) * across(x, y); });
  const Plane<float> xy = box_sums(bounds, [&](int x, int y) { return across(x, y) * down(x, y); });
  const Plane<float> yy = box_sums(bounds, [&](int x, int y) { return down(x, y) * down(x, y); });
  for (int y = 0; y < bounds.height; ++y) {
    for (int x = 0; x < bounds.width; ++x) {
      const float half = (xx[y][x] - yy[y][x]) / 2;
      xx[y][x] -= half + std::sqrt(half * half + xy[y][x] * xy[y][x]);
    }
  }
  return xx;
}

Corner corner_at(const SamplePlane& picture, const Plane<float>& smooth, int x, int y) {
  // The same scattered places for every corner, denser near the middle.
  static constexpr auto kOffsets = [] {
    std::array<int, 4 * 256> offsets{};
    uint32_t state = 1;
    const auto next = [&] { return static_cast<int>((state = state * 1664525 + 1013904223) >> 16); };
    for (int& offset : offsets) {
      offset = next() % (kSignatureReach + 1);
      offset -= next() % (kSignatureReach + 1);
    }
    return offsets;
  }();
  Corner corner{x, y, {}, {}};
  const Window<const float> around = smooth.at(x, y);
  for (size_t bit = 0; bit < kOffsets.size() / 4; ++bit) {
    const int* at = &kOffsets[4 * bit];
    corner.signature[bit / 64] |= uint64_t{around[at[0]][at[1]] > around[at[2]][at[3]]} << bit % 64;
  }
  copy_block(picture.at(x - kPatchMiddle, y - kPatchMiddle), Samples{corner.patch.data(), Features::kPatchSide},
             Features::kPatchSide, Features::kPatchSide);
  return corner;
}

// std::popcount is a call, where the compiler may not assume the instruction.
int differing_bits(uint64_t a, uint64_t b) {
  uint64_t v = a ^ b;
  v -= v >> 1 & 0x5555555555555555;
  v = (v & 0x3333333333333333) + (v >> 2 & 0x3333333333333333);
  return static_cast<int>(((v + (v >> 4)) & 0x0F0F0F0F0F0F0F0F) * 0x0101010101010101 >> 56);
}

struct Likest {
  static constexpr int kUnlike = 80;

  void offer(int other, int its_distance) {
    runner_up = std::min(runner_up, std::max(distance, its_distance));
    if (its_distance < distance) corner = other;
    distance = std::min(distance, its_distance);
  }

  int corner = -1;
  int distance = kUnlike;
  int runner_up = kUnlike;
};

// Where the middle of one patch lies in another, from its middle: Lucas and Kanade's steps, whatever the exposure.
std::optional<Spot> align(const Corner& from, const Corner& to) {
  constexpr int kSide = 9;
  constexpr int kFirst = kPatchMiddle - kSide / 2;
  constexpr float kFarthest = 2.5F;
  constexpr float kLeastCorrelation = 0.8F;
  using Values = Eigen::Array<float, kSide, kSide>;
  const auto window = [](const Corner& corner, int x, int y) {
    const Eigen::Map<const Eigen::Array<Sample, Features::kPatchSide, Features::kPatchSide>> all(corner.patch.data());
    return Values(all.block<kSide, kSide>(kFirst + x, kFirst + y).cast<float>());
  };
  const auto centred = [](const Values& values) { return Values(values - values.mean()); };
  const Values wanted = centred(window(from, 0, 0));
  const Values across = centred(window(from, 1, 0) - window(from, -1, 0)) / 2;
  const Values down = centred(window(from, 0, 1) - window(from, 0, -1)) / 2;
  const float energy = wanted.square().sum() + 1;
  const float xx = across.square().sum();
  const float xy = (across * down).sum();
  const float yy = down.square().sum();
  // Differences over two samples understate fine detail, so that a full step would overshoot.
  const float step = 0.8F / std::max(xx * yy - xy * xy, 1.0F);
  Spot shift{};
  float correlation = 0;
  for (int round = 0; round < 5; ++round) {
    const auto x = static_cast<int>(std::floor(shift[0]));
    const auto y = static_cast<int>(std::floor(shift[1]));
    const float fx = shift[0] - static_cast<float>(x);
    const float fy = shift[1] - static_cast<float>(y);
    const auto line = [&](int row) { return Values((1 - fx) * window(to, x, row) + fx * window(to, x + 1, row)); };
    Values found = centred((1 - fy) * line(y) + fy * line(y + 1));
    found *= std::sqrt(energy / (found.square().sum() + 1));
    correlation = (found * wanted).sum() / energy;
    const float ex = ((wanted - found) * across).sum();
    const float ey = ((wanted - found) * down).sum();
    shift = {shift[0] + step * (yy * ex - xy * ey), shift[1] + step * (xx * ey - xy * ex)};
    if (std::max(std::abs(shift[0]), std::abs(shift[1])) > kFarthest) return std::nullopt;
  }
  return correlation > kLeastCorrelation ? std::optional(shift) : std::nullopt;
}

// A true match has others nearby that move as it does.
std::vector<CornerMatch> without_strays(const std::vector<CornerMatch>& matches, float pixel) {
  constexpr float kNear = 80;
  std::vector<CornerMatch> kept;
  for (const CornerMatch& match : matches) {
    const auto agrees = [&](const CornerMatch& other) {
      float apart = 0;
      float change = 0;
      for (int axis = 0; axis < 2; ++axis) {
        const float gap = match.seen_by_other[0][axis] - other.seen_by_other[0][axis];
        apart += std::abs(gap);
        change += std::abs(gap - (match.seen_by_other[1][axis] - other.seen_by_other[1][axis]));
      }
      return apart < kNear * pixel && change < 2 * pixel + apart / 4;
    };
    if (std::ranges::count_if(matches, agrees) > 2) kept.push_back(match);
  }
  return kept;
}

}  // namespace

Features::Features(const SamplePlane& luma, int width, int height) {
  const int factor = ceil_div(std::max(width, height), kLongestSide);
  pixel_ = static_cast<float>(factor);
  if (std::min(width, height) / factor <= 2 * kBorder) return;
  const SamplePlane picture = shrunk(luma, width, height, factor);
  const Plane<float> energy = corner_energy(picture);
  const Plane<float> smooth = box_sums(picture.bounds(), [&](int x, int y) { return picture[y][x]; });
  const Rect inside{kBorder, kBorder, picture.width() - 2 * kBorder, picture.height() - 2 * kBorder};
  const int side = std::max(static_cast<int>(std::lround(std::sqrt(inside.area() / kCornersWanted))), 5);
  for (int top = inside.y; top < inside.bottom(); top += side) {
    for (int left = inside.x; left < inside.right(); left += side) {
      const Rect cell = Rect{left, top, side, side}.clipped_to(inside);
      float best = kLeastCornerEnergy;
      std::optional<std::pair<int, int>> place;
      for (int y = cell.y; y < cell.bottom(); ++y) {
        for (int x = cell.x; x < cell.right(); ++x) {
          const Window<const float> e = energy.at(x, y);
          if (e[0][0] <= best || e[0][0] < std::max({e[0][-1], e[0][1], e[-1][0], e[1][0]})) continue;
          best = e[0][0];
          place = {x, y};
        }
      }
      if (place) corners_.push_back(corner_at(picture, smooth, place->first, place->second));
    }
  }
}

Spot Features::spot(int corner) const {
  const auto along = [&](int place) { return (static_cast<float>(place) + 0.5F) * pixel_; };
  return {along(corners_[corner].x), along(corners_[corner].y)};
}

std::vector<CornerMatch> Features::match(const Features& other) const {
  constexpr int kUnlikeInOneWord = 22;
  std::vector<Likest> ours(size());
  std::vector<Likest> theirs(other.size());
  std::vector<uint64_t> first_words;
  first_words.reserve(other.size());
  for (const Corner& corner : other.corners_) first_words.push_back(corner.signature[0]);
  for (int i = 0; i < size(); ++i) {
    const auto& signature = corners_[i].signature;
    for (int j = 0; j < std::ssize(first_words); ++j) {
      int distance = differing_bits(signature[0], first_words[j]);
      if (distance > kUnlikeInOneWord) continue;
      for (size_t w = 1; w < signature.size(); ++w)
        distance += differing_bits(signature[w], other.corners_[j].signature[w]);
      ours[i].offer(j, distance);
      theirs[j].offer(i, distance);
    }
  }
  std::vector<CornerMatch> matches;
  for (int i = 0; i < size(); ++i) {
    const int j = ours[i].corner;
    if (j < 0 || theirs[j].corner != i || 10 * ours[i].distance > 9 * ours[i].runner_up) continue;
    const std::optional<Spot> shift = align(corners_[i], other.corners_[j]);
    if (!shift) continue;
    const auto moved = [&](Spot from, float by) {
      return Spot{from[0] + by * (*shift)[0], from[1] + by * (*shift)[1]};
    };
    matches.push_back({{i, j}, {moved(other.spot(j), pixel_), moved(spot(i), -pixel_)}});
  }
  return without_strays(matches, pixel_);
}

}  // namespace gfc
