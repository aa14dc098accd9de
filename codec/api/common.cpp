// Results, descriptions, views and their synthesis.
#include <cmath>
#include <cstring>

#include "api/band_cache.h"
#include "api/handles.h"
#include "base/quality.h"
#include "dispatch/modes.h"
#include "tools/depth/synthesis.h"

namespace gfc {
namespace {

// Calls use(field, lowest, highest) on a property's field.
template <class AnyDescription, class Use>
void with_property(AnyDescription& d, gfc_property property, Use use) {
  switch (property) {
    case GFC_WIDTH:
      return use(d.format.width, 1, kMaxSide);
    case GFC_HEIGHT:
      return use(d.format.height, 1, kMaxSide);
    case GFC_COLOUR_MODEL:
      return use(d.format.colour_model, GFC_GREY, GFC_YUV);
    case GFC_HAS_ALPHA:
      return use(d.format.has_alpha, 0, 1);
    case GFC_MAX_VALUE:
      return use(d.format.max_value, 1, UINT16_MAX);
    case GFC_CHROMA_SHIFT_X:
      return use(d.format.chroma_shift_x, 0, 1);
    case GFC_CHROMA_SHIFT_Y:
      return use(d.format.chroma_shift_y, 0, 1);
    case GFC_ROWS:
      return use(d.grid.rows, 1, kMaxGridSide);
    case GFC_COLUMNS:
      return use(d.grid.columns, 1, kMaxGridSide);
    case GFC_SLABS:
      return use(d.grid.slabs, 1, kMaxSlabs);
    case GFC_PRIMARIES:
      return use(d.colour.primaries, 0, UINT8_MAX);
    case GFC_TRANSFER:
      return use(d.colour.transfer, 0, UINT8_MAX);
    case GFC_MATRIX:
      return use(d.colour.matrix, 0, UINT8_MAX);
    case GFC_RANGE:
      return use(d.colour.range, 0, 2);
    case GFC_CHROMA_POSITION:
      return use(d.colour.chroma_position, 0, 6);
    case GFC_DEPTH:
      return use(d.depth.kind, GFC_DEPTH_NONE, GFC_DEPTH_ATTACHED);
    case GFC_ATTACHED_MAX_VALUE:
      return use(d.depth.max_value, 1, UINT16_MAX);
    case GFC_SAMPLE_TYPE:
      return use(d.sample_type, GFC_SAMPLE_UNSIGNED, GFC_SAMPLE_FLOAT32);
    case GFC_ATTACHED_SAMPLE_TYPE:
      return use(d.depth.sample_type, GFC_SAMPLE_UNSIGNED, GFC_SAMPLE_FLOAT32);
    case GFC_ATTACHED_WIDTH:
      return use(d.depth.width, 0, kMaxSide);
    case GFC_ATTACHED_HEIGHT:
      return use(d.depth.height, 0, kMaxSide);
  }
  require(false, "the property is unknown");
}

template <class AnyDescription>
auto& real_property(AnyDescription& d, gfc_real_property property) {
  switch (property) {
    case GFC_DEPTH_UNIT:
      return d.depth.unit;
    case GFC_DEPTH_FLOAT_STEP:
      return d.depth.float_step;
    case GFC_DISPARITY_SCALE:
      return d.depth.disparity_scale;
  }
  throw Error(GFC_ERROR_ARGUMENT, "the property is unknown");
}

// Calls copy(sample, bytes) on each sample of a channel, or of one row, and its place in the caller's memory.
template <class Byte, class Copy>
void for_each_sample(const gfc_view& view, int channel, Byte* samples, int sample_size, ptrdiff_t pixel_stride,
                     ptrdiff_t row_stride, Copy copy, std::optional<int> only_row = std::nullopt) {
  require(samples != nullptr && channel >= 0 && channel < view.channels(), "no such channel");
  const auto walk_rows = [=](int height, const auto& with_row, auto narrow) {
    const int top = only_row.value_or(0);
    require(top >= 0 && top < height, "no such row");
    for (int y = top, bottom = only_row ? top + 1 : height; y < bottom; ++y) {
      with_row(y, [=, bytes = samples + y * row_stride](auto* row, int width) {
        for (int x = 0; x < width; ++x) copy(row[x], bytes + x * pixel_stride, narrow);
      });
    }
  };
  const auto walk = [&](auto& plane, auto narrow) {
    walk_rows(
        plane.height(), [&](int y, const auto& use) { use(plane[y], plane.width()); }, narrow);
  };
  const gfc_sample_type type = view.type_of(channel);
  const bool is_byte = sample_size == 1 && type == GFC_SAMPLE_UNSIGNED && view.max_value(channel) <= UINT8_MAX;
  require(is_byte || sample_size == bits_of(type) / 8, "the sample size is wrong");
  if constexpr (!std::is_const_v<Byte>) {
    if (view.bands != nullptr) {
      const ImageFormat& format = view.description.format;
      const auto with_row = [&, rows = BandCache::kRows >> format.shift_y(channel)](int y, const auto& use) {
        const std::shared_ptr<const Image> band = view.bands->band(y / rows);
        use(band->channels[channel][y % rows], format.channel_width(channel));
      };
      const int height = format.channel_height(channel);
      return is_byte ? walk_rows(height, with_row, uint8_t{}) : walk_rows(height, with_row, uint16_t{});
    }
  }
  if (type == GFC_SAMPLE_UNSIGNED) {
    Plane<uint16_t>& plane = view.image.channels[view.plane_of(channel)];
    return is_byte ? walk(plane, uint8_t{}) : walk(plane, uint16_t{});
  }
  Plane<uint32_t>& words = view.image.words[view.plane_of(channel)];
  sample_size == 1 ? walk(words, uint8_t{}) : sample_size == 2 ? walk(words, uint16_t{}) : walk(words, uint32_t{});
}

constexpr auto kCopyOut = [](auto sample, uint8_t* bytes, auto narrow) {
  narrow = static_cast<decltype(narrow)>(sample);
  std::memcpy(bytes, &narrow, sizeof narrow);
};

}  // namespace

std::optional<Timing> make_timing(const Grid& grid, uint32_t numerator, uint32_t denominator, const int64_t* timestamps,
                                  size_t count, int64_t last_duration) {
  if (count == 0) return std::nullopt;
  require(timestamps != nullptr && count == static_cast<size_t>(grid.view_count()),
          "timing needs one timestamp for each view");
  require(numerator > 0 && denominator > 0 && last_duration >= 0,
          "the time base must be positive, and the duration not negative");
  return Timing{numerator, denominator, last_duration, {timestamps, timestamps + count}};
}

}  // namespace gfc

