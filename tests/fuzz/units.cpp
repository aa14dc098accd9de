// The targets that read .gfc files, through the public API.
#include <algorithm>
#include <cmath>
#include <map>

#include "gfc/render.hpp"
#include "targets.h"

namespace fuzz {
namespace {

using Samples = std::vector<uint16_t>;
using Views = std::map<uint32_t, Samples>;

// In all the views of a unit. The container's target leaves the coding tools to the others.
constexpr int64_t kMostPixels = 1 << 15;
constexpr int64_t kMostPixelsForContainer = 1 << 10;
constexpr int64_t kMostWorkForContainer = 1 << 23;
constexpr int kMostUnitsDecoded = 2;

// Returns whether the call succeeded. It may fail only by blaming the data.
template <class Call>
bool succeeds(const Call& call) {
  try {
    call();
    return true;
  } catch (const gfcpp::Error& error) {
    if (error.code() < GFC_ERROR_NOT_GFC || error.code() > GFC_ERROR_LIMIT) throw;
    expect(*error.what() != 0, "an error says why");
    return false;
  }
}

gfcpp::Decoder small_decoder(int64_t pixels) {
  gfcpp::Decoder decoder;
  decoder.set(GFC_DECODER_THREADS, 1);
  decoder.set(GFC_DECODER_MAX_PIXELS, kMostPixels);
  decoder.set(GFC_DECODER_MAX_TOTAL_PIXELS, pixels);
  decoder.set(GFC_DECODER_MAX_VIEWS, 256);
  decoder.set(GFC_DECODER_MAX_METADATA, 1 << 16);
  return decoder;
}

size_t pixels_of(const gfcpp::DescriptionRef& unit) {
  return static_cast<size_t>(unit.get(GFC_WIDTH)) * unit.get(GFC_HEIGHT);
}

int channels_of(const gfcpp::DescriptionRef& unit) {
  return (unit.get(GFC_COLOUR_MODEL) == GFC_GREY ? 1 : 3) + unit.get(GFC_HAS_ALPHA);
}

uint32_t last_position(const gfcpp::DescriptionRef& unit) {
  uint32_t position = unit.get(GFC_SLABS) * unit.get(GFC_ROWS) * unit.get(GFC_COLUMNS) - 1;
  while (!unit.is_present(position)) --position;
  return position;
}

// The checks on each sample would otherwise take much of the time.
__attribute__((no_sanitize("address", "undefined"))) int largest(const uint16_t* samples, size_t count) {
  int most = 0;
  for (size_t i = 0; i < count; ++i) most = samples[i] > most ? samples[i] : most;
  return most;
}

gfcpp::PushView store_in(Views& views, const gfcpp::DescriptionRef& unit) {
  return [&views, unit](uint32_t position, gfcpp::PushedView view) {
    expect(unit.is_present(position) && !views.contains(position), "each present view comes once");
    const int channels = channels_of(unit) + (unit.get(GFC_DEPTH) == GFC_DEPTH_ATTACHED ? 1 : 0);
    Samples& samples = views[position] = Samples(channels * pixels_of(unit));
    for (int channel = 0; channel < channels; ++channel) {
      uint16_t* plane = &samples[channel * pixels_of(unit)];
      view.get_channel(channel, plane, 1, unit.get(GFC_WIDTH));
      const int peak = unit.get(channel < channels_of(unit) ? GFC_MAX_VALUE : GFC_ATTACHED_MAX_VALUE);
      expect(largest(plane, pixels_of(unit)) <= peak, "no sample exceeds the maximum");
    }
  };
}

// Returns nothing if the unit is refused.
Views decode_all(gfcpp::Decoder& decoder, bool gathers_statistics) {
  Views views;
  decoder.set(GFC_DECODER_STATISTICS, gathers_statistics ? 1 : 0);
  if (!succeeds([&] { decoder.decode(store_in(views, decoder.description())); })) return {};
  for (const auto& [name, value] : decoder.statistics()) expect(std::isfinite(value) && value >= 0, name + " counts");
  return views;
}

void check_one_view(gfcpp::Decoder& decoder, const Views& all, Bytes file) {
  const uint32_t position = last_position(decoder.description());
  const gfcpp::ViewCost cost = decoder.view_cost(position);
  const bool is_alone = !decoder.coding(GFC_CODING_FRAME_NUMBER);
  // A cut unit may hold views that it does not show.
  const gfcpp::DescriptionRef unit = decoder.description();
  const bool may_be_cut = !std::ranges::search(file, std::string_view("SHOW")).empty();
  const int64_t most_views =
      may_be_cut ? unit.get(GFC_SLABS) * unit.get(GFC_ROWS) * unit.get(GFC_COLUMNS) : unit.view_count();
  expect(!is_alone || (cost.views >= 1 && cost.views <= most_views && cost.bytes <= decoder.unit_size()),
         "a view costs at most its unit");
  Views one;
  succeeds([&] { decoder.decode_view(position, store_in(one, decoder.description())); });
  if (all.contains(position)) expect(one[position] == all.at(position), "a view is the same when decoded alone");
}

void check_retiming(gfcpp::Decoder& decoder) {
  if (decoder.coding(GFC_CODING_FRAME_NUMBER)) return;  // Frames that lean on each other are not copied one by one.
  const std::vector<int64_t> timestamps(decoder.description().view_count(), -7);
  const gfcpp::Timing timing = decoder.description().timing().value_or(gfcpp::Timing{1, 25, timestamps, 1});
  Blob copy;
  const auto write = [&](Bytes bytes) { copy.insert(copy.end(), bytes.begin(), bytes.end()); };
  if (!succeeds([&] { decoder.copy_retimed(timing, write); })) return;
  gfcpp::Description probed;
  expect(probed.probe(copy) == copy.size(), "a retimed copy is one unit");
  expect(std::ranges::equal(probed.timing().value().timestamps, timing.timestamps), "a copy has its timing");
  expect(probed.metadata_tags() == decoder.description().metadata_tags(), "a copy keeps the metadata");
}

void check_rendering(gfcpp::Decoder& decoder) {
  const gfcpp::LightField field(decoder);
  const gfcpp::DescriptionRef unit = field.description();
  const uint32_t slab = last_position(unit) / (unit.get(GFC_ROWS) * unit.get(GFC_COLUMNS));
  const int peak = unit.get(GFC_MAX_VALUE);
  // Each coordinate at its start, inside its range, and beyond its end.
  for (int ray = 0; ray < 3 * 3 * 3; ++ray) {
    const auto along = [&](int step, gfc_property side) { return 0.55F * (step % 3) * unit.get(side); };
    for (const float sample : field.sample(slab, along(ray, GFC_COLUMNS), along(ray + ray / 3, GFC_ROWS),
                                           along(ray / 3, GFC_WIDTH), along(ray / 9, GFC_HEIGHT)))
      expect(sample >= 0 && sample < peak + 0.5F, "a ray lies within the range of samples");
  }
  const int rows = std::min(unit.get(GFC_HEIGHT), 3);
  Samples band(static_cast<size_t>(rows) * unit.get(GFC_WIDTH) * channels_of(unit));
  field.render({slab, 0.4, 0.7, 1.3, 1}, (unit.get(GFC_HEIGHT) - rows) / 2, rows, band.data());
  expect(largest(band.data(), band.size()) <= peak, "no rendered sample exceeds the maximum");
  if (decoder.coding(GFC_CODING_MODE) == GFC_MODE_VQ) field.write_packed([](Bytes) {});
}

// Each view's channels, in the size of their type.
void check_typed(gfcpp::Decoder& decoder) {
  const gfcpp::DescriptionRef unit = decoder.description();
  decoder.decode([&](uint32_t position, gfcpp::PushedView view) {
    const bool has_depth = unit.get(GFC_DEPTH) == GFC_DEPTH_ATTACHED && unit.has_depth(position);
    for (int channel = 0; channel < channels_of(unit) + (has_depth ? 1 : 0); ++channel) {
      const bool is_depth = channel == channels_of(unit);
      const int width = std::max(unit.get(GFC_WIDTH), unit.get(GFC_ATTACHED_WIDTH));
      const int size = gfc_sample_size(
          static_cast<gfc_sample_type>(unit.get(is_depth ? GFC_ATTACHED_SAMPLE_TYPE : GFC_SAMPLE_TYPE)));
      Blob row(static_cast<size_t>(width) * size);
      expect(gfc_view_get_row(view.handle(), channel, 0, row.data(), size, size) == GFC_OK,
             "each channel has its type");
    }
  });
}

// The file's size chooses among the costly extras.
void run_modes(Bytes file, std::initializer_list<int> modes, void (*check)(gfcpp::Decoder&, bool is_whole) = nullptr) {
  gfcpp::Decoder decoder = small_decoder(kMostPixels);
  decoder.open(file);
  if (!succeeds([&] { decoder.next_unit(); }) || std::ranges::count(modes, decoder.coding(GFC_CODING_MODE)) == 0)
    return;
  const Views views = decode_all(decoder, file.size() % 4 == 0);
  if (!views.empty()) expect(views.size() == decoder.description().view_count(), "every view comes");
  if (views.size() > 1 && file.size() % 8 == 1) check_one_view(decoder, views, file);
  if (check != nullptr) check(decoder, !views.empty());
}

}  // namespace

void run_container(Bytes file) {
  succeeds([&] { gfcpp::Description().probe(file); });
  gfcpp::Decoder decoder = small_decoder(kMostPixelsForContainer);
  decoder.set(GFC_DECODER_SALVAGE, file.size() % 2);
  decoder.open([file](uint64_t offset, std::span<uint8_t> data) -> size_t {
    const Bytes rest = file.subspan(std::min<uint64_t>(offset, file.size()));
    return std::copy_n(rest.begin(), std::min(rest.size(), data.size()), data.begin()) - data.begin();
  });
  decoder.set(GFC_DECODER_MAX_WORK, kMostWorkForContainer);
  int units = 0;
  bool has_more = true;
  for (size_t calls = 0; has_more; ++calls) {
    expect(calls <= file.size() + 1, "the search for units ends");
    if (!succeeds([&] { has_more = decoder.next_unit(); }) || !has_more) continue;
    expect(decoder.coding(GFC_CODING_FRAME) > 0 || gfcpp::has_signature(file.subspan(decoder.unit_offset())),
           "a unit starts with a signature");
    if (++units > kMostUnitsDecoded) continue;
    const Views views = decode_all(decoder, true);
    check_one_view(decoder, views, file);
    check_retiming(decoder);
    if (!views.empty() && file.size() % 4 < 2) check_rendering(decoder);
  }
}

void run_predictive(Bytes file) { run_modes(file, {GFC_MODE_PREDICTIVE}); }

// This also takes the units, in any mode, that need GFC_DECODER_ANY_SAMPLES.
void run_exact(Bytes file) {
  run_modes(file, {GFC_MODE_EXACT});
  if (succeeds([&] { gfcpp::Description().probe(file); })) return;
  gfcpp::Decoder decoder = small_decoder(kMostPixelsForContainer * 2);
  decoder.set(GFC_DECODER_MAX_PIXELS, kMostPixelsForContainer * 2);
  decoder.set(GFC_DECODER_ANY_SAMPLES, 1);
  decoder.open(file);
  succeeds([&] { decoder.next_unit() ? check_typed(decoder) : void(); });
}

void run_fast(Bytes file) {
  run_modes(file, {GFC_MODE_FAST}, [](gfcpp::Decoder& decoder, bool is_whole) {
    const gfcpp::DescriptionRef unit = decoder.description();
    decoder.set_region(
        {static_cast<uint32_t>(unit.get(GFC_WIDTH) / 2), static_cast<uint32_t>(unit.get(GFC_HEIGHT) / 2), 1, 1});
    expect(succeeds([&] { decoder.decode(); }) || !is_whole, "a unit that decodes has regions");
  });
}

void run_super_rays(Bytes file) {
  run_modes(file, {GFC_MODE_SUPERRAY, GFC_MODE_SUPERRAY_JOINT}, [](gfcpp::Decoder& decoder, bool is_whole) {
    const bool has_labels = succeeds([&] { decoder.super_rays(last_position(decoder.description())); });
    expect(has_labels || !is_whole, "a unit that decodes has labels");
  });
}

void run_vq(Bytes file) {
  run_modes(file, {GFC_MODE_VQ}, [](gfcpp::Decoder& decoder, bool is_whole) {
    decoder.set(GFC_DECODER_SALVAGE, 1);
    expect(succeeds([&] { check_rendering(decoder); }) || !is_whole, "a unit that decodes can be rendered");
  });
}

}  // namespace fuzz
