#include "tools/fast/layer.h"

#include "tools/fast/view_decoder.h"

namespace gfc {

ModeDemand fast_layer_demand(const ImageFormat& format) {
  return ModeDemand::of_layer(format, kFastCoderCode, format.max_value + 1.0);
}

FastLayer::FastLayer(const UnitHeader& header, const char* name, ReferenceStore& store)
    : header_(header),
      name_(name),
      images_(store.layer<Image>(name)),
      parts_(header.plan.size(), {0, 0, header.description.format.width, header.description.format.height}) {}

void FastLayer::focus(const Focus& focus) {
  const auto& tiling = header_.fields<fast::Tiling>();
  const Rect whole = parts_[0];
  Rect tiles{focus.window.x & -tiling.side(), focus.window.y & -tiling.side()};
  tiles.width = round_up(focus.window.right(), tiling.side()) - tiles.x;
  tiles.height = round_up(focus.window.bottom(), tiling.side()) - tiles.y;
  for (const int index : focus.indices) {
    if (focus.needs[index] != Focus::Need::kWhole) parts_[index] = tiles.clipped_to(whole);
    if (tiling.is_confined) continue;
    for (const int reference : header_.plan[index].references) parts_[reference] = whole;
  }
}

void FastLayer::decode(int index, ByteSpan bytes, const ImageFormat& format, ThreadPool& pool, Statistics* statistics) {
  std::vector<fast::Reference> references;
  for (const int other : header_.plan[index].references)
    references.push_back({&images_[other], {parts_[other].x, parts_[other].y}});
  images_[index] = fast::decode_view(bytes, format, header_.fields<fast::Tiling>(), references, parts_[index], pool);
  if (statistics != nullptr) (*statistics)[std::string("bytes/") + name_] += static_cast<double>(bytes.size());
}

Image FastLayer::window(int index, const Rect& window, BufferPool* pool) const {
  const Rect& part = parts_[index];
  // A lone picture is asked for once, so it needs no copy.
  const bool is_lone = header_.plan.size() == 1 && !header_.tools.has(Tool::kTime);
  if (is_lone && window.width == part.width && window.height == part.height) return std::move(images_[index]);
  return cropped(images_[index], {window.x - part.x, window.y - part.y, window.width, window.height}, pool);
}

}  // namespace gfc
