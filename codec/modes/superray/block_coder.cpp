#include "modes/superray/block_coder.h"

namespace gfc::superray {

RowZones::RowZones(const Block& block, int row)
    : first(row < std::max(block.recovered(), 1) ? 0 : 1), split(block.width()) {
  if (block.width() * block.height() < kZonedSamples) return;
  if (first == 0) {
    first = 2;
    return;
  }
  first = 9 * row < block.height() ? 3 : 5 * row < 2 * block.height() ? 5 : 7;
  split = block.width() / 4;
}

void BlockCoder::begin_plane(int plane) {
  plane_ = plane;
  planes_.push_back({Values(block_), Sizes(block_)});
  transform_.emplace(block_, scope_.layer, ray_, scope_.reference, scope_.layer.channels[plane]);
  geometric_ = transform_->warped_coefficients();
  const int64_t per_step = (int64_t{1} << 32) / step();
  const auto size_of = [&](int value) {
    return static_cast<int>(std::min<int64_t>(std::abs(value) * per_step >> 24, 16 * kMaxSize));
  };
  evidence_ = {Values(block_), transform_->reference_bands()};
  std::ranges::transform(evidence_->bands, evidence_->bands.begin(), size_of);
  for (int r = 0; r < block_.height(); ++r)
    std::transform((*geometric_)[r], (*geometric_)[r] + block_.width(), evidence_->warped[r], size_of);
  if (plane > 0) evidence_->earlier = &planes_[plane - 1].sizes;
}

void BlockCoder::end_plane(const Gains& gains, const Values& multiples) {
  dequantise(multiples, 0, block_.height());
  Values coefficients(block_);
  const auto finish_rows = [&](int first, int last) {
    predict(gains, first, last, coefficients);
    correct(first, last, coefficients);
  };
  finish_rows(block_.recovered(), block_.height());
  recover(coefficients);
  finish_rows(0, block_.recovered());
  transform_->reconstruct(coefficients, scope_.views);
}

void BlockCoder::dequantise(const Values& multiples, int first, int last) {
  const int64_t size = step();
  for (int r = first; r < last; ++r) {
    std::transform(multiples[r], multiples[r] + block_.width(), planes_.back().corrections[r],
                   [&](int multiple) { return clip_coefficient(round_shift(multiple * size, 4)); });
  }
}

void BlockCoder::predict(const Gains& gains, int first, int last, Values& prediction) const {
  const int width = block_.width();
  for (int r = first; r < last; ++r) {
    const RowZones zones(block_, r);
    int32_t* sums = prediction[r];
    std::fill_n(sums, width, 0);
    for (int p = 0; p < predictor_count(); ++p) {
      const int32_t* values = predictor(p)[r];
      const auto add = [&](int from, int to, int gain) {
        if (gain == 0) return;
        for (int c = from; c < to; ++c) sums[c] += gain * values[c];
      };
      add(0, zones.split, gains[zones.first][p]);
      if (zones.split < width) add(zones.split, width, gains[zones.first + 1][p]);
    }
    for (int c = 0; c < width; ++c) sums[c] = round_shift(sums[c], kGainBits);
  }
}

void BlockCoder::correct(int first, int last, Values& prediction) const {
  for (int r = first; r < last; ++r) {
    std::transform(prediction[r], prediction[r] + block_.width(), planes_.back().corrections[r], prediction[r],
                   [](int32_t a, int32_t b) { return std::clamp(a + b, -kMaxCoefficient, kMaxCoefficient); });
  }
}

int BlockCoder::zones() const {
  int present = 0;
  for (int r = 0; r < block_.height(); ++r) {
    const RowZones zones(block_, r);
    present |= (zones.split < block_.width() ? 3 : 1) << zones.first;
  }
  return present;
}

}  // namespace gfc::superray