using gfc::guarded;
using gfc::require;

const char* gfc_result_name(gfc_result result) {
  switch (result) {
    case GFC_OK:
      return "success";
    case GFC_END:
      return "end of the data";
    case GFC_ERROR_ARGUMENT:
      return "wrong call";
    case GFC_ERROR_NOT_GFC:
      return "not a GFC file";
    case GFC_ERROR_TRUNCATED:
      return "truncated data";
    case GFC_ERROR_DAMAGED:
      return "damaged data";
    case GFC_ERROR_UNSUPPORTED:
      return "unsupported feature";
    case GFC_ERROR_LIMIT:
      return "limit exceeded";
    case GFC_ERROR_MEMORY:
      return "out of memory";
    case GFC_ERROR_CALLBACK:
      return "callback failed";
    case GFC_ERROR_UNREACHABLE:
      return "target out of reach";
    case GFC_ERROR_INTERNAL:
      return "internal error";
    case GFC_ERROR_CANCELLED:
      return "cancelled";
    case GFC_ERROR_FILE:
      return "file access failed";
  }
  return "unknown result";
}

const char* gfc_version() { return GFC_VERSION; }

const char* gfc_mode_name(gfc_mode mode) {
  const gfc::Mode* known = gfc::find_mode(mode);
  return mode == GFC_MODE_AUTO ? "auto" : known != nullptr ? known->name : nullptr;
}

