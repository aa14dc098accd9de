// The Fourier transform on the product of two paths, which is separable.
#pragma once

#include "graph/graph.h"
#include "kernels/kernels.h"

namespace gfc {

// The coefficients or residual of one block, with the block's width as the stride.
struct alignas(64) BlockMatrix {
  int32_t values[kSuperblock * kSuperblock];

  Matrix rows(int width) { return {values, width}; }
  ConstMatrix rows(int width) const { return {values, width}; }
};

// Only the lowest `kept` frequencies are computed; its sides are multiples of 4, and its width is the output's stride.
inline void forward_transform(const BlockMatrix& residual, const Basis& across, const Basis& down, Size kept,
                              BlockMatrix& coefficients) {
  // Two bits are dropped between the passes, so that a block of 64x64 stays within 32 bits.
  BlockMatrix half;
  const auto multiply = kernels().multiply;
  multiply({down.vectors.data(), down.size}, residual.rows(across.size), half.rows(across.size),
           {across.size, kept.height}, down.size, kBasisBits + 2);
  multiply(half.rows(across.size), {across.transposed.data(), across.size}, coefficients.rows(kept.width), kept,
           across.size, kBasisBits - 2);
}

// Coefficients outside the lowest `used` frequencies are taken as zero; its height is a multiple of 4.
inline void inverse_transform(const BlockMatrix& coefficients, const Basis& across, const Basis& down, Size used,
                              BlockMatrix& residual) {
  BlockMatrix half;
  const auto multiply = kernels().multiply;
  multiply(coefficients.rows(across.size), {across.vectors.data(), across.size}, half.rows(across.size),
           {across.size, used.height}, used.width, kBasisBits);
  multiply({down.transposed.data(), down.size}, half.rows(across.size), residual.rows(across.size),
           {across.size, down.size}, used.height, kBasisBits);
}

}  // namespace gfc
