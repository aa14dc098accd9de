// Cheung, Kubota and Ortega's view synthesis: the middle view is the mean of left(x + shift) and right(x - shift).
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

namespace gfc {

// Linear between the samples of a row, and level beyond its ends.
template <class Real, class T>
Real interpolate(const T* row, int width, ptrdiff_t stride, Real x) {
  x = std::clamp(x, Real{0}, static_cast<Real>(width - 1));
  const auto whole = static_cast<int>(x);
  const auto before = static_cast<Real>(row[whole * stride]);
  const auto after = static_cast<Real>(row[std::min(whole + 1, width - 1) * stride]);
  return before + (x - static_cast<Real>(whole)) * (after - before);
}

template <class Real, class T>
Real synthesize_sample(const T* left, const T* right, int width, ptrdiff_t stride, int x, Real shift) {
  const auto centre = static_cast<Real>(x);
  return (interpolate(left, width, stride, centre + shift) + interpolate(right, width, stride, centre - shift)) / 2;
}

}  // namespace gfc
