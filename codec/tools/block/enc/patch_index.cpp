#include "tools/block/enc/patch_index.h"

#include "tools/block/partition.h"

namespace gfc {
namespace {

uint32_t mixed(uint32_t hash, int value) {
  hash = (hash + static_cast<uint32_t>(value)) * 0x9e3779b1U;
  return hash ^ hash >> 15;
}

// Intra prediction serves such a patch, and it occurs too often to say where a block came from.
bool is_striped(ConstSamples patch, int side) {
  int rows = 1;
  while (rows < side && std::equal(patch[0], patch[0] + side, patch[rows])) ++rows;
  if (rows == side) return true;
  for (int y = 0; y < side; ++y) {
    if (!std::equal(patch[y], patch[y] + side - 1, patch[y] + 1)) return false;
  }
  return true;
}

uint32_t exact_hash(ConstSamples patch, int side) {
  uint32_t hash = 1;
  for (int y = 0; y < side; ++y) {
    for (int x = 0; x < side; x += 2) hash = mixed(hash, patch[y][x] * 40503 + patch[y][x + 1]);
  }
  return hash;
}

// The same letter is smoothed differently at each fraction of a pixel, but keeps its shape.
uint32_t rough_hash(ConstSamples patch, int side) {
  int low = kSampleLimit;
  int high = -kSampleLimit;
  for (int y = 0; y < side; ++y) {
    for (int x = 0; x < side; ++x) {
      low = std::min<int>(low, patch[y][x]);
      high = std::max<int>(high, patch[y][x]);
    }
  }
  uint32_t hash = bit_length(static_cast<uint32_t>(high - low));
  for (int y = 0; y < side; ++y) {
    int bits = 0;
    for (int x = 0; x < side; ++x) bits = 2 * bits + (2 * patch[y][x] > low + high ? 1 : 0);
    hash = mixed(hash, bits);
  }
  return hash;
}

}  // namespace

PatchIndex::PatchIndex(const SamplePlane& source, const Rect& part, int side, Match match)
    : part_(part),
      side_(side),
      columns_(ceil_div(part.width, kSuperblock)),
      likes_(ceil_div(part.width, side), ceil_div(part.height, side)) {
  const Rect corners{part.x, part.y, part.width - side + 1, part.height - side + 1};
  uint16_t number = 0;
  for_each_superblock(part, [&](const Rect& superblock) {
    const Rect area = superblock.clipped_to(corners);
    for (int y = 0; y < area.height; ++y) {
      for (int x = 0; x < area.width; ++x) {
        const ConstSamples patch = source.at(area.x + x, area.y + y);
        if (is_striped(patch, side)) continue;
        places_.push_back({match == Match::kExact ? exact_hash(patch, side) : rough_hash(patch, side), number,
                           static_cast<uint8_t>(x), static_cast<uint8_t>(y)});
      }
    }
    ++number;
  });
  std::ranges::stable_sort(places_, {}, &Place::hash);
  for (size_t first = 0, start = 0, end = 0; start < places_.size(); start = end) {
    if (places_[start].hash != places_[first].hash) first = start;
    while (end < places_.size() && places_[end].hash == places_[start].hash &&
           places_[end].superblock == places_[start].superblock)
      ++end;
    for (size_t i = start; i < end; ++i) {
      if (places_[i].x % side != 0 || places_[i].y % side != 0) continue;
      const Rect rect = rect_of(places_[i]);
      likes_[(rect.y - part.y) / side][(rect.x - part.x) / side] = std::span(places_).subspan(first, end - first);
    }
  }
}

}  // namespace gfc
