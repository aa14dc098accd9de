#pragma once

#include "base/statistics.h"
#include "unit/packed_view.h"
#include "unit/unit_header.h"

namespace gfc {

struct DecodeRequest {
  std::optional<int> only;  // The index in the plan of the one view that is wanted.
  bool salvage = false;
  std::function<void(int position, Image&)> push;
  std::function<void(double)> progress;
  Statistics* statistics = nullptr;
  // If set, it takes the place of `push` in the vq mode.
  std::function<void(int position, const vq::PackedView&)> push_packed = nullptr;
};

void decode_unit(Source& source, const UnitHead& head, const UnitHeader& header, const DecodeRequest& request,
                 ThreadPool& pool);

}  // namespace gfc
