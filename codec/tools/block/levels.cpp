#include "tools/block/levels.h"

#include "base/scratch.h"

namespace gfc {

void GuideSpectrum::measure(const Part& part, const Rect& rect, Size corner) {
  const PlaneState& plane = part.plane;
  const Guide guide = plane.guide_count > 0 ? plane.guides[plane.guide_count - 1] : Guide{plane.prediction, nullptr};
  if (guide.samples == nullptr || (corner.width <= width_ && corner.height <= height_)) return;
  const Scratch<BlockMatrix> picture;
  const Matrix rows = picture->rows(rect.width);
  for (int y = 0; y < rect.height; ++y) {
    const Sample* samples = (*guide.samples)[rect.y + y] + rect.x;
    if (guide.prediction == nullptr) {
      std::copy_n(samples, rect.width, rows[y]);
    } else {
      std::transform(samples, samples + rect.width, (*guide.prediction)[rect.y + y] + rect.x, rows[y], std::minus());
    }
  }
  forward_transform(*picture, uniform_basis(rect.width), uniform_basis(rect.height), corner, coefficients_);
  // The mean of a picture says nothing of a residual's.
  if (guide.prediction == nullptr) coefficients_.values[0] = 0;
  width_ = corner.width;
  height_ = corner.height;
  scale_ = (int64_t{1} << 30) / plane.step_at(rect.x, rect.y);
}

}  // namespace gfc
