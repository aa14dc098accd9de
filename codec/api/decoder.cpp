#include "api/decoder.h"

#include <cmath>

#include "api/band_cache.h"
#include "render/light_field.h"
#include "unit/cut.h"

namespace gfc {
namespace {

static_assert(GFC_MAX_UNIT_FRAMES == kMaxFrames);

void open(gfc_decoder& decoder, Source::Read read, bool seeks) {
  decoder.source.emplace(std::move(read));
  decoder.next_offset = 0;
  decoder.lost = false;
  decoder.unit.reset();
  decoder.group.forget();
  decoder.group.set_source_seeks(seeks);
}

UnitHead read_head(Source& source, uint64_t offset, const Limits& limits) {
  // Beside metadata, a head has a header and an index, which grow with the views.
  const int64_t allowance = 256 + 32 * std::min<int64_t>(limits.views, 1 << 24);
  try {
    return read_unit_head(source, offset, static_cast<uint64_t>(limits.metadata) + allowance);
  } catch (LimitError& error) {
    error.excess = {error.excess.option, error.excess.value - allowance, limits.metadata};
    throw;
  }
}

int index_of(const gfc_decoder& decoder, uint32_t position) {
  const gfc_decoder::Unit& unit = decoder.current_unit();
  const int index = unit.header.index_of(unit.frame, position);
  require(index >= 0 && unit.shows(index), "the unit has no view at that position");
  return index;
}

// The unit's chunks, with the timing of each of its frames replaced.
std::vector<Chunk> retimed_chunks(const Unit& unit, const std::function<std::optional<Timing>(int frame)>& timing_of) {
  std::vector<Chunk> chunks = unit.head.chunks;
  std::erase_if(chunks, [](const Chunk& chunk) { return chunk.tag == kTimingTag || chunk.tag == kFramesTag; });
  if (const std::optional<Timing> timing = timing_of(0)) chunks.push_back(timing_chunk(*timing));
  std::vector<FrameChanges> later = unit.header.later_frames;
  for (int frame = 1; frame <= std::ssize(later); ++frame) {
    std::erase_if(later[frame - 1], [](const Chunk& chunk) { return chunk.tag == kTimingTag; });
    if (const std::optional<Timing> timing = timing_of(frame)) later[frame - 1].push_back(timing_chunk(*timing));
  }
  if (std::optional<Chunk> frames = frames_chunk(later)) chunks.push_back(std::move(*frames));
  return chunks;
}

void decode(gfc_decoder& decoder, std::optional<int> only, gfc_push_view push, void* user) {
  const gfc_decoder::Unit& unit = decoder.current_unit();
  const ImageFormat& format = unit.description.format;
  const std::optional<Rect> region = decoder.region;
  if (region && (region->right() > format.width || region->bottom() > format.height)) {
    throw Error(GFC_ERROR_ARGUMENT, "the region reaches beyond the " + std::to_string(format.width) + 'x' +
                                        std::to_string(format.height) + " pixels of a view");
  }
  const auto push_image = [&](int position, Image& image) {
    const gfc_view view{image, unit.description, region};
    if (push != nullptr) check_callback(push(user, position, &view), "push");
  };
  DecodeRequest request{only, decoder.salvage && !only, push_image, nullptr, nullptr, nullptr, region};
  // Tiles give any window cheaply, so a large picture need not be copied whole. An exact alpha is not in tiles.
  if (!region && is_plain_picture(unit.description) && unit.header.tools.has(Tool::kTiles) &&
      !unit.header.tools.has(Tool::kExactAlpha)) {
    request.push_windows = [&](const BandCache::Window& window) {
      BandCache bands(format, window);
      Image shape;
      shape.format = format;
      const gfc_view view{shape, unit.description, std::nullopt, &bands};
      if (push != nullptr) check_callback(push(user, 0, &view), "push");
    };
  }
  decoder.run(std::move(request));
}

void set_option(gfc_decoder& decoder, gfc_decoder_option option, int64_t value) {
  const auto within = [&](int64_t low, int64_t high) {
    require(value >= low && value <= high, "the option's value is out of range");
    return value;
  };
  switch (option) {
    case GFC_DECODER_THREADS:
      decoder.execution.threads = static_cast<int>(within(0, kMaxThreads));
      return;
    case GFC_DECODER_MAX_PIXELS:
      decoder.limits.pixels = within(1, INT64_MAX);
      return;
    case GFC_DECODER_MAX_VIEWS:
      decoder.limits.views = within(1, INT64_MAX);
      return;
    case GFC_DECODER_MAX_TOTAL_PIXELS:
      decoder.limits.total_pixels = within(1, INT64_MAX);
      return;
    case GFC_DECODER_MAX_MEMORY:
      decoder.limits.memory = within(1, INT64_MAX);
      return;
    case GFC_DECODER_MAX_TOTAL_MEMORY:
      decoder.limits.total_memory = within(0, INT64_MAX);
      return;
    case GFC_DECODER_MAX_WORK:
      decoder.limits.work = within(1, INT64_MAX);
      return;
    case GFC_DECODER_MAX_METADATA:
      decoder.limits.metadata = within(0, INT64_MAX);
      return;
    case GFC_DECODER_STATISTICS:
      decoder.gathers_statistics = within(0, 1) != 0;
      return;
    case GFC_DECODER_ANY_SAMPLES:
      decoder.any_samples = within(0, 1) != 0;
      return;
    case GFC_DECODER_SALVAGE:
      decoder.salvage = within(0, 1) != 0;
      return;
    case GFC_DECODER_SOURCE_SEEKS:
      decoder.source_seeks = within(0, 1) != 0;
      return;
  }
  require(false, "the option is unknown");
}

}  // namespace
}  // namespace gfc

