// Takes a unit's segments through its mode's decoder, and hands out the views.
#pragma once

#include "unit/mode.h"

namespace gfc {

struct DecodeRequest {
  std::optional<int> only;  // The position of the one view that is wanted.
  bool salvage = false;
  std::function<void(int position, Image&)> push;
  std::function<void(double)> progress;
  Statistics* statistics = nullptr;
  // If set, it takes the place of `push` where views stay packed.
  std::function<void(int position, const packed::View&)> push_packed = nullptr;
  std::optional<Rect> region = std::nullopt;  // It lies within the views.
  // If set, it takes the place of `push` for a unit of one view, and may ask for any windows of it until it returns.
  std::function<void(const std::function<Image(const Rect&)>& window)> push_windows = nullptr;
};

// Views are named by their index in the plan.
struct DecodeRun {
  std::vector<int> indices;  // As run_views takes them.
  std::function<bool(int)> is_wanted;
  std::function<Bytes(int)> read = nullptr;
  // If set, it hears how each view ended, and damage counts only once it reaches a view that is wanted.
  std::function<void(int, const std::exception_ptr&)> settle = nullptr;
};

// The view as the request wants it: whole, or its region.
Image requested_image(const ModeDecoder& decoder, int index, const DecodeRequest& request);

// `store` is the decoder's. The request's `push` gets each view's place.
void decode_views(const UnitHeader& header, ModeDecoder& decoder, ReferenceStore& store, const DecodeRun& run,
                  const DecodeRequest& request, ThreadPool& pool);

}  // namespace gfc
