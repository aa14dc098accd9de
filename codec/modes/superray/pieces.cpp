#include "modes/superray/pieces.h"

#include <map>
#include <unordered_map>

namespace gfc::superray {
namespace {

using Sightings = std::map<Point, Places>;

std::vector<Piece> pieces_of(const Sightings& sightings) {
  std::vector<Piece> wholes;
  std::unordered_map<Places, size_t> index_of;
  for (const auto& [point, places] : sightings) {
    const auto [entry, is_new] = index_of.try_emplace(places, wholes.size());
    if (is_new) wholes.push_back({places, {}});
    wholes[entry->second].points.push_back(point);
  }
  std::vector<Piece> pieces;
  for (const auto& [places, points] : wholes) {
    const auto count = static_cast<int>(points.size());
    const int64_t parts = ceil_div(count, kMaxNodes);
    for (int64_t i = 0; i < parts; ++i)
      pieces.push_back({places, {points.begin() + i * count / parts, points.begin() + (i + 1) * count / parts}});
  }
  return pieces;
}

std::vector<Bundle> bundles_of(const std::vector<Piece>& pieces) {
  std::map<Point, size_t> owners;
  for (size_t i = 0; i < pieces.size(); ++i) {
    if (pieces[i].samples() >= kMaxNodes) continue;
    for (const Point point : pieces[i].points) owners[point] = i;
  }
  std::vector<bool> taken(pieces.size());
  std::vector<Bundle> bundles;
  for (size_t first = 0; first < pieces.size(); ++first) {
    if (taken[first]) continue;
    taken[first] = true;
    std::vector<size_t> members{first};
    int room = kMaxNodes - pieces[first].samples();
    for (size_t i = 0; i < members.size() && room > 0; ++i) {
      const Piece& member = pieces[members[i]];
      for (const Point point : member.points) {
        for (const Point side : {Point{0, -1}, {-1, 0}, {1, 0}, {0, 1}}) {
          const auto owner = owners.find(point + side);
          if (owner == owners.end() || taken[owner->second]) continue;
          const Piece& other = pieces[owner->second];
          if (other.samples() > room || (other.places & member.places).none()) continue;
          taken[owner->second] = true;
          members.push_back(owner->second);
          room -= other.samples();
        }
      }
    }
    Bundle& bundle = bundles.emplace_back();
    for (const size_t member : members) bundle.push_back(pieces[member]);
  }
  return bundles;
}

}  // namespace

std::vector<std::vector<Bundle>> cut_into_bundles(const SuperRays& rays, const Layer& layer) {
  const Rect& bounds = layer.bounds;
  // Nearly all points are pixels of the reference's own super-pixel, which need no search.
  Plane<Places> of_reference(bounds.width, bounds.height);
  std::vector<Sightings> uncovered(rays.rays.size());
  std::vector<Point> shifts(rays.rays.size());
  for (const Pane::View& view : layer.pane.views) {
    const Plane<int32_t> labels = project(rays, layer, view.place);
    std::ranges::transform(rays.rays, shifts.begin(), [&](Ray ray) { return layer.shift(view.place, ray.disparity); });
    for (int y = 0; y < bounds.height; ++y) {
      for (int x = 0; x < bounds.width; ++x) {
        const int32_t label = labels[y][x];
        const Point point = Point{x, y} - shifts[label];
        const bool is_own = bounds.contains(point.x, point.y) && rays.labels[point.y][point.x] == label;
        (is_own ? of_reference[point.y][point.x] : uncovered[label][point])[view.place] = true;
      }
    }
  }
  std::vector<std::vector<Point>> own_points = rays.pixels();
  std::vector<std::vector<Bundle>> bundles(rays.rays.size());
  for (size_t ray = 0; ray < bundles.size(); ++ray) {
    Sightings sightings = std::move(uncovered[ray]);
    for (const Point point : own_points[ray]) sightings[point] = of_reference[point.y][point.x];
    bundles[ray] = bundles_of(pieces_of(sightings));
  }
  return bundles;
}

}  // namespace gfc::superray