double gfc_psnr(const double* mean_squared_errors, int channels, double max_value) {
  if (mean_squared_errors == nullptr || (channels != 1 && channels != 3)) return NAN;
  std::array<double, 3> qualities{};
  for (int c = 0; c < channels; ++c) qualities[c] = gfc::psnr_of(mean_squared_errors[c], max_value * max_value);
  return gfc::mean_psnr(std::span(qualities).first(channels));
}

int gfc_has_signature(const void* data, size_t size) {
  return data != nullptr && gfc::has_signature({static_cast<const uint8_t*>(data), size}) ? 1 : 0;
}

gfc_description* gfc_description_create() { return gfc::create_handle<gfc_description>(); }

void gfc_description_destroy(gfc_description* description) { delete description; }

gfc_result gfc_description_set(gfc_description* description, gfc_property property, int64_t value) {
  return guarded([&] {
    require(description != nullptr, "no description");
    gfc::with_property(*description, property, [&]<class T>(T& field, int low, int high) {
      require(value >= low && value <= high, "the value is out of range");
      field = static_cast<T>(value);
    });
    gfc::Grid& grid = description->grid;
    if (std::ssize(grid.present) != grid.positions()) {
      grid.present.assign(grid.positions(), true);
      description->depth.lacking.clear();
    }
  });
}

int64_t gfc_description_get(const gfc_description* description, gfc_property property) {
  int64_t value = -1;
  guarded([&] {
    require(description != nullptr, "no description");
    gfc::with_property(*description, property, [&](auto field, int, int) { value = static_cast<int64_t>(field); });
  });
  return value;
}

gfc_result gfc_description_set_real(gfc_description* description, gfc_real_property property, double value) {
  return guarded([&] {
    require(description != nullptr, "no description");
    require(std::isfinite(value) && !std::signbit(value), "the value is out of range");
    gfc::real_property(*description, property) = value;
  });
}

double gfc_description_get_real(const gfc_description* description, gfc_real_property property) {
  double value = -1;
  guarded([&] {
    require(description != nullptr, "no description");
    value = gfc::real_property(*description, property);
  });
  return value;
}

gfc_result gfc_description_set_present(gfc_description* description, uint32_t position, int present) {
  if (description == nullptr || position >= description->grid.present.size()) return GFC_ERROR_ARGUMENT;
  description->grid.present[position] = present != 0;
  return GFC_OK;
}

int gfc_description_is_present(const gfc_description* description, uint32_t position) {
  return description != nullptr && position < description->grid.present.size() && description->grid.present[position]
             ? 1
             : 0;
}

uint32_t gfc_description_view_count(const gfc_description* description) {
  return description != nullptr ? description->grid.view_count() : 0;
}

gfc_result gfc_description_set_metadata(gfc_description* description, const char* tag, const void* data, size_t size) {
  return guarded([&] {
    require(description != nullptr && tag != nullptr && (data != nullptr || size == 0), "a pointer is null");
    require(gfc::is_optional_tag(tag) && tag != gfc::kColourTag && tag != gfc::kTimingTag && tag != gfc::kDepthTag,
            "the tag is not one for metadata");
    const auto* bytes = static_cast<const uint8_t*>(data);
    if (size == 0) {
      description->metadata.erase(tag);
    } else {
      description->metadata[tag] = gfc::Bytes(bytes, bytes + size);
    }
  });
}

const void* gfc_description_metadata(const gfc_description* description, const char* tag, size_t* size) {
  const gfc::Bytes* block = nullptr;
  if (description != nullptr && tag != nullptr) {
    for (const auto& [name, bytes] : description->metadata) block = name == tag ? &bytes : block;
  }
  if (size != nullptr) *size = block != nullptr ? block->size() : 0;
  return block != nullptr ? block->data() : nullptr;
}

const char* gfc_description_metadata_tag(const gfc_description* description, size_t index) {
  if (description == nullptr || index >= description->metadata.size()) return nullptr;
  return std::next(description->metadata.begin(), static_cast<ptrdiff_t>(index))->first.c_str();
}

gfc_result gfc_description_set_timing(gfc_description* description, uint32_t numerator, uint32_t denominator,
                                      const int64_t* timestamps, size_t count, int64_t last_duration) {
  return guarded([&] {
    require(description != nullptr, "no description");
    description->timing = gfc::make_timing(description->grid, numerator, denominator, timestamps, count, last_duration);
  });
}

