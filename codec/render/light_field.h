#pragma once

#include "gfc/render.h"
#include "render/raw_view.h"
#include "unit/unit_decoder.h"

namespace gfc::render {

struct LightField {
  // Calls use(views) with whichever of the two it has.
  template <class Use>
  void with_views(Use use) const {
    packed.empty() ? use(raw) : use(packed);
  }

  gfc_description description;
  uint64_t size = 0;  // Of the views and dictionaries.
  bool weights_by_alpha = false;
  std::array<double, 4> baselines{};  // See gfc_light_field_baselines.
  // By slab.
  std::vector<packed::Background> backgrounds;
  std::vector<int> view_counts;
  // By position.
  std::vector<packed::View> packed;
  std::vector<RawView> raw;
};

// `decode` decodes the unit, and pushes its views as the request says.
LightField load_light_field(const UnitHeader& header, const Description& frame,
                            const std::function<void(DecodeRequest)>& decode);

}  // namespace gfc::render

// NOLINTNEXTLINE(readability-identifier-naming): the C API names it.
struct gfc_light_field : gfc::render::LightField {};
