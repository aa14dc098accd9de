// The encoder's side of colour.h, and the measure of quality.
#pragma once

#include <array>

#include "tools/block/colour.h"

namespace gfc {

// The axis along which the chroma's detail lies.
ChromaAxis choose_chroma_axis(const Image& image);

// How much an error in a chroma plane grows on its way to Cb and Cr.
double chroma_gain(const ChromaAxis& axis);

SamplePlane to_plane(const Image& image, int channel, const ChromaAxis& axis, BufferPool* pool = nullptr);
Picture to_picture(const Image& image, const ChromaAxis& axis, BufferPool* pool = nullptr);

// The squared errors of Y, Cb and Cr, gathered band by band.
struct ErrorSums {
  // `decoded` may be a band, which starts at row `top` of the original.
  void add(const Image& original, int top, const Image& decoded);
  double psnr(const ImageFormat& format) const;

  ErrorSums operator+(const ErrorSums& other) const {
    return {{squares[0] + other.squares[0], squares[1] + other.squares[1], squares[2] + other.squares[2]}};
  }

  std::array<double, 3> squares{};
};

// See GFC_OUTCOME_PSNR.
double weighted_psnr(const Image& original, const Image& decoded);

}  // namespace gfc
