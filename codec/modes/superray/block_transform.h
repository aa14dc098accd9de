// Between one plane's samples in a block and its coefficients, with what the reference image says about them.
#pragma once

#include "modes/superray/block.h"
#include "tools/block/colour.h"

namespace gfc::superray {

// A block's samples or coefficients. Rows and columns are padded to a multiple of 4 with values that do not count,
// and a whole run can be read from any column.
class Values {
 public:
  explicit Values(const Block& block)
      : stride_(round_up(block.width(), 4)),
        values_(static_cast<size_t>(stride_) * round_up(block.height(), 4) + kRun) {}

  int32_t* operator[](int row) { return values_.data() + row * stride_; }
  const int32_t* operator[](int row) const { return values_.data() + row * stride_; }
  Window<int32_t> all() { return {values_.data(), stride_}; }
  Window<const int32_t> all() const { return {values_.data(), stride_}; }

 private:
  ptrdiff_t stride_;
  std::vector<int32_t> values_;
};

constexpr int32_t clip_coefficient(int64_t value) {
  return static_cast<int32_t>(std::clamp<int64_t>(value, -kMaxCoefficient, kMaxCoefficient));
}

// What is transformed is each sample less the reference image at its point, which is the same as to subtract the
// reference's spectrum from each band's first coefficient, and keeps a flat plane exact.
class BlockTransform {
 public:
  BlockTransform(const Block& block, const Layer& layer, const Ray& ray, const Picture& reference, int channel);

  // Of the reference image, warped to each view by the fine disparity.
  Values warped_coefficients() const;

  // The reference image's spectrum over the columns.
  std::vector<int32_t> reference_bands() const;

  // Sets the first rows of `lowest` to what the reference image and the other rows of `coefficients` make them.
  void recover(const Values& coefficients, Values& lowest) const;

  Values coefficients_of(const ByPlace<Picture>& views) const;
  // Of the views less `gain` sixteenths of the warped reference, in one transform.
  Values innovations_of(const ByPlace<Picture>& views, int gain) const;
  void reconstruct(const Values& coefficients, ByPlace<Picture>& views) const;

 private:
  Values warped_samples() const;
  Values samples_of(const ByPlace<Picture>& views) const;
  Values forward(const Values& samples) const;

  const Block& block_;
  const Layer& layer_;
  Ray ray_;
  int channel_;
  const SamplePlane& reference_;
  Values base_;
  Rect box_;  // Around the columns.
};

}  // namespace gfc::superray
