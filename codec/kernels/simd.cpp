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

// Holds its taps as vectors, which the compiler would otherwise load again after each store.
template <class D, class V = hn::Vec<D>>
struct WarpFilter {
  HWY_INLINE explicit WarpFilter(int phase) {
    for (int i = 0; i < 7; ++i) taps[i] = hn::Set(D(), static_cast<int16_t>(kWarpTaps[phase][i]));
  }

  // `at(k)` gives the samples at offset k.
  template <class At>
  HWY_INLINE V operator()(const At& at) const {
    const V centre = at(0);
    const auto term = [&](int k, int i) HWY_ATTR { return hn::MulFixedPoint15(at(k) - centre, taps[i]); };
    return clip(D(),
                centre + term(-3, 0) + term(-2, 1) + term(-1, 2) + term(1, 3) + term(2, 4) + term(3, 5) + term(4, 6));
  }

  V taps[7];
};

// Most runs of equal disparity are one cell wide, so two of their rows share a vector.
void interpolate_cells(ConstSamples in, ptrdiff_t step, int phase, Samples out, int height) {
  const hn::Full64<Sample> half;
  const hn::Full128<Sample> d;
  const WarpFilter<decltype(d)> filter(phase);
  for (int y = 0; y < height; y += 2) {
    const int next = std::min(y + 1, height - 1);
    const auto both = filter([&](int k) HWY_ATTR {
      return hn::Combine(d, hn::LoadU(half, in[next] + k * step), hn::LoadU(half, in[y] + k * step));
    });
    hn::StoreU(hn::LowerHalf(half, both), half, out[y]);
    hn::StoreU(hn::UpperHalf(half, both), half, out[next]);
  }
}

void interpolate(ConstSamples in, ptrdiff_t step, int phase, Samples out, Size size) {
  if (size.width == kCell) return interpolate_cells(in, step, phase, out, size.height);
  for_each_span<Sample, 2>(size.width, [&](auto d, int x) HWY_ATTR {
    const WarpFilter<decltype(d)> filter(phase);
    for (int y = 0; y < size.height; ++y) {
      const Sample* row = in[y] + x;
      hn::StoreU(filter([&](int k) HWY_ATTR { return hn::LoadU(d, row + k * step); }), d, out[y] + x);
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

void graph_feature(ConstSamples in, ConstSamples guide, ptrdiff_t offset, int reach, Samples out, Size size) {
  const auto slope = static_cast<int16_t>(32767 / reach);
  for_each_span<Sample, 2>(size.width, [&](auto d, int x) HWY_ATTR {
    for (int y = 0; y < size.height; ++y) {
      const auto flow = [&](ptrdiff_t to) HWY_ATTR {
        const auto contrast = hn::Abs(hn::LoadU(d, guide[y] + x + to) - hn::LoadU(d, guide[y] + x));
        const auto closeness = hn::Max(hn::Set(d, static_cast<int16_t>(reach)) - contrast, hn::Zero(d));
        return hn::MulFixedPoint15(hn::LoadU(d, in[y] + x + to) - hn::LoadU(d, in[y] + x),
                                   closeness * hn::Set(d, slope));
      };
      hn::StoreU(flow(offset) + flow(-offset), d, out[y] + x);
    }
  });
}

void add_feature(ConstSamples feature, const int16_t* classes, const int8_t* coefficients, Samples sum, Size size) {
  for_each_span<Sample, 2>(size.width, [&](auto d, int x) HWY_ATTR {
    // The look-up fills both bytes of a lane; the shift keeps the low one, as the high one.
    const auto lane_table = [&]() HWY_ATTR {
      if constexpr (hn::MaxLanes(decltype(d)()) > 8) {
        return hn::LoadDup128(hn::Repartition<int8_t, decltype(d)>(), coefficients);
      } else {
        return hn::LoadU(hn::Full128<int8_t>(), coefficients);
      }
    }();
    const auto weight = hn::ShiftLeft<8>(hn::TableLookupBytes(lane_table, hn::LoadU(d, classes + x)));
    for (int y = 0; y < size.height; ++y) {
      hn::StoreU(hn::LoadU(d, sum[y] + x) + hn::MulFixedPoint15(hn::LoadU(d, feature[y] + x), weight), d, sum[y] + x);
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
