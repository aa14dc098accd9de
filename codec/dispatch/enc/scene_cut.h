// Tells where a clip cuts to another scene.
#pragma once

#include "base/image.h"

namespace gfc {

class CutDetector {
 public:
  // Takes one view of each frame in turn. Returns whether it has little in common with the one before.
  bool is_cut(const Image& view);

 private:
  Plane<float> last_;  // A thumbnail.
  float last_novelty_ = 0;
};

}  // namespace gfc
