#include "modes/vq/enc/surplus.h"

namespace gfc::vq {
namespace {

// The most of the lead that coarser entries take.
constexpr double kEntriesShare = 0.75;
// The error that a bit is worth, over the geometric mean of a block's error and its share of what is spare.
constexpr double kBitPrice = 0.45;
// And at most, over a block's error. Beyond that the lead is better kept.
constexpr double kHighestBitPrice = 0.25;

// Nothing is spent within this many dB of the floor, so that no other way to round the figure finds it lower.
constexpr double kMargin = 0.005;

// Rough lengths of the codes that zlib gives.
double bits_of_rank(int rank) { return 2 + 1.2 * bit_length(rank); }
double bits_of_step(int step) { return 5 + bit_length(step); }

// Black, white and full alpha stay as they are, and what was visible stays so.
Vector coarsened(const Vector& entry, int step, const TrainingTask& task) {
  const ImageFormat& format = task.format;
  Vector result{};
  for (int first = 0; first < kComponents; first += kPixelStride) {
    Colour colour{};
    for (int c = 0; c < format.channels(); ++c) {
      const int value = entry[first + c];
      const int least = c < format.colour_channels() ? 0 : std::min(value, 1);
      const int multiple = std::max((value + step / 2) / step * step, least);
      const bool is_top_nearer = format.max_value - value <= std::abs(multiple - value);
      colour[c] = static_cast<uint16_t>(is_top_nearer ? format.max_value : multiple);
    }
    std::ranges::copy(apart_from(task.background, colour), &result[first]);
  }
  return result;
}

}  // namespace

void coarsen_entries(Quantised& quantised, const TrainingTask& task) {
  if (quantised.blocks.empty()) return;
  const auto [before, pixels] = quantised.loss(task.format);
  const Distortion limit = allowance(task.psnr + kMargin, pixels, task.format);
  const double entries_per_block =
      static_cast<double>(quantised.entries.size()) / static_cast<double>(quantised.blocks.size());
  // At the upper bound, a bit saved on the entries costs as much error as one saved on the indices.
  const double error = std::clamp(kEntriesShare * (limit - before).colour, 0.0, before.colour * entries_per_block);
  const std::vector<Vector> fine = quantised.entries;
  for (auto step = static_cast<int>(std::sqrt(1 + 12 * error / pixels / task.format.colour_channels())); step > 1;
       step = step * 3 / 4) {
    std::ranges::transform(fine, quantised.entries.begin(),
                           [&](const Vector& entry) { return coarsened(entry, step, task); });
    if (quantised.loss(task.format).distortion.is_within(limit)) return;
  }
  quantised.entries = fine;
}

std::vector<Distortion> spare_of_views(const Quantised& quantised, std::span<const size_t> starts,
                                       const TrainingTask& task) {
  std::vector<Distortion> spares;
  for (size_t view = 0; view + 1 < starts.size(); ++view) {
    const auto [distortion, pixels] = quantised.loss(task.format, starts[view], starts[view + 1]);
    spares.push_back(allowance(task.psnr + kMargin, pixels, task.format) - distortion);
  }
  // The views above the floor make up for those below it.
  for (const auto part : {&Distortion::colour, &Distortion::alpha}) {
    double net = 0;
    double leads = 0;
    for (const Distortion& spare : spares) {
      net += spare.*part;
      leads += std::max(spare.*part, 0.0);
    }
    for (Distortion& spare : spares) spare.*part = net > 0 ? std::max(spare.*part, 0.0) * net / leads : 0;
  }
  return spares;
}

void cheapen_indices(Quantised& quantised, size_t start, const Silhouette& silhouette, SuccessorTable successors,
                     Distortion spare, const ImageFormat& format) {
  const size_t end = start + silhouette.masks.size() - std::ranges::count(silhouette.masks, 0);
  if (start == end || spare.colour == 0) return;
  const double mean = quantised.loss(format, start, end).distortion.total() / static_cast<double>(end - start);
  IndexModel model(std::move(successors), silhouette.blocks.width);
  for (size_t cell = 0, i = start; i < end; ++cell) {
    if (silhouette.masks[cell] == 0) continue;
    const auto column = static_cast<int>(cell % silhouette.blocks.width);
    // The price rises while too little is spent, and falls while too much is.
    const double price =
        std::min(kBitPrice * std::sqrt(mean * spare.colour / static_cast<double>(end - i)), kHighestBitPrice * mean);
    const Block& block = quantised.blocks[i];
    uint16_t& index = quantised.indices[i++];
    const Distortion least = distortion_of(block, quantised.entries[index], format);
    const int step =
        std::min(std::abs(index - model.neighbour(0, column)), std::abs(index - model.neighbour(1, column)));
    double best = price * bits_of_step(step);
    Distortion added;
    model.find(column, [&](int rank, int candidate) {
      const double for_bits = price * bits_of_rank(rank);
      if (for_bits >= best) return true;
      const Distortion more = distortion_of(block, quantised.entries[candidate], format) - least;
      if (more.total() + for_bits < best && more.is_within(spare)) {
        best = more.total() + for_bits;
        added = more;
        index = static_cast<uint16_t>(candidate);
      }
      return false;
    });
    spare -= added;
    model.learn(column, index);
  }
}

}  // namespace gfc::vq
