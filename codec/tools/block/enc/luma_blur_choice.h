#pragma once

#include "base/sample.h"
#include "base/thread_pool.h"

namespace gfc {

// The blur with which the luma leaves the least to code of a chroma plane. See luma_blur.h.
int choose_luma_blur(const SamplePlane& luma, const SamplePlane& chroma, double lambda, ThreadPool& pool);

}  // namespace gfc
