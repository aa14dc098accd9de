// What the encoder and the decoder of a block do alike.
#pragma once

#include <optional>

#include "modes/superray/levels.h"

namespace gfc::superray {

// A coefficient's prediction is a weighted sum of its forecast from the reference image, and of its corrections in the
// first two planes. Each zone of frequencies has its own gains.
using ZoneGains = std::array<int, kPredictors>;
using Gains = std::array<ZoneGains, kZones>;

// The zones of one row: the columns before `split` have the first, and the rest the next.
struct RowZones {
  RowZones(const Block& block, int row);

  int first;
  int split;
};

// All that one plane of a strip learns.
struct PlaneModel {
  explicit PlaneModel(const LayerHeader& header) : scales(header.run_width) {}

  int expected_gain(int zone, int predictor) const {
    return (predictor == 0 ? 1 << kGainBits : 0) + round_shift(gain_trends[zone][predictor], 6);
  }

  ScaleModel scales;
  LevelCounters levels;
  Counter gain_changes[kZones][kPredictors][8] = {};
  int gain_trends[kZones][kPredictors] = {};
};

// Each is made in its place, since one is too large for the stack.
inline std::vector<PlaneModel> plane_models(size_t count, const LayerHeader& header) {
  std::vector<PlaneModel> models;
  models.reserve(count);
  while (models.size() < count) models.emplace_back(header);
  return models;
}

// What the blocks of a layer have in common.
struct LayerScope {
  const Layer& layer;
  const LayerHeader& header;
  const Picture& reference;
  ByPlace<Picture>& views;
};

// Steps through the planes of one block: begin_plane, code, end_plane.
class BlockCoder {
 public:
  BlockCoder(const Block& block, const Ray& ray, const LayerScope& scope) : block_(block), ray_(ray), scope_(scope) {}

  void begin_plane(int plane);

  // Returns through `gains` and `multiples`, of the step, what a reader reads.
  template <class Coder>
  void code(Coder& coder, PlaneModel& model, Gains& gains, Values& multiples);

  // Writes the plane's samples into the views.
  void end_plane(const Gains& gains, const Values& multiples);

  // The steps of end_plane, for an encoder. They work on the rows from `first` to before `last`.
  void dequantise(const Values& multiples, int first, int last);
  void predict(const Gains& gains, int first, int last, Values& prediction) const;
  void correct(int first, int last, Values& prediction) const;
  void recover(const Values& coefficients) { transform_->recover(coefficients, *geometric_); }

  int predictor_count() const { return std::min(plane_ + 1, kPredictors); }
  const Values& predictor(int index) const { return index == 0 ? *geometric_ : planes_[index - 1].corrections; }
  const BlockTransform& transform() const { return *transform_; }
  const Evidence& evidence() const { return *evidence_; }
  int step() const { return scope_.header.steps[plane_]; }

 private:
  struct CodedPlane {
    Values corrections;
    Sizes sizes;
  };

  // A bit for each zone that the block has.
  int zones() const;

  const Block& block_;
  Ray ray_;
  const LayerScope& scope_;
  int plane_ = 0;
  std::vector<CodedPlane> planes_;
  std::optional<BlockTransform> transform_;
  std::optional<Values> geometric_;
  std::optional<Evidence> evidence_;
};

template <class Coder>
void BlockCoder::code(Coder& coder, PlaneModel& model, Gains& gains, Values& multiples) {
  for (int zone = 0, left = zones(); left != 0; ++zone, left >>= 1) {
    for (int p = 0; p < predictor_count() && (left & 1) != 0; ++p) {
      const int expected = model.expected_gain(zone, p);
      const int change =
          code_signed(coder, "ray_gain", gains[zone][p] - expected, 2 * kMaxGain, model.gain_changes[zone][p]);
      gains[zone][p] = in_range("ray_gain", expected + change, -kMaxGain, kMaxGain);
      if constexpr (Coder::kLearns) model.gain_trends[zone][p] += 8 * change;
    }
  }
  int state = 0;
  const int recovered = block_.recovered();
  model.scales.scan(block_, *evidence_, Coder::kLearns, planes_.back().sizes, [&](int r, int c, int scale) {
    if (c == 0 && r == recovered) state = 0;
    return std::abs(multiples[r][c] = model.levels.code(coder, multiples[r][c], scale, state));
  });
}

}  // namespace gfc::superray
