// The trained networks, from spec/weights. Their layers follow each other, each as in NetworkLayer.
#pragma once

#include <cstdint>

namespace gfc {

extern const int8_t kLumaWeights[];
extern const int kLumaBiases[];
extern const int8_t kChromaWeights[];
extern const int kChromaBiases[];

}  // namespace gfc