using gfc::require;
using gfc::with_decoder;

const gfc_decoder::Unit& gfc_decoder::current_unit() const {
  require(unit != nullptr, "there is no current unit: call gfc_decoder_next_unit first");
  return *unit;
}

void gfc_decoder::Unit::hide_cut_views() {
  if (last_place && frame + 1 == shown_frames())
    gfc::cut_description(*last_place % description.grid.positions(), description);
}

void gfc_decoder::open_memory(const void* data, size_t size) {
  require(data != nullptr || size == 0, "the data is null");
  gfc::open(*this, gfc::reader_of({static_cast<const uint8_t*>(data), size}), true);
}

bool gfc_decoder::read_next_unit(bool takes_any_samples) {
  require(source.has_value(), "the decoder has no source");
  if (unit && unit->frame + 1 < unit->shown_frames()) {
    gfc_description next = unit->description;
    apply_changes(unit->header.later_frames[unit->frame], next);
    unit->description = std::move(next);
    ++unit->frame;
    unit->hide_cut_views();
    return true;
  }
  unit.reset();
  group.leave(*source);
  if (lost) {
    const std::optional<uint64_t> found = find_signature(*source, std::max(next_offset + 1, source->frontier()));
    if (!found) return false;
    next_offset = *found;
  } else if (next_offset > 0 && source->peek(next_offset, 1).empty()) {
    return false;
  }
  lost = true;
  gfc::UnitHead head = gfc::read_head(*source, next_offset, limits);
  lost = false;
  next_offset += head.size;
  auto next = std::make_shared<Unit>(std::move(head), limits);
  if (!takes_any_samples &&
      (next->description.sample_type != GFC_SAMPLE_UNSIGNED || next->description.has_free_depth())) {
    throw gfc::Error(GFC_ERROR_UNSUPPORTED,
                     "the unit's type of sample, or the form of its depth, is unknown to this program");
  }
  next->hide_cut_views();
  next->has_time() ? group.enter(next, limits) : group.forget();
  unit = std::move(next);
  return true;
}

gfc::Demand gfc_decoder::check_demand(std::optional<int> only) const {
  const Unit& current = current_unit();
  gfc::Demand demand = current.whole_demand;
  if (current.has_time()) {
    const gfc::ViewCost cost = group.cost(current.frame, only);
    demand = part_of(demand, cost.views, cost.work);
  } else if (only) {
    demand = current.demand(current.header.index_of(0, *only));
  }
  gfc::check_demand(demand, limits);
  return demand;
}

