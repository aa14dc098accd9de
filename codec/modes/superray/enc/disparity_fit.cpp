#include "modes/superray/enc/disparity_fit.h"

#include <cmath>
#include <utility>

#include "modes/superray/enc/bit_estimate.h"

namespace gfc::superray {
namespace {

constexpr int kMostCandidates = 48;
constexpr int kRounds = 8;

// In samples of movement in the farthest view that is matched.
constexpr double kCandidateGap = 0.375;
constexpr double kFineStep = 1.0 / 16;

// Bits per sample that neighbours pay for each sample between their matches, and, over the cell's side, for each step
// between their projections.
constexpr double kMatchSmoothness = 0.02;
constexpr double kProjectionSmoothness = 0.7;

// Projections are tried out on the views within this many steps of the reference.
constexpr int kTrialReach = 2;

// Favours a super-ray that stays in place, which the edges of the views do not cut.
constexpr float kStillDiscount = 0.9F;

// Matches the super-pixels of the reference in a few views that lie around it.
class Matcher {
 public:
  Matcher(const ByPlace<Picture>& views, const Layer& layer, const SuperRays& rays)
      : views_(views), layer_(layer), pixels_(rays.pixels()) {
    // In each of eight directions, the view nearest to three steps away.
    const int centre = layer.pane.reference_place();
    for (const Point way : {Point{1, 0}, {1, 1}, {0, 1}, {-1, 1}, {-1, 0}, {-1, -1}, {0, -1}, {1, -1}}) {
      const int place = std::ranges::min(layer.pane.views, {}, [&](const Pane::View& view) {
                          return view.place == centre
                                     ? 1e9
                                     : std::hypot(view.place % kPaneSide - centre % kPaneSide - 3 * way.x,
                                                  view.place / kPaneSide - centre / kPaneSide - 3 * way.y);
                        }).place;
      if (std::ranges::count(places_, place) == 0) places_.push_back(place);
    }
  }

  // The disparity that moves the farthest of those views by one sample.
  double unit() const {
    int farthest = 1;
    for (const int place : places_) {
      const Point moved = layer_.displacement(place, 1 << kDisparityBits);
      farthest = std::max({farthest, std::abs(moved.x), std::abs(moved.y)});
    }
    return (32 << kDisparityBits) / static_cast<double>(farthest);
  }

  // About the bits that each of its samples takes, less a constant.
  float cost(int ray, int disparity) const {
    const std::vector<Point>& pixels = pixels_[ray];
    if (pixels.empty()) return 0;
    const Rect box = box_around(pixels);
    const int channel = layer_.channels[0];
    const SamplePlane& reference = views_[layer_.pane.reference_place()][channel];
    Sample storage[kSuperblock * kSuperblock];
    const Samples warped{storage, kSuperblock};
    double error = 0;
    for (const int place : places_) {
      const Point moved = layer_.displacement(place, disparity);
      warp_block(views_[place][channel], box, moved.x, moved.y, warped);
      int64_t sum = 0;
      int64_t squares = 0;
      for (const auto [x, y] : pixels) {
        const int difference = warped[y - box.y][x - box.x] - reference[y][x];
        sum += difference;
        squares += difference * difference;
      }
      // A change of brightness costs little.
      const int64_t brightness = sum * sum / std::ssize(pixels);
      error += static_cast<double>(squares - brightness);
    }
    return static_cast<float>(
        std::log2(1 + error / static_cast<double>(pixels.size() * places_.size() * kSampleUnit * kSampleUnit)) / 2);
  }

