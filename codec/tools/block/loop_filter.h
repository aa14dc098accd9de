// The filter that the encoder fits to each plane: a weighted sum of features, with the weights chosen
// for each cell by its direction and activity. The graph features are one step of diffusion on a graph
// whose edges weaken across contrast, in the plane itself or in the luma.
#pragma once

#include <vector>

#include "base/thread_pool.h"
#include "entropy/bins.h"
#include "tools/block/block.h"

namespace gfc {

constexpr int kLoopTapCount = std::size(kLoopTaps);
constexpr int kMaxLoopCoefficient = 127;

struct LoopTap {
  enum Kind { kPair, kSlope, kCentre, kGraph };
  enum Source { kSelf, kPrediction, kFirstGuide, kSecondGuide };

  explicit LoopTap(int index)
      : kind(static_cast<Kind>(kLoopTaps[index][0])),
        source(static_cast<Source>(kLoopTaps[index][1])),
        dx(kLoopTaps[index][2]),
        dy(kLoopTaps[index][3]),
        reach(kLoopTaps[index][4]) {}

  Kind kind;
  Source source;
  int dx;
  int dy;
  int reach;  // The contrast that cuts a graph's edge, in 1/16 of the step.
};

// The indices of the taps whose source the plane has.
std::vector<int> usable_loop_taps(const PlaneState& plane);

struct LoopFilter {
  using Coefficients = std::array<int, kLoopTapCount>;  // In units of 1/128.

  std::vector<Coefficients> filters;  // None turns the loop filter off.
  std::array<int, kFilterClasses> filter_of_class{};
};

// The features and classes of one row of cells. The planes' edges must be extended.
class LoopFeatures {
 public:
  explicit LoopFeatures(const PlaneState& plane);

  void classify(int y, std::vector<int16_t>& class_of_column);
  void compute(int tap, int y, Samples out) const;

 private:
  const PlaneState& plane_;
  SamplePlane curvatures_;
};

// The edges must be extended before, and are left as they were.
void apply_loop_filter(PlaneState& plane, const LoopFilter& filter, ThreadPool& pool);

template <class Coder>
int code_loop_coefficient(Coder& coder, Model& m, int chroma, int tap, int previous_filter, int value) {
  const int size = code_number(coder, "loop_coefficient", std::abs(value), kMaxLoopCoefficient, [&](bool more, int i) {
    return coder.bin(more, m.loop_coefficient[chroma][tap][std::min(i, 3)],
                     m.loop_coefficient_size[std::min(bit_length(std::abs(previous_filter)), 5)][i]);
  });
  return size != 0 && coder.bin(value < 0, m.loop_coefficient_sign[chroma][tap]) ? -size : size;
}

template <class Coder>
void code_loop_filter(Coder& coder, Model& m, const PlaneState& plane, LoopFilter& filter) {
  const int count = code_number(coder, "loop_filter_count", static_cast<int>(filter.filters.size()), kFilterClasses,
                                m.loop_filter_count[plane.is_inter()]);
  filter.filters.resize(count);
  if (count == 0) return;
  for (int& index : filter.filter_of_class) {
    index = in_range("filter_of_class", code_bits(coder, index, bit_length(count - 1)), 0, count - 1);
  }
  const std::vector<int> taps = usable_loop_taps(plane);
  for (int f = 0; f < count; ++f) {
    for (const int tap : taps) {
      int& value = filter.filters[f][tap];
      value = code_loop_coefficient(coder, m, plane.is_chroma(), tap, f > 0 ? filter.filters[f - 1][tap] : 0, value);
    }
  }
}

}  // namespace gfc