const int64_t* gfc_description_timing(const gfc_description* description, uint32_t* numerator, uint32_t* denominator,
                                      int64_t* last_duration) {
  if (description == nullptr || !description->timing) return nullptr;
  const gfc::Timing& timing = *description->timing;
  // The grid changed after the timing was set, so the caller would read the wrong count.
  if (std::ssize(timing.timestamps) != description->grid.view_count()) return nullptr;
  if (numerator != nullptr) *numerator = timing.numerator;
  if (denominator != nullptr) *denominator = timing.denominator;
  if (last_duration != nullptr) *last_duration = timing.last_duration;
  return timing.timestamps.data();
}

gfc_result gfc_view_set_channel(gfc_view* view, int channel, const void* samples, int sample_size,
                                ptrdiff_t pixel_stride, ptrdiff_t row_stride) {
  return guarded([&] {
    require(view != nullptr, "no view");
    const auto* first = static_cast<const uint8_t*>(samples);
    if (view->region && first != nullptr)
      first += (view->region->y >> view->image.format.shift_y(channel)) * row_stride;
    uint16_t largest = 0;
    gfc::for_each_sample(*view, channel, first, sample_size, pixel_stride, row_stride,
                         [&]<class Sample>(Sample& sample, const uint8_t* bytes, auto narrow) {
                           std::memcpy(&narrow, bytes, sizeof narrow);
                           sample = narrow;
                           if constexpr (std::is_same_v<Sample, uint16_t>) largest = std::max(largest, sample);
                         });
    view->set_channels[channel] = true;
    view->overflowing_channels[channel] = largest > view->max_value(channel);
    require(!view->overflowing_channels[channel], "a sample is above the maximum");
  });
}

gfc_result gfc_view_get_channel(const gfc_view* view, int channel, void* samples, int sample_size,
                                ptrdiff_t pixel_stride, ptrdiff_t row_stride) {
  return guarded([&] {
    require(view != nullptr, "no view");
    gfc::for_each_sample(*view, channel, static_cast<uint8_t*>(samples), sample_size, pixel_stride, row_stride,
                         gfc::kCopyOut);
  });
}

gfc_result gfc_view_get_row(const gfc_view* view, int channel, int row, void* samples, int sample_size,
                            ptrdiff_t pixel_stride) {
  return guarded([&] {
    require(view != nullptr, "no view");
    gfc::for_each_sample(*view, channel, static_cast<uint8_t*>(samples), sample_size, pixel_stride, 0, gfc::kCopyOut,
                         row);
  });
}

gfc_result gfc_view_window(const gfc_view* view, int channel, uint32_t* x, uint32_t* y, uint32_t* width,
                           uint32_t* height) {
  return guarded([&] {
    require(view != nullptr && channel >= 0 && channel < view->channels(), "no such channel");
    const gfc::ImageFormat& format = view->description.format;
    const gfc::Rect window = gfc::channel_window(view->description, channel,
                                                 view->region.value_or(gfc::Rect{0, 0, format.width, format.height}));
    for (const auto& [to, value] :
         {std::pair(x, window.x), {y, window.y}, {width, window.width}, {height, window.height}}) {
      if (to != nullptr) *to = value;
    }
  });
}

gfc_result gfc_synthesize_row(const uint16_t* left, const uint16_t* right, const uint16_t* disparity, int width,
                              int channels, double disparity_scale, uint16_t* middle) {
  if (left == nullptr || right == nullptr || disparity == nullptr || middle == nullptr || width < 1 || channels < 1 ||
      !(disparity_scale > 0))
    return GFC_ERROR_ARGUMENT;
  for (int x = 0; x < width; ++x) {
    for (int c = 0; c < channels; ++c) {
      const double sample =
          gfc::synthesize_sample(left + c, right + c, width, channels, x, disparity[x] / disparity_scale);
      *middle++ = static_cast<uint16_t>(std::lround(sample));
    }
  }
  return GFC_OK;
}
