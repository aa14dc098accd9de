#include "tools/views/moves.h"

namespace gfc {

ViewMoves::ViewMoves(std::span<const Reference> references, ToolFlags tools, const ViewHeader& header,
                     const Labels& disparities, std::vector<Labels> vectors)
    : warps(references.size()),
      references_(references),
      tools_(tools),
      header_(header),
      disparities_(disparities),
      vectors_(std::move(vectors)) {}

const Warp& ViewMoves::prepare(size_t reference) {
  if (warps[reference].band_count() == 0) warps[reference] = make_warp(reference);
  return warps[reference];
}

Warp ViewMoves::make_warp(size_t index) {
  const Reference& reference = references_[index];
  if (reference.is_in_time) return warp_along(flow_of(vectors_[index]), tools_);
  if (reference.cameras) {
    const Labels* vectors = index < vectors_.size() ? &vectors_[index] : nullptr;
    return warp_along(flow_of(reference.cameras->there, disparities_, vectors), tools_);
  }
  const Parallax parallax = reference.parallax_from(header_.pose);
  if (header_.has_fields) return warp_along(flow_of(parallax, disparities_), tools_);
  if (runs_.empty()) runs_ = runs_of(disparities_);
  return warp_on_grid(runs_, parallax, disparities_.height() * kCell, tools_);
}

std::vector<const SamplePlane*> planes_of(std::span<const Reference> references, int channel) {
  std::vector<const SamplePlane*> planes;
  planes.reserve(references.size());
  for (const Reference& reference : references) planes.push_back(&reference.view->picture.planes[channel]);
  return planes;
}

}  // namespace gfc