void gfc_decoder::run(gfc::DecodeRequest request, double gathered) {
  statistics.clear();
  const gfc::Demand demand = check_demand(request.only);
  execution.fit_threads(limits.total_memory, [&] {
    gfc::Footprint footprint = decoding_footprint(*unit, demand);
    footprint.fixed += gathered;
    return footprint;
  });
  request.statistics = gathers_statistics ? &statistics : nullptr;
  execution.run([&](gfc::ThreadPool& pool, const auto& report) {
    request.progress = report;
    unit->has_time() ? group.decode(*source, unit->frame, request, pool) : unit->decode(*source, request, pool);
  });
}

gfc_decoder* gfc_decoder_create() { return gfc::create_handle<gfc_decoder>(); }

void gfc_decoder_destroy(gfc_decoder* decoder) { delete decoder; }

gfc_result gfc_decoder_set(gfc_decoder* decoder, gfc_decoder_option option, int64_t value) {
  return with_decoder(decoder, [&](gfc_decoder& d) { gfc::set_option(d, option, value); });
}

void gfc_decoder_set_progress(gfc_decoder* decoder, gfc_progress progress, void* user) {
  if (decoder == nullptr) return;
  decoder->execution.progress = progress;
  decoder->execution.progress_user = user;
}

void gfc_decoder_set_parallel_for(gfc_decoder* decoder, gfc_parallel_for parallel_for, void* user) {
  if (decoder == nullptr) return;
  decoder->execution.parallel_for = parallel_for;
  decoder->execution.parallel_for_user = user;
}

void gfc_decoder_cancel(gfc_decoder* decoder) {
  if (decoder != nullptr) decoder->execution.cancelled = true;
}

gfc_result gfc_decoder_open(gfc_decoder* decoder, gfc_read read, void* user) {
  return with_decoder(decoder, [&](gfc_decoder& d) {
    require(read != nullptr, "the read callback is null");
    gfc::open(
        d,
        [read, user](uint64_t offset, uint8_t* data, size_t size) {
          const int64_t count = read(user, offset, data, size);
          gfc::check_callback(count < 0 || static_cast<uint64_t>(count) > size ? 1 : 0, "read");
          return static_cast<size_t>(count);
        },
        d.source_seeks);
  });
}

gfc_result gfc_decoder_open_memory(gfc_decoder* decoder, const void* data, size_t size) {
  return with_decoder(decoder, [&](gfc_decoder& d) { d.open_memory(data, size); });
}

gfc_result gfc_decoder_next_unit(gfc_decoder* decoder) {
  bool found = false;
  const gfc_result result = with_decoder(decoder, [&](gfc_decoder& d) { found = d.read_next_unit(d.any_samples); });
  return result == GFC_OK && !found ? GFC_END : result;
}

const gfc_description* gfc_decoder_description(const gfc_decoder* decoder) {
  return decoder != nullptr && decoder->unit ? &decoder->unit->description : nullptr;
}

uint64_t gfc_decoder_unit_offset(const gfc_decoder* decoder) {
  return decoder != nullptr && decoder->unit ? decoder->unit->packet_starts[decoder->unit->frame] : 0;
}

uint64_t gfc_decoder_unit_size(const gfc_decoder* decoder) {
  if (decoder == nullptr || !decoder->unit) return 0;
  return decoder->unit->packet_starts[decoder->unit->frame + 1] - decoder->unit->packet_starts[decoder->unit->frame];
}

