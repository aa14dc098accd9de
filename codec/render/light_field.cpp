#include "render/light_field.h"

#include <cmath>
#include <set>

#if GFC_HAS_ENCODER
#include "tools/views/enc/baselines.h"
#endif

namespace gfc::render {
namespace {

bool is_premultiplied(const Description& description) {
  const auto block = description.metadata.find("prem");
  return block != description.metadata.end() && block->second[0] == 1;
}

Baselines baselines_of(const UnitHeader& header, const LightField& field) {
  const Grid& grid = field.description.grid;
  if (grid.view_count() > 1 && header.baselines) return *header.baselines;
#if GFC_HAS_ENCODER
  if (grid.view_count() > 1) {
    ImageFormat format = field.description.format;
    format.chroma_shift_x = format.chroma_shift_y = 0;
    return find_baselines(grid, [&](int position) { return packed::unpack(field.raw[position], format); });
  }
#endif
  return {{-(1 << kBaselineBits), 0}, {0, -(1 << kBaselineBits)}};
}

uint64_t size_of(const LightField& field) {
  uint64_t total = 0;
  std::set<const packed::Dictionary*> dictionaries;
  for (const packed::View& view : field.packed) {
    total += view.size();
    if (view.dictionary() && dictionaries.insert(view.dictionary().get()).second)
      total += view.dictionary()->pixels.size();
  }
  for (const RawView& view : field.raw) total += view.size();
  return total;
}

}  // namespace

LightField load_light_field(const UnitHeader& header, const Description& frame,
                            const std::function<void(DecodeRequest)>& decode) {
  LightField field;
  field.description = {frame};
  field.weights_by_alpha = field.description.format.has_alpha && !is_premultiplied(field.description);
  Grid& grid = field.description.grid;
  grid.present.assign(grid.positions(), false);
  field.backgrounds = header.backgrounds;
  field.backgrounds.resize(grid.slabs);
  field.view_counts.resize(grid.slabs);
  header.backgrounds.empty() ? field.raw.resize(grid.positions()) : field.packed.resize(grid.positions());

  const auto mark = [&](int position) {
    grid.present[position] = true;
    ++field.view_counts[grid.slab_of(position)];
    return position;
  };
  DecodeRequest request;
  request.push = [&](int position, const Image& image) { field.raw[mark(position)] = RawView(image); };
  request.push_packed = [&](int position, const packed::View& view) { field.packed[mark(position)] = view; };
  decode(request);
  if (grid.view_count() == 0) throw Error(GFC_ERROR_DAMAGED, "no view of the unit is whole");

  field.size = size_of(field);
  const auto [per_column, per_row] = baselines_of(header, field);
  for (int axis = 0; axis < 2; ++axis) {
    field.baselines[axis] = std::ldexp(per_column[axis], -kBaselineBits);
    field.baselines[2 + axis] = std::ldexp(per_row[axis], -kBaselineBits);
  }
  return field;
}

}  // namespace gfc::render
