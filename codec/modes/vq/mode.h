// Vector quantisation: each block of 2x2 pixels names an entry of a dictionary, so views can stay packed in memory.
#pragma once

#include "unit/mode.h"

namespace gfc::vq {

using namespace packed;

extern const Mode kMode;

template <class Fields, class Backgrounds>
void background_fields(Fields& fields, const ImageFormat& format, const Grid& grid, Backgrounds& backgrounds) {
  if constexpr (Fields::kReads) backgrounds.resize(grid.slabs);
  for (auto& background : backgrounds) {
    bool has_background = background.has_value();
    fields.number("has_background", has_background, 0, 1);
    if (!has_background) continue;
    if constexpr (Fields::kReads) background.emplace();
    for (int c = 0; c < format.channels(); ++c) fields.number("background", (*background)[c], 0, format.max_value);
  }
}

// Views come in order of position. The first to use a dictionary carries it, and is the one reference of the others.
template <class Fields, class Plan>
void plan_fields(Fields& fields, const Grid& grid, Plan& plan) {
  std::vector<int> carriers;  // Of the slab so far.
  for (int position = 0, index = 0; position < grid.positions(); ++position) {
    if (position == grid.position(grid.slab_of(position), 0, 0)) carriers.clear();
    if (!grid.present[position]) continue;
    if constexpr (Fields::kReads) plan.push_back({position, {}});
    auto& references = plan[index].references;
    size_t dictionary = std::ranges::find(carriers, references.empty() ? index : references[0]) - carriers.begin();
    fields.number("dictionary_number", dictionary, 0, carriers.size());
    if (dictionary == carriers.size()) {
      carriers.push_back(index);
    } else if constexpr (Fields::kReads) {
      references = {carriers[dictionary]};
    }
    ++index;
  }
}

template <class Fields>
void header_fields(Fields& fields, UnitHeader& header) {
  const ImageFormat& format = header.description.format;
  baseline_fields(fields, header);
  in_range<int>("colour_model", format.colour_model, GFC_GREY, GFC_RGB);
  background_fields(fields, format, header.description.grid, header.backgrounds);
  plan_fields(fields, header.description.grid, header.plan);
  if constexpr (Fields::kReads) {
    if (!fields.at_end()) throw Error(GFC_ERROR_DAMAGED, "bytes follow the plan");
  }
}

std::unique_ptr<ModeEncoder> make_encoder(const EncodeJob& job);

}  // namespace gfc::vq
