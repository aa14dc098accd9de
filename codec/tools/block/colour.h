// Between the user's channels and the planes that are coded.
#pragma once

#include <vector>

#include "base/image.h"
#include "base/sample.h"
#include "base/thread_pool.h"

namespace gfc {

// One for each channel, padded to whole cells.
using Picture = std::vector<SamplePlane>;

// The direction of the first chroma plane among BT.709 Cb and Cr, in units of 2^-kChromaAxisBits. The
// second is at right angles to it. Only RGB has one.
struct ChromaAxis {
  int cb = 1 << kChromaAxisBits;
  int cr = 0;
};

template <class Fields>
void chroma_axis_fields(Fields& fields, const ImageFormat& format, ChromaAxis& axis) {
  constexpr int kMaxChromaAxis = 2 << kChromaAxisBits;
  if (format.colour_model != GFC_RGB) return;
  fields.signed_number("chroma_axis_cb", axis.cb, -kMaxChromaAxis, kMaxChromaAxis);
  fields.signed_number("chroma_axis_cr", axis.cr, -kMaxChromaAxis, kMaxChromaAxis);
}

// A subsampled plane is exactly half as large as the luma's.
Rect plane_bounds(const ImageFormat& format, int channel);

// Its samples are unset.
SamplePlane blank_plane(const ImageFormat& format, int channel, BufferPool* pool = nullptr);

Image to_image(const Picture& picture, const ImageFormat& format, const ChromaAxis& axis, ThreadPool& pool);

// One band of the same image, for a caller that needs no more at once.
constexpr int kImageBand = 32;
inline int band_count(const ImageFormat& format) { return ceil_div(format.height, kImageBand); }
Image to_band(const Picture& picture, const ImageFormat& format, const ChromaAxis& axis, int band);

// The luma at the size of the chroma.
SamplePlane subsample(const SamplePlane& luma, const ImageFormat& format);

}  // namespace gfc