int64_t gfc_decoder_coding(const gfc_decoder* decoder, gfc_coding_fact fact) {
  if (decoder == nullptr || !decoder->unit) return -1;
  const gfc::UnitHeader& header = decoder->unit->header;
  switch (fact) {
    case GFC_CODING_MODE:
      return header.mode->id;
    case GFC_CODING_MAX_ERROR:
    case GFC_CODING_ATTACHED_MAX_ERROR: {
      const double bound = gfc_decoder_error_bound(decoder, fact == GFC_CODING_ATTACHED_MAX_ERROR ? 1 : 0);
      return std::isnan(bound) ? -1 : static_cast<int64_t>(std::ceil(std::min(bound, 0x1p62)));
    }
    case GFC_CODING_PROFILE:
      return decoder->unit->profile();
    case GFC_CODING_LEVEL:
      return gfc::level_of(decoder->unit->whole_demand).value_or(-1);
    case GFC_CODING_MEMORY:
      return decoder->unit->whole_demand.memory;
    case GFC_CODING_WORK:
      return decoder->unit->whole_demand.work;
    case GFC_CODING_FRAMES:
      return decoder->unit->shown_frames();
    case GFC_CODING_FRAME:
      return decoder->unit->frame;
    case GFC_CODING_FRAME_NUMBER:
      return decoder->unit->has_time() ? header.timeline.number + decoder->unit->frame : -1;
    case GFC_CODING_STORED_BYTES:
      return static_cast<int64_t>(decoder->unit->head.size);
    case GFC_CODING_STARTS_GROUP:
      return decoder->unit->frame == 0 && header.timeline.taken == 0 ? 1 : 0;
  }
  return -1;
}

double gfc_decoder_error_bound(const gfc_decoder* decoder, int of_attached_depth) {
  if (decoder == nullptr || !decoder->unit) return NAN;
  const gfc::UnitHeader& header = decoder->unit->header;
  return (of_attached_depth != 0 ? header.attached_bound : header.error_bound()).value_or(NAN);
}

gfc_result gfc_decoder_set_region(gfc_decoder* decoder, uint32_t x, uint32_t y, uint32_t width, uint32_t height) {
  return with_decoder(decoder, [&](gfc_decoder& d) {
    if (width == 0 && height == 0) return d.region.reset();
    require(width > 0 && height > 0, "the region is empty");
    require(std::max(uint64_t{x} + width, uint64_t{y} + height) <= gfc::kMaxSide, "the region lies beyond any view");
    d.region = {static_cast<int>(x), static_cast<int>(y), static_cast<int>(width), static_cast<int>(height)};
  });
}

gfc_result gfc_decoder_decode(gfc_decoder* decoder, gfc_push_view push, void* user) {
  return with_decoder(decoder, [&](gfc_decoder& d) { gfc::decode(d, std::nullopt, push, user); });
}

gfc_result gfc_decoder_decode_view(gfc_decoder* decoder, uint32_t position, gfc_push_view push, void* user) {
  return with_decoder(decoder, [&](gfc_decoder& d) {
    gfc::decode(d, d.current_unit().header.plan[gfc::index_of(d, position)].position, push, user);
  });
}

gfc_result gfc_decoder_load_light_field(gfc_decoder* decoder, gfc_light_field** field) {
  if (field != nullptr) *field = nullptr;
  return with_decoder(decoder, [&](gfc_decoder& d) {
    require(field != nullptr, "the pointer for the light field is null");
    const gfc::UnitHeader& header = d.current_unit().header;
    if (header.description.sample_type != GFC_SAMPLE_UNSIGNED || (header.map && !header.backgrounds.empty()))
      throw gfc::Error(GFC_ERROR_UNSUPPORTED, "only unsigned samples can be rendered");
    const auto decode = [&](gfc::DecodeRequest request) {
      request.salvage = d.salvage;
      d.run(std::move(request), 2 * weighted_samples(header.description) * header.description.grid.view_count());
    };
    *field = new gfc_light_field{gfc::render::load_light_field(d.current_unit().header, d.unit->description, decode)};
  });
}

gfc_result gfc_decoder_view_cost(gfc_decoder* decoder, uint32_t position, uint32_t* views, uint64_t* bytes) {
  return with_decoder(decoder, [&](gfc_decoder& d) {
    const gfc_decoder::Unit& unit = d.current_unit();
    const int index = gfc::index_of(d, position);
    const gfc::ViewCost cost = unit.has_time() ? d.group.cost(unit.frame, position) : unit.cost(index);
    if (views != nullptr) *views = static_cast<uint32_t>(cost.views);
    if (bytes != nullptr) *bytes = cost.bytes;
  });
}

