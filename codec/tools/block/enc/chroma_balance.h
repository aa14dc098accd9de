// The PSNR is a mean of decibels, so the smaller a plane's error is, the more each part of it counts. The chroma's
// lambda must therefore follow the ratio of the chroma's error to the luma's, which is foretold here.
#pragma once

#include "tools/block/colour.h"

namespace gfc {

class ChromaBalance {
 public:
  // `chroma_gain` is that of the axis.
  ChromaBalance(const ImageFormat& format, double chroma_gain) : format_(format), chroma_gain_(chroma_gain) {}

  // A picture that will be coded, less its prediction if it has one. Its errors count `importance` times, and it stands
  // for `share` of the pictures.
  void add(const Picture& picture, const Picture* prediction, double importance, double share);

  // For each channel, at the luma's lambda.
  std::vector<double> lambdas(double lambda) const;

 private:
  // The squares of the coefficients, in classes of half an octave.
  static constexpr int kClasses = 96;
  using Spectrum = std::array<double, kClasses>;

  static double error_of(const Spectrum& spectrum, double lambda);

  ImageFormat format_;
  double chroma_gain_;
  Spectrum luma_{};
  Spectrum chroma_{};
};

}  // namespace gfc
