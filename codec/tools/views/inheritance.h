// The vectors and disparities that a view's maps start from, where it may have references in time as well as in its
// frame: see spec/time.md.
#pragma once

#include "tools/views/flow.h"

namespace gfc {

class Inheritance {
 public:
  Inheritance(std::span<const Reference> references, const Pose& pose, const Rect& cells);

  // For the reference in time that follows those whose maps are `earlier`.
  Labels vectors(std::span<const Labels> earlier) const;
  // Once, when the view has its vectors. May be empty.
  Labels take_disparities(std::span<const Labels> vectors);

 private:
  std::span<const Reference> in_time_;
  Rect cells_;
  Labels disparities_;
  int disparities_in_time_ = -1;  // The reference that has them, if none in the frame has any.
  std::vector<Labels> beside_;    // The vectors of the nearest view in the frame, moved into this one.
};

}  // namespace gfc
