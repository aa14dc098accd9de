#include "kernels/kernels.h"

#define HWY_TARGET_INCLUDE "kernels/simd.cpp"
#include "kernels/each_target-inl.h"
#include "kernels/spans-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gfc::HWY_NAMESPACE {
#if GFC_TARGET_HAS_SIMD
namespace {

template <class D, class V>
HWY_INLINE V clip(D d, V value) {
  return hn::Min(hn::Max(value, hn::Set(d, -kSampleLimit)), hn::Set(d, kSampleLimit));
}

template <class D, class V>
HWY_INLINE void store_clipped_narrow(D d, V value, Sample* out) {
  const hn::Rebind<Sample, D> narrow;
  hn::StoreU(hn::DemoteTo(narrow, clip(d, value)), narrow, out);
}

template <class D, class V>
HWY_INLINE V scaled(D d, V value, int weight) {
  return hn::MulFixedPoint15(value, hn::Set(d, static_cast<int16_t>(weight)));
}

void multiply(ConstMatrix a, ConstMatrix b, Matrix product, Size size, int depth, int shift) {
  for_each_span<int32_t, 4>(size.width, [&](auto d, int x) HWY_ATTR {
    for (int y = 0; y < size.height; y += 4) {
      auto sum0 = hn::Set(d, 1 << (shift - 1));
      auto sum1 = sum0;
      auto sum2 = sum0;
      auto sum3 = sum0;
      for (int k = 0; k < depth; ++k) {
        const auto row = hn::LoadU(d, b[k] + x);
        sum0 += row * hn::Set(d, a[y][k]);
        sum1 += row * hn::Set(d, a[y + 1][k]);
        sum2 += row * hn::Set(d, a[y + 2][k]);
        sum3 += row * hn::Set(d, a[y + 3][k]);
      }
      hn::StoreU(hn::ShiftRightSame(sum0, shift), d, product[y] + x);
      hn::StoreU(hn::ShiftRightSame(sum1, shift), d, product[y + 1] + x);
      hn::StoreU(hn::ShiftRightSame(sum2, shift), d, product[y + 2] + x);
      hn::StoreU(hn::ShiftRightSame(sum3, shift), d, product[y + 3] + x);
    }
  });
}

void copy(ConstSamples in, Samples out, Size size) {
  for_each_span<Sample, 2>(size.width, [&](auto d, int x) HWY_ATTR {
    for (int y = 0; y < size.height; ++y) hn::StoreU(hn::LoadU(d, in[y] + x), d, out[y] + x);
  });
}

void add_residual(ConstSamples prediction, ConstMatrix residual, Samples out, Size size) {
  for_each_span<int32_t, 2>(size.width, [&](auto d, int x) HWY_ATTR {
    for (int y = 0; y < size.height; ++y) {
      store_clipped_narrow(d, load_wide(d, prediction[y] + x) + hn::LoadU(d, residual[y] + x), out[y] + x);
    }
  });
}

void project_edge(const Sample* edge, int slope, const int (*taps)[3], Samples out, Size size) {
  for_each_span<Sample, 2>(size.width, [&](auto d, int x) HWY_ATTR {
    for (int y = 0; y < size.height; ++y) {
      const int position = (y + 1) * slope;
      const Sample* in = edge + x + (position >> 5);
      const int* tap = taps[position & 31];
      const auto centre = hn::LoadU(d, in);
      const auto sum = centre + scaled(d, hn::LoadU(d, in - 1) - centre, tap[0]) +
                       scaled(d, hn::LoadU(d, in + 1) - centre, tap[1]) +
                       scaled(d, hn::LoadU(d, in + 2) - centre, tap[2]);
      hn::StoreU(clip(d, sum), d, out[y] + x);
    }
  });
}

void predict_planar(const Sample* top, const Sample* left, Samples out, Size size) {
  const int step_y = 32768 >> floor_log2(size.height);
  const auto step_x = static_cast<int16_t>(32768 >> floor_log2(size.width));
  for_each_span<Sample, 2>(size.width, [&](auto d, int x) HWY_ATTR {
    const auto one = hn::Set(d, 1);
    const auto above = hn::LoadU(d, top + x);
    const auto to_bottom = hn::Set(d, left[size.height]) - above;
    const auto ramp = hn::Iota(d, static_cast<int16_t>(x + 1)) * hn::Set(d, step_x) - one;
    for (int y = 0; y < size.height; ++y) {
      const auto beside = hn::Set(d, left[y]);
      const auto down = above + scaled(d, to_bottom, (y + 1) * step_y - 1);
      const auto across = beside + hn::MulFixedPoint15(hn::Set(d, top[size.width]) - beside, ramp);
      hn::StoreU(hn::ShiftRight<1>(down + across + one), d, out[y] + x);
    }
  });
}

void blend_edges(const Sample* top, const Sample* left, const int16_t* fade, Samples out, Size size) {
  for_each_span<Sample, 2>(size.width, [&](auto d, int x) HWY_ATTR {
    for (int y = 0; y < size.height; ++y) {
      const auto value = hn::LoadU(d, out[y] + x);
      const auto sum = value + hn::MulFixedPoint15(hn::Set(d, left[y]) - value, hn::LoadU(d, fade + x)) +
                       scaled(d, hn::LoadU(d, top + x) - value, fade[y]);
      hn::StoreU(clip(d, sum), d, out[y] + x);
    }
  });
}

void transpose(ConstSamples in, Samples out, Size size) {
  const hn::Full64<Sample> half;
  const hn::Full128<Sample> d;
  const hn::Full128<int32_t> pairs;
  for (int y = 0; y < size.height; y += 4) {
    for (int x = 0; x < size.width; x += 4) {
      const auto zip_rows = [&](int row) HWY_ATTR {
        return hn::BitCast(pairs, hn::InterleaveLower(d, hn::ZeroExtendVector(d, hn::LoadU(half, in[row] + x)),
                                                      hn::ZeroExtendVector(d, hn::LoadU(half, in[row + 1] + x))));
      };
      const auto upper = zip_rows(y);
      const auto lower = zip_rows(y + 2);
      const auto first = hn::BitCast(d, hn::InterleaveLower(pairs, upper, lower));
      const auto second = hn::BitCast(d, hn::InterleaveUpper(pairs, upper, lower));
      hn::StoreU(hn::LowerHalf(half, first), half, out[x] + y);
      hn::StoreU(hn::UpperHalf(half, first), half, out[x + 1] + y);
      hn::StoreU(hn::LowerHalf(half, second), half, out[x + 2] + y);
      hn::StoreU(hn::UpperHalf(half, second), half, out[x + 3] + y);
    }
  }
}

void add_guide(ConstSamples guide, ConstSamples base, int gain, Samples out, Size size) {
  for_each_span<int32_t, 2>(size.width, [&](auto d, int x) HWY_ATTR {
    for (int y = 0; y < size.height; ++y) {
      const auto detail = (load_wide(d, guide[y] + x) - load_wide(d, base[y] + x)) * hn::Set(d, gain);
      store_clipped_narrow(d, load_wide(d, out[y] + x) + hn::ShiftRight<12>(detail + hn::Set(d, 1 << 11)), out[y] + x);
    }
  });
}

template <int kRows, class D>
HWY_INLINE void sum_rows(D d, std::span<const WeightedTap> taps, ptrdiff_t offset, ptrdiff_t stride, int bias,
                         Samples out) {
  hn::Vec<D> sums[kRows];
  for (auto& sum : sums) sum = hn::Set(d, static_cast<int16_t>(bias));
  for (const WeightedTap& tap : taps) {
    for (int y = 0; y < kRows; ++y) sums[y] += scaled(d, hn::LoadU(d, tap.samples + offset + y * stride), tap.weight);
  }
  for (int y = 0; y < kRows; ++y) hn::StoreU(clip(d, hn::SaturatedAdd(sums[y], sums[y])), d, out[y]);
}

void weighted_sum(std::span<const WeightedTap> taps, ptrdiff_t offset, ptrdiff_t stride, int bias, Samples out,
                  Size size) {
  for_each_span<Sample, 2>(size.width, [&](auto d, int x) HWY_ATTR {
    int y = 0;
    for (; y + 4 <= size.height; y += 4) sum_rows<4>(d, taps, offset + y * stride + x, stride, bias, out.at(x, y));
    if (y < size.height) sum_rows<2>(d, taps, offset + y * stride + x, stride, bias, out.at(x, y));
  });
}

void linear_feature(ConstSamples a, ConstSamples b, ConstSamples centre, Samples out, Size size) {
  for_each_span<Sample, 2>(size.width, [&](auto d, int x) HWY_ATTR {
    for (int y = 0; y < size.height; ++y) {
      const auto middle = hn::LoadU(d, centre[y] + x);
      hn::StoreU(hn::LoadU(d, a[y] + x) + hn::LoadU(d, b[y] + x) - middle - middle, d, out[y] + x);
    }
  });
}

// `slope` is 32767 / reach.
template <class D>
HWY_INLINE auto graph_flows(D d, const Sample* in, const Sample* guide, ptrdiff_t offset, int reach, int slope) {
  const auto flow = [&](ptrdiff_t to) HWY_ATTR {
    const auto contrast = hn::Abs(hn::LoadU(d, guide + to) - hn::LoadU(d, guide));
    const auto closeness = hn::Max(hn::Set(d, static_cast<int16_t>(reach)) - contrast, hn::Zero(d));
    return hn::MulFixedPoint15(hn::LoadU(d, in + to) - hn::LoadU(d, in),
                               closeness * hn::Set(d, static_cast<int16_t>(slope)));
  };
  return flow(offset) + flow(-offset);
}

void graph_feature(ConstSamples in, ConstSamples guide, ptrdiff_t offset, int reach, Samples out, Size size) {
  const int slope = 32767 / reach;
  for_each_span<Sample, 2>(size.width, [&](auto d, int x) HWY_ATTR {
    for (int y = 0; y < size.height; ++y)
      hn::StoreU(graph_flows(d, in[y] + x, guide[y] + x, offset, reach, slope), d, out[y] + x);
  });
}

// Each byte of `indices` chooses one of 16 bytes.
template <class D, class V>
HWY_INLINE V look_up_bytes(D /*d*/, const void* table, V indices) {
  const auto* bytes = static_cast<const int8_t*>(table);
  if constexpr (hn::MaxLanes(D()) > 8) {
    return hn::TableLookupBytes(hn::LoadDup128(hn::Repartition<int8_t, D>(), bytes), indices);
  } else {
    return hn::TableLookupBytes(hn::LoadU(hn::Full128<int8_t>(), bytes), indices);
  }
}

void add_features(ConstSamples in, std::span<const FeatureTap> taps, const int16_t* classes, Samples out, int width) {
  for_each_span<Sample, 2>(width, [&](auto d, int x) HWY_ATTR {
    hn::Vec<decltype(d)> sums[kCell];
    for (int y = 0; y < kCell; ++y) sums[y] = hn::LoadU(d, in[y] + x);
    for (const FeatureTap& tap : taps) {
      // The look-up fills both bytes of a lane; the shift keeps the low one, as the high one.
      const auto weight = hn::ShiftLeft<8>(look_up_bytes(d, tap.coefficients.data(), hn::LoadU(d, classes + x)));
      if (tap.reach > 0) {
        for (int y = 0; y < kCell; ++y) {
          const Sample* guide = tap.centre + y * in.stride + x;
          sums[y] += hn::MulFixedPoint15(
              graph_flows(d, in[y] + x, guide, tap.a - tap.centre, tap.reach, 32767 / tap.reach), weight);
        }
        continue;
      }
      for (int y = 0; y < kCell; ++y) {
        const ptrdiff_t at = y * in.stride + x;
        const auto middle = hn::LoadU(d, tap.centre + at);
        sums[y] += hn::MulFixedPoint15(hn::LoadU(d, tap.a + at) + hn::LoadU(d, tap.b + at) - middle - middle, weight);
      }
    }
    for (int y = 0; y < kCell; ++y) hn::StoreU(sums[y], d, out[y] + x);
  });
}

// Each lane of `indices`, below 16, chooses one of 16 numbers.
template <class D, class V>
HWY_INLINE V look_up(D d, const int16_t* table, V indices) {
  const V bytes = (indices & hn::Set(d, 7)) * hn::Set(d, 0x0202) + hn::Set(d, 0x0100);
  return hn::IfThenElse(indices < hn::Set(d, 8), look_up_bytes(d, table, bytes), look_up_bytes(d, table + 8, bytes));
}

// Over how many samples each side of an edge is filtered; 0 where the edge is not.
template <class D, class V, class At>
HWY_INLINE void find_lengths(D d, const At& at, V sides, const DeblockLimits& limits, V (&lengths)[2]) {
  const hn::RebindToUnsigned<D> positive;
  const hn::Repartition<uint64_t, D> cells;
  // The sum over a cell's first and last lines, in all four of its lanes.
  const auto bend = [&](int side, int reach) HWY_ATTR {
    const V middle = hn::LoadU(d, at(side, reach / 2));
    const auto each =
        hn::BitCast(cells, hn::Abs(hn::LoadU(d, at(side, 0)) + hn::LoadU(d, at(side, reach)) - middle - middle));
    auto sum = (each & hn::Set(cells, 0xffff)) + hn::ShiftRight<48>(each);
    sum = sum | hn::ShiftLeft<16>(sum);
    return hn::BitCast(positive, sum | hn::ShiftLeft<32>(sum));
  };
  const auto is_flat = [&](auto amount, int test) HWY_ATTR {
    return hn::RebindMask(d, amount < hn::Set(positive, static_cast<uint16_t>(limits.flatness[test])));
  };
  const hn::Vec<decltype(positive)> bends[2] = {bend(0, 2), bend(1, 2)};
  const auto filtered = hn::And(sides > hn::Zero(d), is_flat(hn::SaturatedAdd(bends[0], bends[1]), 0));
  for (int side = 0; side < 2; ++side) {
    const V log2_side = side == 0 ? sides & hn::Set(d, 15) : hn::ShiftRight<4>(sides);
    const auto two = hn::And(log2_side > hn::Set(d, 2), is_flat(bends[side], 1));
    const auto three = hn::And(two, is_flat(hn::SaturatedAdd(bends[side], bend(side, 4)), 2));
    const auto more = hn::And(hn::And(three, log2_side > hn::Set(d, 3)), is_flat(bend(side, 6), 3));
    V length = hn::IfThenElse(three, hn::Set(d, 3), hn::IfThenElse(two, hn::Set(d, 2), hn::Set(d, 1)));
    length = hn::IfThenElse(more, hn::IfThenElse(log2_side > hn::Set(d, 4), hn::Set(d, 7), hn::Set(d, 5)), length);
    lengths[side] = hn::IfThenElseZero(filtered, length);
  }
}

void deblock_edge(Samples samples, const int16_t* sides, const DeblockLimits& limits, int width) {
  // Only the very coarsest steps have limits beyond a lane.
  if (limits.flatness[0] > UINT16_MAX) return Kernels::kPlain.deblock_edge(samples, sides, limits, width);
  static constexpr auto kShares = [] {
    std::array<int16_t, 16> shares{};
    for (int length = 0; length < 16; ++length) shares[length] = static_cast<int16_t>(32767 / (length + 1));
    return shares;
  }();
  for_each_span<Sample, kCell>(width, [&](auto d, int x) HWY_ATTR {
    const hn::RebindToUnsigned<decltype(d)> positive;
    const auto at = [&](int side, int distance) { return samples[side == 0 ? -1 - distance : distance] + x; };
    hn::Vec<decltype(d)> lengths[2];
    find_lengths(d, at, hn::LoadU(d, sides + x), limits, lengths);
    const auto limit = look_up(d, limits.corrections, lengths[0] + lengths[1]);
    const auto inner = hn::LoadU(d, at(1, 0)) - hn::LoadU(d, at(0, 0));
    const auto jump = inner + hn::ShiftRight<1>(inner - hn::LoadU(d, at(1, 1)) + hn::LoadU(d, at(0, 1)));
    const auto fade =
        hn::SaturatedSub(hn::BitCast(positive, limit + limit), hn::BitCast(positive, hn::ShiftRight<3>(hn::Abs(jump))));
    const auto size = hn::BitCast(d, hn::Min(fade, hn::BitCast(positive, hn::Min(hn::Abs(jump), limit))));
    const auto unit = hn::MulFixedPoint15(hn::IfThenElse(jump < hn::Zero(d), hn::Neg(size), size),
                                          look_up(d, kShares.data(), lengths[0] + lengths[1]));
    for (int side = 0; side < 2; ++side) {
      for (int i = 0; i < DeblockLimits::kReach; ++i) {
        const auto change = unit * hn::Max(lengths[side] - hn::Set(d, static_cast<int16_t>(i)), hn::Zero(d));
        const auto value = hn::LoadU(d, at(side, i));
        hn::StoreU(clip(d, side == 0 ? hn::SaturatedAdd(value, change) : hn::SaturatedSub(value, change)), d,
                   at(side, i));
      }
    }
  });
}

void curvatures(ConstSamples in, Samples sums, Size size) {
  const ptrdiff_t steps[4] = {1, in.stride, in.stride + 1, in.stride - 1};
  for_each_span<Sample, 2>(size.width, [&](auto d, int x) HWY_ATTR {
    for (int direction = 0; direction < 4; ++direction) {
      auto sum = hn::Zero(d);
      for (int y = 0; y < size.height; ++y) {
        const auto centre = hn::LoadU(d, in[y] + x);
        const auto ends = hn::LoadU(d, in[y] + x + steps[direction]) + hn::LoadU(d, in[y] + x - steps[direction]);
        sum += hn::ShiftRight<3>(hn::Abs(ends - centre - centre));
      }
      hn::StoreU(sum, d, sums[direction] + x);
    }
  });
}

void mix_chroma(const Sample* luma, const Sample* first, const Sample* second, const int* weights, Sample* out,
                int width) {
  for_each_span<int32_t, 1>(width, [&](auto d, int x) HWY_ATTR {
    const auto chroma =
        load_wide(d, first + x) * hn::Set(d, weights[0]) + load_wide(d, second + x) * hn::Set(d, weights[1]);
    const auto rounded = hn::ShiftRight<kColourBits>(chroma + hn::Set(d, 1 << (kColourBits - 1)));
    store_clipped_narrow(d, load_wide(d, luma + x) + rounded, out + x);
  });
}

void scale_out(const Sample* in, uint32_t scale, uint16_t* out, int width) {
  for_each_span<int32_t, 1>(width, [&](auto d, int x) HWY_ATTR {
    const hn::RebindToUnsigned<decltype(d)> positive;
    const hn::Rebind<uint16_t, decltype(d)> narrow;
    const auto level = hn::BitCast(positive, load_wide(d, in + x) + hn::Set(d, kSampleLimit));
    const auto value = hn::ShiftRight<16>(level * hn::Set(positive, scale) + hn::Set(positive, 1 << 15));
    hn::StoreU(hn::DemoteTo(narrow, hn::BitCast(d, value)), narrow, out + x);
  });
}

}  // namespace
#endif
}  // namespace gfc::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

GFC_SIMD_KERNELS(gfc, Kernels, GFC_RECONSTRUCTION_KERNELS)
