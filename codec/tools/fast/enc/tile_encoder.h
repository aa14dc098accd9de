#pragma once

#include "tools/exact/exact_view.h"
#include "tools/fast/distributions.h"
#include "tools/fast/enc/weight_fit.h"

namespace gfc::fast {

// A tile that waits for the probabilities of its band.
struct PendingTile {
  Bytes code(const ViewContext& view, const BandModel& model, std::span<const Spans> spans);

  TileHeader header;
  std::array<std::vector<uint32_t>, 4> items;  // By turn, for each sample in its order: its number above its context.
};

constexpr int kContextBits = 12;
static_assert(context_count(true) <= 1 << kContextBits);

// What the encoder knows of a view.
struct ViewJob {
  const ViewContext& view;
  std::span<const ExactReference> references;
  std::span<const uint16_t> symbols;  // As survey_values gives them.
  int effort;
  ThreadPool& pool;
};

// One thread's room.
class TileEncoder {
 public:
  explicit TileEncoder(const ViewJob& job);

  // The tile's samples become those that a decoder gets.
  PendingTile encode(Image& image, const Rect& tile);
  // About what the first channel would take.
  double estimate_bits(const Image& image, const Rect& tile);

 private:
  void find_shifts(const Image& image, const Rect& tile);
  void take_words(const Plane<uint16_t>& plane);
  void sweep(const Weights& weights, std::span<uint32_t> items);
  // Leaves the coder ready to finish the channel.
  void encode_channel(const Image& image, const Rect& tile, int turn, PendingTile& pending);

  const ViewContext& view_;
  std::span<const ExactReference> references_;
  std::span<const uint16_t> symbols_;
  bool is_hasty_;
  TileCoder coder_;
  WeightFit fit_;
  std::array<Shift, kMaxReferences> shifts_{};  // Of the last tile.
};

}  // namespace gfc::fast
