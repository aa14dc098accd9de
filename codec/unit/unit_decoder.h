// Takes a unit's segments through its mode's decoder, and hands out the views.
#pragma once

#include "unit/mode.h"

namespace gfc {

struct DecodeRequest {
  std::optional<int> only;  // The index in the plan of the one view that is wanted.
  bool salvage = false;
  std::function<void(int position, Image&)> push;
  std::function<void(double)> progress;
  Statistics* statistics = nullptr;
  // If set, it takes the place of `push` where views stay packed.
  std::function<void(int position, const packed::View&)> push_packed = nullptr;
};

// `store` is the decoder's, and `read` gives the segment of a view by its index in the plan.
void decode_views(const UnitHeader& header, ModeDecoder& decoder, ReferenceStore& store,
                  const std::function<Bytes(int)>& read, const DecodeRequest& request, ThreadPool& pool);

}  // namespace gfc
