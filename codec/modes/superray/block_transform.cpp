#include "modes/superray/block_transform.h"

#include "kernels/kernels.h"

namespace gfc::superray {
namespace {

Size padded_size(const Block& block) { return {round_up(block.width(), 4), round_up(block.height(), 4)}; }

using Offsets = std::array<ptrdiff_t, kMaxNodes>;

// Of a block's columns from the first, in a plane with this stride.
Offsets offsets_of(const Block& block, ptrdiff_t stride) {
  Offsets offsets;
  std::ranges::transform(block.columns, offsets.begin(), [&](Point point) {
    return (point.y - block.columns[0].y) * stride + point.x - block.columns[0].x;
  });
  return offsets;
}

void gather(const Sample* first, const Offsets& offsets, int count, const int32_t* base, int32_t* out) {
  for (int c = 0; c < count; ++c) out[c] = first[offsets[c]] - base[c];
}

int sample_at(const SamplePlane& plane, Point point) {
  return plane[std::clamp(point.y, 0, plane.height() - 1)][std::clamp(point.x, 0, plane.width() - 1)];
}

}  // namespace

BlockTransform::BlockTransform(const Block& block, const Layer& layer, const Ray& ray, const Picture& reference,
                               int channel)
    : block_(block),
      layer_(layer),
      ray_(ray),
      channel_(channel),
      reference_(reference[channel]),
      base_(block),
      box_(box_around(block.columns)) {
  for (int r = 0; r < block.height(); ++r) {
    if (r > 0 && block.rows[r].offset == block.rows[0].offset) {
      std::copy_n(base_[0], block.width(), base_[r]);
      continue;
    }
    for (int c = 0; c < block.width(); ++c)
      base_[r][c] = sample_at(reference_, block.rows[r].offset + block.columns[c]);
  }
}

Values BlockTransform::warped_coefficients() const { return forward(warped_samples()); }

Values BlockTransform::warped_samples() const {
  const bool is_compact = std::max(box_.width, box_.height) <= kSuperblock && box_.area() <= 32 * block_.width();
  Sample storage[kSuperblock * kSuperblock];
  const Samples warped{storage, kSuperblock};
  const Offsets offsets = offsets_of(block_, kSuperblock);
  Values samples(block_);
  for (int r = 0; r < block_.height(); ++r) {
    const auto [place, offset] = block_.rows[r];
    const Point pixel = offset + layer_.shift(place, ray_.disparity);
    const Point moved = layer_.displacement(place, ray_.fine_disparity);
    const auto warp = [&](const Rect& rect) {
      warp_block(reference_, {rect.x + pixel.x, rect.y + pixel.y, rect.width, rect.height}, -moved.x, -moved.y, warped);
    };
    if (is_compact) {
      warp(box_);
      gather(storage + (block_.columns[0].x - box_.x), offsets, block_.width(), base_[r], samples[r]);
      continue;
    }
    for (int c = 0; c < block_.width(); ++c) {
      warp({block_.columns[c].x, block_.columns[c].y, 2, 1});
      samples[r][c] = storage[0] - base_[r][c];
    }
  }
  return samples;
}

std::vector<int32_t> BlockTransform::reference_bands() const {
  const int width = padded_size(block_).width;
  std::vector<int32_t> bands(4 * static_cast<size_t>(width));
  kernels().multiply(base_.all(), block_.across->in_columns.at(0, 0), {bands.data(), width}, {width, 4}, block_.width(),
                     kBasisBits);
  bands.resize(block_.width() + kRun);
  return bands;
}

void BlockTransform::recover(const Values& coefficients, Values& lowest) const {
  const int count = block_.recovered();
  const int width = block_.width();
  // What the low frequencies must add up to at each sample.
  Plane<int64_t> shortfalls(width, count);
  for (int i = 0; i < count; ++i) {
    const int node = block_.sampling.nodes[i];
    int64_t* row = shortfalls[i];
    for (int r = count; r < block_.height(); ++r) {
      const int64_t weight = block_.down->in_columns[node][r];
      for (int c = 0; c < width; ++c) row[c] += weight * coefficients[r][c];
    }
    const int sample = block_.is_joint ? sample_at(reference_, block_.homes[i]) - base_[node][0] : 0;
    for (int c = 0; c < width; ++c) row[c] = sample - round_shift(row[c], kBasisBits);
  }
  for (int r = 0; r < count; ++r) {
    for (int c = 0; c < width; ++c) {
      int64_t sum = 0;
      for (int i = 0; i < count; ++i) sum += block_.sampling.inverse[r][i] * shortfalls[i][c];
      lowest[r][c] = clip_coefficient(round_shift(sum, kBasisBits));
    }
  }
}

Values BlockTransform::samples_of(const ByPlace<Picture>& views) const {
  const Offsets offsets = offsets_of(block_, views[block_.rows[0].place][channel_].at(0, 0).stride);
  Values samples(block_);
  for (int r = 0; r < block_.height(); ++r) {
    const auto [place, offset] = block_.rows[r];
    const Point origin = offset + layer_.shift(place, ray_.disparity);
    const SamplePlane& view = views[place][channel_];
    // A block that the encoder merely tries out may reach beyond a view.
    if (view.bounds().contains(origin.x + box_.x, origin.y + box_.y) &&
        view.bounds().contains(origin.x + box_.right() - 1, origin.y + box_.bottom() - 1)) {
      const Point first = origin + block_.columns[0];
      gather(view[first.y] + first.x, offsets, block_.width(), base_[r], samples[r]);
    } else {
      for (int c = 0; c < block_.width(); ++c)
        samples[r][c] = sample_at(view, origin + block_.columns[c]) - base_[r][c];
    }
  }
  return samples;
}

void BlockTransform::reconstruct(const Values& coefficients, ByPlace<Picture>& views) const {
  const Size size = padded_size(block_);
  Values bands(block_);
  Values samples(block_);
  const auto multiply = kernels().multiply;
  multiply(block_.down->in_columns.at(0, 0), coefficients.all(), bands.all(), size, block_.height(), kBasisBits);
  multiply(bands.all(), block_.across->in_rows.at(0, 0), samples.all(), size, block_.width(), kBasisBits);
  const Offsets offsets = offsets_of(block_, views[block_.rows[0].place][channel_].at(0, 0).stride);
  for (int r = 0, width = block_.width(); r < block_.height(); ++r) {
    const auto [place, offset] = block_.rows[r];
    const Point first = offset + layer_.shift(place, ray_.disparity) + block_.columns[0];
    Sample* out = views[place][channel_][first.y] + first.x;
    for (int c = 0; c < width; ++c) out[offsets[c]] = clip_sample(base_[r][c] + samples[r][c]);
  }
}

Values BlockTransform::coefficients_of(const ByPlace<Picture>& views) const { return forward(samples_of(views)); }

Values BlockTransform::innovations_of(const ByPlace<Picture>& views, int gain) const {
  Values samples = samples_of(views);
  const Values warped = warped_samples();
  for (int r = 0; r < block_.height(); ++r) {
    std::transform(samples[r], samples[r] + block_.width(), warped[r], samples[r],
                   [&](int sample, int prediction) { return sample - (gain * prediction >> kGainBits); });
  }
  return forward(samples);
}

// Two bits are dropped between the passes, so that the sums stay within 32 bits.
Values BlockTransform::forward(const Values& samples) const {
  const Size size = padded_size(block_);
  Values bands(block_);
  Values coefficients(block_);
  const auto multiply = kernels().multiply;
  multiply(samples.all(), block_.across->in_columns.at(0, 0), bands.all(), size, block_.width(), kBasisBits + 2);
  multiply(block_.down->in_rows.at(0, 0), bands.all(), coefficients.all(), size, block_.height(), kBasisBits - 2);
  return coefficients;
}

}  // namespace gfc::superray
