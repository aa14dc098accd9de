// What the C API's functions share.
#pragma once

#include <bitset>
#include <new>

#include "unit/description.h"

namespace gfc {
class BandCache;
}  // namespace gfc

// NOLINTBEGIN(readability-identifier-naming): the C API names these.
struct gfc_view {
  gfc::Image& image;  // Attached depth follows the format's channels.
  const gfc::Description& description;
  std::optional<gfc::Rect> region = std::nullopt;  // What the image holds of the view.
  gfc::BandCache* bands = nullptr;  // If set, a pushed view's samples are there, and the image has only their format.
  std::bitset<5> set_channels = 0;
  std::bitset<5> overflowing_channels = 0;

  gfc_sample_type type_of(int channel) const {
    return channel < image.format.channels() ? description.sample_type : description.depth.sample_type;
  }
  // Its place among the image's unsigned channels, or among its words.
  int plane_of(int channel) const {
    const bool is_apart = (description.sample_type == GFC_SAMPLE_UNSIGNED) != (type_of(channel) == GFC_SAMPLE_UNSIGNED);
    return is_apart ? 0 : channel;
  }
  // Attached depth is empty where a view has none.
  int channels() const {
    const int own = image.format.channels();
    if (description.depth.kind != GFC_DEPTH_ATTACHED) return own;
    const bool is_empty =
        type_of(own) == GFC_SAMPLE_UNSIGNED ? image.channels.back().empty() : image.words.back().empty();
    return is_empty ? own : own + 1;
  }
  int max_value(int channel) const {
    return channel < image.format.channels() ? image.format.max_value : description.depth.max_value;
  }
};
// NOLINTEND(readability-identifier-naming)

namespace gfc {

// The barrier that no exception crosses.
template <class Body>
gfc_result guarded(std::string& detail, Body body) noexcept {
  const auto fail = [&](gfc_result code, const char* text) {
    try {
      detail = text;
    } catch (const std::bad_alloc&) {
      detail.clear();
    }
    return code;
  };
  try {
    body();
    return GFC_OK;
  } catch (const Error& error) {
    return fail(error.code(), error.what());
  } catch (const std::bad_alloc&) {
    return fail(GFC_ERROR_MEMORY, "out of memory");
  } catch (const std::exception& error) {
    return fail(GFC_ERROR_INTERNAL, error.what());
  } catch (...) {
    return fail(GFC_ERROR_CALLBACK, "a callback threw an exception");
  }
}

template <class Body>
gfc_result guarded(Body body) noexcept {
  std::string unused;
  return guarded(unused, body);
}

template <class Handle>
Handle* create_handle() noexcept {
  try {
    return new Handle();
  } catch (const std::bad_alloc&) {
    return nullptr;
  }
}

inline void check_callback(int status, const char* which) {
  if (status != 0) throw Error(GFC_ERROR_CALLBACK, std::string("the ") + which + " callback failed or cancelled");
}

// Only such a picture passes to and from the caller in bands.
inline bool is_plain_picture(const Description& description) {
  return description.grid.positions() == 1 && description.sample_type == GFC_SAMPLE_UNSIGNED &&
         description.depth.kind == GFC_DEPTH_NONE;
}

// Checks the arguments of gfc_description_set_timing.
std::optional<Timing> make_timing(const Grid& grid, uint32_t numerator, uint32_t denominator, const int64_t* timestamps,
                                  size_t count, int64_t last_duration);

}  // namespace gfc
