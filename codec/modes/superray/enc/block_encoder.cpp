#include "modes/superray/enc/block_encoder.h"

#include <cmath>

#include "modes/superray/enc/gain_fit.h"

namespace gfc::superray {
namespace {

// Adds up what bins would take, and leaves the counters alone.
struct BitTally {
  static constexpr bool kReads = false;
  static constexpr bool kLearns = false;

  bool bin(bool value, Counter counter) {
    const float one = static_cast<float>(probability_of(counter)) / (1 << kProbabilityBits);
    bits -= std::log2(value ? one : 1 - one);
    return value;
  }

  bool even_bin(bool value) {
    bits += 1;
    return value;
  }

  float bits = 0;
};

// One plane of one block.
class PlaneSearch {
 public:
  PlaneSearch(const Block& block, BlockCoder& coder, PlaneModel& model, Trellis& trellis, const ByPlace<Picture>& views)
      : multiples(block),
        block_(block),
        coder_(coder),
        model_(model),
        trellis_(trellis),
        source_(coder.transform().coefficients_of(views)),
        coefficients_(block),
        errors_(block.width(), block.height()),
        scales_(block.width(), block.height()) {
    for (int zone = 0; zone < kZones; ++zone) {
      for (int p = 0; p < kPredictors; ++p) gains[zone][p] = model.expected_gain(zone, p);
    }
    // The recovered rows depend on the others as they are decoded. Their gains and contexts take the originals instead.
    const int recovered = block.recovered();
    coder.recover(source_);
    predict(0, block.height());
    fit_gains(block, coder, errors_, gains);
    predict(0, block.height());
    foretell_scales();
    quantise(recovered, block.height());
    coder.recover(coefficients_);
    predict(0, recovered);
    quantise(0, recovered);
  }

  // As a decoder gets them.
  const Values& coefficients() const { return coefficients_; }

  // In steps.
  float squared_error() const {
    double sum = 0;
    for (int r = 0; r < block_.height(); ++r) {
      for (int c = 0; c < block_.width(); ++c)
        sum += std::pow(16.0 * (source_[r][c] - coefficients_[r][c]) / coder_.step(), 2);
    }
    return static_cast<float>(sum);
  }

  Gains gains{};
  Values multiples;

 private:
  void predict(int first, int last) {
    coder_.predict(gains, first, last, coefficients_);
    const float per_step = 16.0F / static_cast<float>(coder_.step());
    for (int r = first; r < last; ++r) {
      std::transform(source_[r], source_[r] + block_.width(), coefficients_[r], errors_[r],
                     [&](int source, int prediction) { return per_step * static_cast<float>(source - prediction); });
    }
  }

  // The true contexts depend on the path through the trellis, so they come from plainly rounded levels.
  void foretell_scales() {
    constexpr float kDeadZone = 0.7F;
    for (int r = 0; r < block_.height(); ++r) {
      std::transform(errors_[r], errors_[r] + block_.width(), multiples[r], [](float error) {
        const auto size = static_cast<int>(std::abs(error) + 0.45F);
        return size & -static_cast<int>(std::abs(error) >= kDeadZone);
      });
    }
    Sizes sizes(block_);
    model_.scales.scan(block_, coder_.evidence(), false, sizes, [&](int r, int c, int scale) {
      scales_[r][c] = scale;
      return multiples[r][c];
    });
  }

  // Also corrects those rows of coefficients.
  void quantise(int first, int last) {
    if (first == last) return;
    const int width = block_.width();
    std::vector<int> chosen(static_cast<size_t>(last - first) * width);
    trellis_.quantise({errors_[first], chosen.size()}, scales_[first], chosen.data());
    for (int r = first; r < last; ++r) std::copy_n(chosen.begin() + (r - first) * width, width, multiples[r]);
    coder_.dequantise(multiples, first, last);
    coder_.correct(first, last, coefficients_);
  }

  const Block& block_;
  BlockCoder& coder_;
  PlaneModel& model_;
  Trellis& trellis_;
  Values source_;
  Values coefficients_;
  Plane<float> errors_;  // Of the predictions, in steps.
  Plane<int> scales_;
};

}  // namespace

void BlockEncoder::encode(const Block& block, const Ray& ray) {
  BlockCoder coder(block, ray, scope_);
  for (int plane = 0; plane < std::ssize(models_); ++plane) {
    coder.begin_plane(plane);
    PlaneSearch search(block, coder, models_[plane], trellises_[plane], scope_.views);
    coder.code(writer_, models_[plane], search.gains, search.multiples);
    coder.transform().reconstruct(search.coefficients(), scope_.views);
    trellises_[plane].follow(models_[plane].levels, block.height() * block.width());
  }
}

float BlockEncoder::cost_of(const Block& block, const Ray& ray) {
  BlockCoder coder(block, ray, scope_);
  BitTally tally;
  for (int plane = 0; plane < std::ssize(models_); ++plane) {
    coder.begin_plane(plane);
    PlaneSearch search(block, coder, models_[plane], trellises_[plane], scope_.views);
    coder.code(tally, models_[plane], search.gains, search.multiples);
    tally.bits += search.squared_error() / Trellis::kLambda;
  }
  return tally.bits;
}

}  // namespace gfc::superray