gfc_result gfc_decoder_super_rays(gfc_decoder* decoder, uint32_t position, uint32_t* labels, size_t count) {
  return with_decoder(decoder, [&](gfc_decoder& d) {
    const gfc_decoder::Unit& unit = d.current_unit();
    const gfc::ImageFormat& format = unit.description.format;
    gfc::require(!unit.header.sources.empty(), "the unit is not in a super-ray mode");
    gfc::require(labels != nullptr && count == static_cast<size_t>(format.width) * format.height,
                 "there must be room for one label for each pixel");
    std::copy_n(unit.regions(*d.source, gfc::index_of(d, position))[0], count, labels);
  });
}

const char* gfc_decoder_statistic(const gfc_decoder* decoder, size_t index, double* value) {
  if (decoder == nullptr || index >= decoder->statistics.size()) return nullptr;
  const auto& [name, figure] = *std::next(decoder->statistics.begin(), static_cast<ptrdiff_t>(index));
  if (value != nullptr) *value = figure;
  return name.c_str();
}

gfc_result gfc_decoder_copy_retimed(gfc_decoder* decoder, uint32_t numerator, uint32_t denominator,
                                    const int64_t* timestamps, size_t count, int64_t last_duration, gfc_write write,
                                    void* user) {
  return with_decoder(decoder, [&](gfc_decoder& d) {
    require(write != nullptr, "the write callback is null");
    const gfc_decoder::Unit& unit = d.current_unit();
    const gfc::Grid& grid = unit.header.description.grid;
    const size_t frames = unit.header.timeline.frames;
    const size_t views = grid.view_count();
    if (unit.frame > 0) return require(count == 0, "a unit of several frames is retimed at its first");
    std::vector<int64_t> padded;
    if (unit.last_place && count > 0) {
      require(count == unit.shown_views().size() && timestamps != nullptr, "a cut unit takes a time for each view");
      // The views that it does not show start as the last one ends.
      padded.assign(timestamps, timestamps + count);
      padded.resize(frames * views, static_cast<int64_t>(static_cast<uint64_t>(padded.back()) + last_duration));
      timestamps = padded.data();
      count = padded.size();
    }
    require(frames == 1 || count == 0 || (count == frames * views && timestamps != nullptr),
            "the unit holds " + std::to_string(frames) + " frames, and takes a timestamp for each view of each");
    const std::vector<gfc::Chunk> chunks = gfc::retimed_chunks(unit, [&](size_t frame) {
      if (frames == 1 || count == 0)
        return gfc::make_timing(grid, numerator, denominator, timestamps, count, last_duration);
      const int64_t* own = timestamps + frame * views;
      int64_t duration = last_duration;
      if (frame + 1 < frames && __builtin_sub_overflow(own[views], own[views - 1], &duration)) duration = 0;
      return gfc::make_timing(grid, numerator, denominator, own, views,
                              frame + 1 < frames ? std::max<int64_t>(duration, 0) : duration);
    });
    const auto put = [&](const gfc::Bytes& bytes) {
      if (!bytes.empty()) gfc::check_callback(write(user, bytes.data(), bytes.size()), "write");
    };
    put(gfc::write_unit_head(chunks, unit.head.segments));
    for (const int index : unit.header.own_views())
      put(unit.has_time() ? d.group.read_segment(*d.source, index) : unit.read_segment(*d.source, index));
  });
}

gfc_result gfc_probe(const void* data, size_t size, gfc_description* description, uint64_t* unit_size) {
  return gfc::guarded([&] {
    gfc_decoder decoder;
    decoder.open_memory(data, size);
    decoder.read_next_unit(false);
    if (description != nullptr) *description = std::move(decoder.unit->description);
    if (unit_size != nullptr) *unit_size = decoder.unit->head.size;
  });
}

const char* gfc_decoder_error(const gfc_decoder* decoder) {
  return decoder != nullptr ? decoder->error.c_str() : "no decoder";
}

int gfc_decoder_exceeded_limit(const gfc_decoder* decoder, gfc_decoder_option* option, int64_t* value, int64_t* limit) {
  if (decoder == nullptr || !decoder->excess) return 0;
  if (option != nullptr) *option = decoder->excess->option;
  if (value != nullptr) *value = decoder->excess->value;
  if (limit != nullptr) *limit = decoder->excess->limit;
  return 1;
}
