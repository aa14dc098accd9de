#include "tools/block/block_predictor.h"

#include <cstdlib>
#include <cstring>

#include "kernels/block_kernels.h"

namespace gfc {
namespace {

constexpr int kGainBits = 12;
constexpr int kSentGainShift = 7;

// Over the two rows above a block and the two columns to its left: of both guides, and of the plane itself.
struct BorderSums {
  int64_t count = 0;
  int64_t sums[3] = {};
  int64_t products[2][3] = {};
};

BorderSums sum_border(const Part& part, const Rect& rect, bool inter) {
  constexpr int kDepth = 2;
  const PlaneState& plane = part.plane;
  const Guide sources[3] = {plane.guides[0], plane.guides[1], {&plane.samples, plane.prediction}};
  const int width = rect.y > part.rect.y ? rect.width : 0;
  const int height = rect.x > part.rect.x ? rect.height : 0;
  const int count = kDepth * (width + height);
  const auto gather = [&](const SamplePlane& from, Sample* to) {
    const ConstSamples corner = from.at(rect.x, rect.y);
    for (int x = 0; x < width; x += kCell) {
      for (int y = -kDepth; y < 0; ++y, to += kCell) std::memcpy(to, corner[y] + x, kCell * sizeof(Sample));
    }
    for (int y = 0; y < height; ++y, to += kDepth) std::memcpy(to, corner[y] - kDepth, kDepth * sizeof(Sample));
  };
  alignas(64) Sample lines[3][2 * kDepth * kSuperblock];
  for (int i = 0; i < 3; ++i) {
    if (sources[i].samples == nullptr) continue;
    gather(*sources[i].samples, lines[i]);
    if (!inter) continue;
    alignas(64) Sample predicted[2 * kDepth * kSuperblock];
    gather(*sources[i].prediction, predicted);
    for (int k = 0; k < count; ++k) lines[i][k] = static_cast<Sample>(lines[i][k] - predicted[k]);
  }
  if (plane.guide_count < 2) std::fill_n(lines[1], count, 0);
  BorderSums result{count};
  block_kernels().sum_products({lines[0], std::ssize(lines[0])}, count, result.sums, result.products);
  return result;
}

// Least squares of a plane on its guides.
std::array<int, kMaxGuides> fit_gains(const Part& part, const Rect& rect, bool inter) {
  const BorderSums border = sum_border(part, rect, inter);
  const int64_t count = border.count;
  if (count == 0) return {};

  const auto moment = [&](int i, int j) {
    return border.products[i][j] - round_div(border.sums[i] * border.sums[j], count);
  };
  const int64_t ridge = count * kGuideRidge;
  const int64_t first = moment(0, 0) + ridge;
  const auto gain = [](int64_t numerator, int64_t denominator) {
    constexpr int64_t kLimit = 2 << kGainBits;
    return std::clamp(round_div(numerator * (1 << kGainBits), std::max<int64_t>(denominator, 1)), -kLimit, kLimit);
  };
  if (part.plane.guide_count == 1) return {static_cast<int>(gain(moment(0, 2), first)), 0};
  const int64_t second = moment(1, 1) + ridge;
  // Elimination: the second guide explains only what the first does not.
  const int64_t overlap = gain(moment(0, 1), first);
  const int64_t second_gain = gain(moment(1, 2) - round_shift(overlap * moment(0, 2), kGainBits),
                                   second - round_shift(overlap * moment(0, 1), kGainBits));
  const int64_t first_gain = gain(moment(0, 2) - round_shift(second_gain * moment(0, 1), kGainBits), first);
  return {static_cast<int>(first_gain), static_cast<int>(second_gain)};
}

// Verdoja and Grangetto's weight 1 / (1 + (contrast / alpha)^2), to the nearest of kEdgeWeights.
void weaken_edges(const int* contrasts, int step, Path& path) {
  // Quantisation makes contrast of its own, so alpha grows with the step.
  const int alpha = kCauchyAlpha + (step >> 5);
  for (int i = 0; i + 1 < path.nodes; ++i) {
    int weakness = 0;
    for (const int threshold : kWeaknessThresholds) weakness += 16 * contrasts[i] > threshold * alpha ? 1 : 0;
    path.weaken(i, weakness);
  }
}

void predict_across(ConstSamples picture, Size size, int step, Path& path) {
  int contrasts[kLongestPredictedPath] = {};
  for (int y = 0; y < size.height; ++y) {
    for (int x = 0; x + 1 < size.width; ++x) contrasts[x] += std::abs(picture[y][x + 1] - picture[y][x]);
  }
  for (int& contrast : contrasts) contrast >>= floor_log2(size.height);
  weaken_edges(contrasts, step, path);
}

void predict_down(ConstSamples picture, Size size, int step, Path& path) {
  int contrasts[kLongestPredictedPath];
  for (int y = 0; y + 1 < size.height; ++y) {
    int sum = 0;
    for (int x = 0; x < size.width; ++x) sum += std::abs(picture[y + 1][x] - picture[y][x]);
    contrasts[y] = sum >> floor_log2(size.width);
  }
  weaken_edges(contrasts, step, path);
}

void predict_path(const Sample* edge, int step, Path& path) {
  int contrasts[kLongestPredictedPath];
  for (int i = 0; i + 1 < path.nodes; ++i) contrasts[i] = std::abs(edge[i + 1] - edge[i]);
  weaken_edges(contrasts, step, path);
}

}  // namespace

const Edges& BlockPredictor::edges(int source) {
  if (!gathered_[source]) {
    if (!reach_) reach_.emplace(part_, rect_);
    edges_[source].gather(source == 0 ? part_.plane.samples : *part_.plane.guides[source - 1].samples, rect_, *reach_);
    gathered_[source] = true;
  }
  return edges_[source];
}

const std::array<int, kMaxGuides>& BlockPredictor::fitted_gains(bool inter) {
  std::optional<std::array<int, kMaxGuides>>& gains = fitted_[inter ? 1 : 0];
  if (!gains) gains = fit_gains(part_, rect_, inter);
  return *gains;
}

ConstSamples BlockPredictor::predict_guide(int guide, int mode, BlockSamples& storage) {
  if (mode == kModeInter) return part_.plane.guides[guide].prediction->at(rect_.x, rect_.y);
  predict_intra(edges(1 + guide), mode, part_.plane.header.smooth_intra, {rect_.width, rect_.height}, storage);
  return storage.rows(rect_.width);
}

ConstSamples BlockPredictor::predict(const Predictor& predictor, BlockSamples& storage) {
  const PlaneState& plane = part_.plane;
  if (predictor.mark.tool == ScreenTool::kCopy)
    return plane.samples.at(rect_.x + predictor.mark.pair[0], rect_.y + predictor.mark.pair[1]);
  const Size size{rect_.width, rect_.height};
  const Samples out = storage.rows(size.width);
  const bool inter = predictor.mode == kModeInter;
  if (inter) {
    if (predictor.guidance == Guidance::kNone) return plane.prediction->at(rect_.x, rect_.y);
    kernels().copy(plane.prediction->at(rect_.x, rect_.y), out, size);
  } else {
    predict_intra(edges(0), predictor.mode, plane.header.smooth_intra, size, storage);
  }
  for (int g = 0; g < plane.guide_count && predictor.guidance != Guidance::kNone; ++g) {
    const int gain =
        predictor.guidance == Guidance::kFitted ? fitted_gains(inter)[g] : predictor.gains[g] * (1 << kSentGainShift);
    if (gain == 0) continue;
    BlockSamples base;
    kernels().add_guide(plane.guides[g].samples->at(rect_.x, rect_.y), predict_guide(g, predictor.mode, base), gain,
                        out, size);
  }
  return out;
}

PathOffer BlockPredictor::offer_paths(const Predictor& predictor, ConstSamples prediction) {
  const PlaneState& plane = part_.plane;
  const Path across{rect_.width};
  const Path down{rect_.height};
  PathOffer offer{{{{across, across, across}, {down, down, down}}}};

  for (int axis = 0; axis < 2 && plane.header.predicted_graphs; ++axis) {
    Path& path = offer.paths[axis][static_cast<int>(Weighting::kPredicted)];
    if (path.nodes > kLongestPredictedPath) continue;
    const int step = plane.step_at(rect_.x, rect_.y);
    if ((predictor.mode == kModePlanar || predictor.mode == kModeDc) && predictor.guidance == Guidance::kNone) {
      predict_path(axis == 0 ? edges(0).top() : edges(0).left(), step, path);
    } else {
      (axis == 0 ? predict_across : predict_down)(prediction, {rect_.width, rect_.height}, step, path);
    }
  }

  const int start[2] = {rect_.x % kSharedGraphSide, rect_.y % kSharedGraphSide};
  if (plane.shared_graphs != nullptr && start[0] + rect_.width <= kSharedGraphSide &&
      start[1] + rect_.height <= kSharedGraphSide) {
    for (int axis = 0; axis < 2; ++axis) {
      const Path& whole = (*plane.shared_graphs)[rect_.y / kSharedGraphSide][rect_.x / kSharedGraphSide][axis];
      Path& piece = offer.paths[axis][static_cast<int>(Weighting::kShared)];
      piece = whole.piece(start[axis], piece.nodes);
    }
  }
  return offer;
}

}  // namespace gfc
