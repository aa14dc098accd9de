#include "dispatch/enc/memory.h"

#include "dispatch/enc/mode_choice.h"

namespace gfc {
namespace {

constexpr double kMillion = 1 << 20;

struct EncodingBytes {
  WorkingBytes working;
  double per_reference_sample;
  // Of the views that the mode gathers: to lift them, to transform them together, or to train on them.
  double per_gathered_sample;
};

// By gfc_mode.
constexpr EncodingBytes kEncoding[] = {{},
                                       {{0, 19, 40 * kMillion}, 4, 4},
                                       {{5, 0, 30 * kMillion}, 2, 0},
                                       {{4, 0, 16 * kMillion}, 0, 4.5},
                                       {{4, 0, 112 * kMillion}, 0, 4.5},
                                       {{4, 0, 8 * kMillion}, 0, 3},
                                       {{4, 2, 8 * kMillion}, 2, 0}};

double gathered_samples(gfc_mode mode, const Grid& grid, double samples, double views,
                        const EncoderSettings& settings) {
  constexpr int kPaneSide = 9;
  constexpr double kMostLifted = 160 * kMillion;
  constexpr double kSomeLifted = 72 * kMillion;
  constexpr double kMostOriginals = 32 * kMillion;
  if (mode == GFC_MODE_VQ) return samples * grid.rows * grid.columns;
  if (mode != GFC_MODE_PREDICTIVE) return samples * std::min(grid.rows, kPaneSide) * std::min(grid.columns, kPaneSide);
  const double all = views > 1 ? samples * views : 0;
  if (settings.effort <= 2) return std::min(all, kMostOriginals) / 2;
  return all <= kMostLifted ? all : kSomeLifted;
}

// The file is held until it is whole. This is the size of noise without loss, and a generous one with it.
double coded_bytes_per_sample(const Description& description, const EncoderSettings& settings) {
  const double raw = bit_length(description.format.max_value) / 8.0;
  return settings.target == GFC_ENCODER_MAX_ERROR ? raw : raw / 4;
}

}  // namespace

Footprint encoding_footprint(const Description& description, const EncoderSettings& settings, int frames,
                             int waiting_frames) {
  const gfc_mode mode = asked_mode(settings, description).id;
  const EncodingBytes& bytes = kEncoding[mode];
  const Grid& grid = description.grid;
  const double samples = weighted_samples(description);
  const double views = 1.0 * grid.view_count() * frames;
  const double references = frames > 1 ? views : std::min(views - 1, 2.0 * (grid.rows + grid.columns));
  const bool is_tiled = views == 1 && settings.profile == GFC_PROFILE_EXTENDED &&
                        description.sample_type == GFC_SAMPLE_UNSIGNED && description.depth.kind == GFC_DEPTH_NONE;
  Footprint footprint = working_footprint(description, views, bytes.working, mode == GFC_MODE_FAST || is_tiled);
  footprint.fixed += samples * (references * bytes.per_reference_sample + 2.0 * grid.view_count() * waiting_frames +
                                views * coded_bytes_per_sample(description, settings)) +
                     bytes.per_gathered_sample * gathered_samples(mode, grid, samples, views, settings);
  return footprint;
}

}  // namespace gfc
