// A view's prediction is a weighted sum of 3x3 samples from each warped reference. A filter's coefficients
// change those weights from their default, which is the mean of the nearest references.
#pragma once

#include <vector>

#include "tools/views/geometry.h"

namespace gfc {

// A filter has a group of coefficients for the default mean, then one for each reference. In a reference's
// group, term 0 moves weight to it from the mean; in the mean's, it is a gain. Terms 1 to 4 are second
// differences and terms 5 to 8 slopes, each across, down, falling and rising. Last of all comes an offset.
constexpr int kFilterTerms = 9;
constexpr int kMaxViewCoefficient = 255;

using ViewFilter = std::vector<int>;

struct FilterWeights {
  std::vector<std::array<int, 9>> taps;  // For each reference, 3x3 in raster order, in units of 2^-kViewFilterBits.
  int bias = 0;
};

// What turns one plane's coefficients into weights.
struct FilterShape {
  FilterShape(std::span<const Reference> references, int coefficient_bits, bool is_chroma);

  int size() const { return kFilterTerms * (reference_count + 1) + 1; }
  FilterWeights weights(const ViewFilter& filter) const;

  int reference_count;
  int nearest_count;
  int precision;  // Coefficients are in units of 2^-precision.
  bool chroma;
};

// Applies one filter to the warped references, which have one size.
class FilterKernel {
 public:
  FilterKernel(const FilterWeights& weights, std::span<const SamplePlane> warped);

  void apply(const Rect& rect, Samples out) const {
    kernels().weighted_sum(taps_, rect.y * stride_ + rect.x, stride_, bias_, out, {rect.width, rect.height});
  }

 private:
  std::vector<WeightedTap> taps_;
  ptrdiff_t stride_;
  int bias_;
};

// `earlier` is the same coefficient's value in the group before, and `nearby` the value before it in its own.
template <class Coder>
int code_view_coefficient(Coder& coder, Model& m, const FilterShape& shape, int index, int earlier, int nearby,
                          int value) {
  const int group = index / kFilterTerms;
  const int term = index == shape.size() - 1 ? 10 : index == 0 ? 9 : index % kFilterTerms;
  const int rank = group == 0 || term == 10 ? 0 : group <= shape.nearest_count ? 1 : group <= 6 ? 2 : 3;
  const int chroma = shape.chroma ? 1 : 0;
  const auto size_class = [](int other) { return std::min(bit_length(std::abs(other)), 6); };
  const int size = code_number(coder, "view_coefficient", std::abs(value), kMaxViewCoefficient, [&](bool more, int i) {
    return coder.bin(more, m.view_coefficient[chroma][term][rank][std::min(i, 3)],
                     m.view_coefficient_size[term == 0 ? 1 : 0][size_class(nearby)][i],
                     m.view_coefficient_earlier[term == 0  ? 0
                                                : term < 5 ? 1
                                                           : 2][size_class(earlier)][std::min(i, 3)]);
  });
  return size != 0 && coder.bin(value < 0, m.view_coefficient_sign[rank > 1 ? 1 : 0][term][earlier == 0  ? 0
                                                                                           : earlier < 0 ? 1
                                                                                                         : 2])
             ? -size
             : size;
}

template <class Coder>
void code_view_filter(Coder& coder, Model& m, const FilterShape& shape, ViewFilter& filter) {
  filter.resize(shape.size());
  const auto any = [&](int from, int to) {
    return std::any_of(filter.begin() + from, filter.begin() + to, [](int v) { return v != 0; });
  };
  if (!coder.bin(any(0, shape.size()), m.view_filter_sent[shape.chroma ? 1 : 0])) return;
  for (int i = 0; i < shape.size(); ++i) {
    const int term = i % kFilterTerms;
    if (term == 1 &&
        !coder.bin(any(i, i + 8),
                   m.view_group[shape.chroma ? 1 : 0][std::min(i / kFilterTerms, 9)][filter[i - 1] != 0 ? 1 : 0])) {
      i += 7;
      continue;
    }
    filter[i] = code_view_coefficient(coder, m, shape, i, i >= kFilterTerms ? filter[i - kFilterTerms] : 0,
                                      term > 0 ? filter[i - 1] : 0, filter[i]);
  }
}

}  // namespace gfc