 private:
  const ByPlace<Picture>& views_;
  const Layer& layer_;
  std::vector<std::vector<Point>> pixels_;
  std::vector<int> places_;
};

// For each cell, the candidate of least cost, where neighbours pay `price` for each candidate between theirs. It is
// found by belief propagation. `costs` has a row for each cell.
std::vector<int> smooth_choice(const Plane<float>& costs, int columns, float price) {
  const int cells = costs.height();
  const int count = costs.width();
  const int ways[4] = {1, -1, columns, -columns};
  Plane<float> beliefs = costs.clone();
  Plane<float> messages(4 * count, cells);
  std::vector<float> message(count);
  for (int round = 0; round < 4 * kRounds; ++round) {
    const int way = round % 4;
    for (int i = 0; i < cells; ++i) {
      const int from = way % 2 == 0 ? i : cells - 1 - i;
      const int to = from + ways[way];
      if (to < 0 || to >= cells || (way < 2 && to / columns != from / columns)) continue;
      std::transform(beliefs[from], beliefs[from] + count, messages[from] + (way ^ 1) * count, message.begin(),
                     std::minus());
      for (int k = 1; k < count; ++k) message[k] = std::min(message[k], message[k - 1] + price);
      for (int k = count - 1; k > 0; --k) message[k - 1] = std::min(message[k - 1], message[k] + price);
      const float least = std::ranges::min(message);
      float* known = messages[to] + way * count;
      for (int k = 0; k < count; ++k)
        beliefs[to][k] += message[k] - least - std::exchange(known[k], message[k] - least);
    }
  }
  std::vector<int> choice(cells);
  for (int i = 0; i < cells; ++i)
    choice[i] = static_cast<int>(std::min_element(beliefs[i], beliefs[i] + count) - beliefs[i]);
  return choice;
}

}  // namespace

void match_disparities(const ByPlace<Picture>& views, const Layer& layer, DisparityRange range, ThreadPool& pool,
                       SuperRays& rays) {
  const Matcher matcher(views, layer, rays);
  const auto cells = static_cast<int>(rays.rays.size());
  const double unit = std::min<double>(matcher.unit(), 4 << kDisparityBits);
  const int gap = std::max(
      {static_cast<int>(std::lround(unit * kCandidateGap)), ceil_div(range.high - range.low, kMostCandidates), 1});
  const int first = range.low / gap;
  const int count = range.high / gap - first + 1;
  Plane<float> costs(count, cells);
  pool.parallel_for(cells, [&](int ray) {
    for (int k = 0; k < count; ++k) costs[ray][k] = matcher.cost(ray, (first + k) * gap);
  });

  rays.fine_step = std::max(static_cast<int>(unit * kFineStep), 1);
  const std::vector<int> matches =
      smooth_choice(costs, rays.columns, static_cast<float>(kMatchSmoothness * gap / unit));
  pool.parallel_for(cells, [&](int ray) {
    const auto trial = [&](int disparity) {
      const int legal = std::clamp(disparity, -kMaxDisparity, kMaxDisparity) / rays.fine_step * rays.fine_step;
      return std::pair(matcher.cost(ray, legal), legal);
    };
    auto best = trial((first + matches[ray]) * gap);
    for (int reach = static_cast<int>(std::bit_floor<unsigned>(gap / rays.fine_step / 2)); reach > 0; reach /= 2) {
      const int from = best.second;
      for (const auto& other : {trial(from - reach * rays.fine_step), trial(from + reach * rays.fine_step)})
        best = other.first < best.first ? other : best;
    }
    rays.rays[ray].fine_disparity = best.second;
  });
}

void fit_projections(const LayerScope& scope, BasisCache& bases, ThreadPool& pool, SuperRays& rays) {
  // Shifts by whole samples for each view. Any others are ragged once rounded, which spreads the energy.
  const auto [nearest, farthest] = std::ranges::minmax(rays.rays, {}, &Ray::fine_disparity);
  const int sample = 1 << (kDisparityBits + std::max(scope.layer.subsampling.x, scope.layer.subsampling.y));
  const int step = rays.disparity_step =
      sample * (1 + (farthest.fine_disparity - nearest.fine_disparity) / sample / kMostCandidates);
  const auto multiple_below = [&](int disparity) { return static_cast<int>(std::floor(1.0 * disparity / step)); };
  const int limit = kMaxDisparity / step;
  const int first = std::max(multiple_below(nearest.fine_disparity), -limit);
  const int count = std::min(multiple_below(farthest.fine_disparity) + 1, limit) - first + 1;

  Places central;
  const int centre = scope.layer.pane.reference_place();
  for (const auto [index, place] : scope.layer.pane.views) {
    central[place] = std::max(std::abs(place / kPaneSide - centre / kPaneSide),
                              std::abs(place % kPaneSide - centre % kPaneSide)) <= kTrialReach;
  }
  std::vector<std::vector<Point>> pixels = rays.pixels();
  Plane<float> costs(count, static_cast<int>(pixels.size()));
  pool.parallel_for(costs.height(), [&](int ray) {
    if (pixels[ray].empty()) return;
    pixels[ray].resize(std::min<size_t>(pixels[ray].size(), kMaxNodes));
    const Block block = separable_block({central, pixels[ray]}, centre, bases);
    const int fine = rays.rays[ray].fine_disparity;
    const auto cost_of = [&](int k) {
      return estimate_bits(block, {(first + k) * step, fine}, scope, 0) /
             static_cast<float>(block.height() * block.width());
    };
    // A sensor's noise and aliasing stay in place from view to view, so no shift at all is worth trying too.
    const int below = std::clamp(multiple_below(fine) - first, 0, count - 1);
    const int low = below + first == 1 && below > 0 ? below - 1 : below;
    const int high = std::min(below + (below + first == -2 ? 2 : 1), count - 1);
    float* row = costs[ray];
    for (int k = low; k <= high; ++k) row[k] = cost_of(k) * (first + k == 0 ? kStillDiscount : 1);
    const float least = *std::min_element(row + low, row + high + 1);
    // The others are not tried: their costs rise ever more slowly.
    const auto further = [&](float cost) { return cost + 0.5F * (cost - least + 0.1F) / (1 + cost - least); };
    for (int k = low - 1; k >= 0; --k) row[k] = further(row[k + 1]);
    for (int k = high + 1; k < count; ++k) row[k] = further(row[k - 1]);
  });
  const std::vector<int> choice =
      smooth_choice(costs, rays.columns, static_cast<float>(kProjectionSmoothness / rays.cell));
  for (size_t ray = 0; ray < choice.size(); ++ray) rays.rays[ray].disparity = (first + choice[ray]) * step;
}

}  // namespace gfc::superray
