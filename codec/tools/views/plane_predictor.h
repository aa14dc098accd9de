// Makes one plane's prediction: the sum of its warped references, each through the filter that its cell has.
#pragma once

#include "tools/views/kernels.h"
#include "tools/views/view_filter.h"

namespace gfc {

class PlanePredictor {
 public:
  PlanePredictor(std::span<const FilterWeights> filters, const Labels& filter_of_cell, const ImageFormat& format,
                 int channel, ThreadPool& pool);

  bool uses(size_t reference) const { return !taps_[reference].empty(); }

  // Warps the references band by band.
  SamplePlane predict(std::span<const SamplePlane* const> references, std::span<const Warp> warps) const;
  // From references that are warped already, with their edges extended. Those that it does not use may be missing.
  SamplePlane predict(std::span<const SamplePlane> warped) const;
  // One reference's taps, mirrored and with no bias: nearly the transpose of its part in a prediction.
  SamplePlane filter_back(size_t reference, const SamplePlane& plane) const;

 private:
  using Taps = std::vector<views::LabelledTap>;

  int band_count() const { return ceil_div(bounds_.height, kSuperblock >> kind_.y); }
  // Calls visit(y, size, labels) for the rows from `top` on, where they lie in one row of cells.
  template <class Visit>
  void for_each_cell_row(int top, int height, Visit visit) const;
  // `in` and `sums` are at row `top`.
  void add(const Taps& taps, ConstSamples in, int top, int height, Samples sums) const;
  void finish(const views::LabelTable& biases, int top, int height, SamplePlane& sums) const;
  SamplePlane filter_whole(std::span<const Taps> taps, std::span<const SamplePlane> planes,
                           const views::LabelTable& biases) const;

  const ImageFormat& format_;
  int channel_;
  PlaneKind kind_;
  Rect bounds_;
  ThreadPool& pool_;
  Plane<int16_t> labels_;   // For each column of samples in each row of cells.
  std::vector<Taps> taps_;  // For each reference, those that some filter uses.
  views::LabelTable biases_;
};

}  // namespace gfc
