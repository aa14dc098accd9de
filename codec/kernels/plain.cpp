#include <cstdlib>

#include "kernels/kernels.h"

namespace gfc {
namespace {

template <class Body>
void for_each_sample(Size size, Body body) {
  for (int y = 0; y < size.height; ++y) {
    for (int x = 0; x < size.width; ++x) body(x, y);
  }
}

void multiply(ConstMatrix a, ConstMatrix b, Matrix product, Size size, int depth, int shift) {
  for_each_sample(size, [&](int x, int y) {
    uint32_t sum = 1U << (shift - 1);
    for (int k = 0; k < depth; ++k) sum += static_cast<uint32_t>(a[y][k]) * static_cast<uint32_t>(b[k][x]);
    product[y][x] = static_cast<int32_t>(sum) >> shift;
  });
}

void copy(ConstSamples in, Samples out, Size size) { copy_block(in, out, size.width, size.height); }

void add_residual(ConstSamples prediction, ConstMatrix residual, Samples out, Size size) {
  for_each_sample(size, [&](int x, int y) { out[y][x] = clip_sample(prediction[y][x] + residual[y][x]); });
}

void project_edge(const Sample* edge, int slope, const int (*taps)[3], Samples out, Size size) {
  for_each_sample(size, [&](int x, int y) {
    const int position = (y + 1) * slope;
    const Sample* in = edge + x + (position >> 5);
    const int* tap = taps[position & 31];
    out[y][x] = clip_sample(in[0] + scale15(in[-1] - in[0], tap[0]) + scale15(in[1] - in[0], tap[1]) +
                            scale15(in[2] - in[0], tap[2]));
  });
}

void predict_planar(const Sample* top, const Sample* left, Samples out, Size size) {
  for_each_sample(size, [&](int x, int y) {
    const int down = top[x] + scale15(left[size.height] - top[x], (y + 1) * (32768 / size.height) - 1);
    const int across = left[y] + scale15(top[size.width] - left[y], (x + 1) * (32768 / size.width) - 1);
    out[y][x] = static_cast<Sample>((down + across + 1) >> 1);
  });
}

void blend_edges(const Sample* top, const Sample* left, const int16_t* fade, Samples out, Size size) {
  for_each_sample(size, [&](int x, int y) {
    const int value = out[y][x];
    out[y][x] = clip_sample(value + scale15(left[y] - value, fade[x]) + scale15(top[x] - value, fade[y]));
  });
}

void transpose(ConstSamples in, Samples out, Size size) {
  for_each_sample(size, [&](int x, int y) { out[x][y] = in[y][x]; });
}

void add_guide(ConstSamples guide, ConstSamples base, int gain, Samples out, Size size) {
  for_each_sample(size, [&](int x, int y) {
    out[y][x] = clip_sample(out[y][x] + round_shift((guide[y][x] - base[y][x]) * gain, 12));
  });
}

void weighted_sum(std::span<const WeightedTap> taps, ptrdiff_t offset, ptrdiff_t stride, int bias, Samples out,
                  Size size) {
  for_each_sample(size, [&](int x, int y) {
    int sum = bias;
    for (const WeightedTap& tap : taps) sum += scale15(tap.samples[offset + y * stride + x], tap.weight);
    out[y][x] = clip_sample(2 * static_cast<int16_t>(sum));
  });
}

void linear_feature(ConstSamples a, ConstSamples b, ConstSamples centre, Samples out, Size size) {
  for_each_sample(size, [&](int x, int y) { out[y][x] = static_cast<Sample>(a[y][x] + b[y][x] - 2 * centre[y][x]); });
}

void graph_feature(ConstSamples in, ConstSamples guide, ptrdiff_t offset, int reach, Samples out, Size size) {
  for_each_sample(size, [&](int x, int y) {
    const auto flow = [&](ptrdiff_t to) {
      const int closeness = std::max(reach - std::abs(guide[y][x + to] - guide[y][x]), 0);
      return scale15(in[y][x + to] - in[y][x], closeness * (32767 / reach));
    };
    out[y][x] = static_cast<Sample>(flow(offset) + flow(-offset));
  });
}

void add_features(ConstSamples in, std::span<const FeatureTap> taps, const int16_t* classes, Samples out, int width) {
  constexpr int kRun = 64;
  Sample values[kCell * kRun];
  const Samples feature{values, kRun};
  copy_block(in, out, width, kCell);
  for (int left = 0; left < width; left += kRun) {
    const Size size{std::min(width - left, kRun), kCell};
    for (const FeatureTap& tap : taps) {
      const auto rows = [&](const Sample* first) { return ConstSamples{first + left, in.stride}; };
      if (tap.reach > 0) {
        graph_feature(in.at(left, 0), rows(tap.centre), tap.a - tap.centre, tap.reach, feature, size);
      } else {
        linear_feature(rows(tap.a), rows(tap.b), rows(tap.centre), feature, size);
      }
      for_each_sample(size, [&](int x, int y) {
        Sample& sum = out[y][left + x];
        sum = static_cast<Sample>(sum + scale15(feature[y][x], 256 * tap.coefficients[classes[left + x]]));
      });
    }
  }
}

void deblock_cell(Samples samples, const std::array<int, 2>& log2_sides, const DeblockLimits& limits) {
  const auto at = [&](int side, int distance) { return samples[side == 0 ? -1 - distance : distance]; };
  // How far the samples from the edge to `reach` on one side are from a straight line.
  const auto bend = [&](int side, int reach) {
    int sum = 0;
    for (const int x : {0, kCell - 1})
      sum += std::abs(at(side, 0)[x] - 2 * at(side, reach / 2)[x] + at(side, reach)[x]);
    return sum;
  };
  const int bends[2] = {bend(0, 2), bend(1, 2)};
  if (bends[0] + bends[1] >= limits.flatness[0]) return;
  int lengths[2];
  for (int side = 0; side < 2; ++side) {
    lengths[side] = 1;
    if (log2_sides[side] < 3 || bends[side] >= limits.flatness[1]) continue;
    lengths[side] = 2;
    if (bends[side] + bend(side, 4) >= limits.flatness[2]) continue;
    lengths[side] = 3;
    if (log2_sides[side] >= 4 && bend(side, 6) < limits.flatness[3]) lengths[side] = log2_sides[side] > 4 ? 7 : 5;
  }
  const int limit = limits.corrections[lengths[0] + lengths[1]];
  const int share = 32767 / (lengths[0] + lengths[1] + 1);
  for (int x = 0; x < kCell; ++x) {
    const int jump = (3 * (at(1, 0)[x] - at(0, 0)[x]) - (at(1, 1)[x] - at(0, 1)[x])) >> 1;
    // A large jump is the picture's own, so the correction fades out.
    const int size = std::clamp(2 * limit - std::abs(jump) / 8, 0, std::min(std::abs(jump), limit));
    const int unit = scale15(jump < 0 ? -size : size, share);
    for (int i = 0; i < lengths[0]; ++i) at(0, i)[x] = clip_sample(at(0, i)[x] + unit * (lengths[0] - i));
    for (int i = 0; i < lengths[1]; ++i) at(1, i)[x] = clip_sample(at(1, i)[x] - unit * (lengths[1] - i));
  }
}

void deblock_edge(Samples samples, const int16_t* sides, const DeblockLimits& limits, int width) {
  for (int x = 0; x < width; x += kCell) {
    if (sides[x] != 0) deblock_cell(samples.at(x, 0), {sides[x] % 16, sides[x] / 16}, limits);
  }
}

void curvatures(ConstSamples in, Samples sums, Size size) {
  const ptrdiff_t steps[4] = {1, in.stride, in.stride + 1, in.stride - 1};
  fill_block(sums, size.width, 4, 0);
  for_each_sample(size, [&](int x, int y) {
    for (int d = 0; d < 4; ++d) {
      const int curvature = std::abs(in[y][x + steps[d]] + in[y][x - steps[d]] - 2 * in[y][x]);
      sums[d][x] = static_cast<Sample>(sums[d][x] + (curvature >> 3));
    }
  });
}

void mix_chroma(const Sample* luma, const Sample* first, const Sample* second, const int* weights, Sample* out,
                int width) {
  for (int x = 0; x < width; ++x) {
    out[x] = clip_sample(luma[x] + round_shift(first[x] * weights[0] + second[x] * weights[1], kColourBits));
  }
}

void scale_out(const Sample* in, uint32_t scale, uint16_t* out, int width) {
  for (int x = 0; x < width; ++x) {
    out[x] = static_cast<uint16_t>(round_shift(static_cast<uint32_t>(in[x] + kSampleLimit) * scale, 16));
  }
}

}  // namespace

GFC_PLAIN_KERNELS(Kernels, GFC_RECONSTRUCTION_KERNELS)

}  // namespace gfc
