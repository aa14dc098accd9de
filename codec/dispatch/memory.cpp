#include "dispatch/memory.h"

#include "unit/view_loop.h"

namespace gfc {
namespace {

constexpr double kMegabyte = 1 << 20;
// Tables, models, and the unused end of the pool of buffers.
constexpr double kFixedBytes = 8 * kMegabyte;

constexpr double kBandSamples = 24 << 20;

// By gfc_mode.
constexpr WorkingBytes kDecoding[] = {{},
                                      {0, 5, 8 * kMegabyte},
                                      {2, 0, 28 * kMegabyte},
                                      {2, 0, 12 * kMegabyte},
                                      {2, 0, 108 * kMegabyte},
                                      {2, 0, kMegabyte},
                                      {2, 0, 2 * kMegabyte}};

}  // namespace

double Footprint::on(int threads) const {
  const double at_work = std::min<double>(threads, views);
  const double waiting = std::min<double>(views_ahead(threads), views) - at_work;
  return fixed + at_work * per_view_at_work + waiting * per_waiting_view + threads * per_thread;
}

double weighted_samples(const Description& description) {
  const auto of = [](const ImageFormat& format, gfc_sample_type type) {
    const double pixels = 1.0 * round_up(format.width, kSuperblock) * round_up(format.height, kSuperblock);
    return pixels * format.channels() * (type == GFC_SAMPLE_UNSIGNED ? 1 : 3);
  };
  const bool has_depth = description.depth.kind == GFC_DEPTH_ATTACHED;
  return of(description.format, description.sample_type) +
         (has_depth ? of(description.attached_format(), description.depth.sample_type) : 0);
}

Footprint working_footprint(const Description& description, double views, const WorkingBytes& working, bool has_bands) {
  const double samples = weighted_samples(description);
  const double band = has_bands ? std::min(samples, kBandSamples) : samples;
  const double callers_view = samples * (description.format.max_value > UINT8_MAX ? 2 : 1);
  return {.fixed = kFixedBytes + callers_view,
          .views = views,
          .per_view_at_work = working.per_sample * samples + working.per_band_sample * band,
          .per_waiting_view = 5 * samples,
          .per_thread = working.per_thread};
}

Footprint decoding_footprint(const Unit& unit, const Demand& demand) {
  const UnitHeader& header = unit.header;
  Footprint footprint = working_footprint(header.description, static_cast<double>(header.plan.size()),
                                          kDecoding[header.mode->id], header.tools.has(Tool::kTiles));
  // A reference also has margins, geometry and probabilities.
  const double references = (header.plan.size() > 1 ? 1.25 : 1) * static_cast<double>(demand.memory);
  footprint.fixed += references + 2 * static_cast<double>(demand.head_bytes);
  return footprint;
}

int threads_within(const Footprint& footprint, int64_t limit, int wanted) {
  const auto least = static_cast<int64_t>(std::min(footprint.on(1), 0x1p62));
  check_limit({GFC_DECODER_MAX_TOTAL_MEMORY, least, limit}, "bytes to hold in all, on one thread");
  while (wanted > 1 && footprint.on(wanted) > static_cast<double>(limit)) --wanted;
  return wanted;
}

}  // namespace gfc
