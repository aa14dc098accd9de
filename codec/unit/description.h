#pragma once

#include <array>
#include <map>
#include <optional>

#include "base/bytes.h"
#include "base/image.h"
#include "base/sample_type.h"
#include "base/tables.h"
#include "unit/grid.h"

namespace gfc {

struct ColourDescription {
  int primaries = 2;
  int transfer = 2;
  int matrix = 2;
  int range = 0;
  int chroma_position = 0;

  bool operator==(const ColourDescription&) const = default;
};

struct Timing {
  uint32_t numerator = 1;
  uint32_t denominator = 1;
  int64_t last_duration = 0;
  std::vector<int64_t> timestamps;
};

// Each real number is 0 where it is not stated: see gfc_real_property.
struct DepthDescription {
  gfc_depth_kind kind = GFC_DEPTH_NONE;
  int max_value = UINT16_MAX;  // Of attached depth.
  double unit = 0;
  double float_step = 0;
  double disparity_scale = 0;
  // The rest is of attached depth. A side of 0 is that of the view.
  gfc_sample_type sample_type = GFC_SAMPLE_UNSIGNED;
  int width = 0;
  int height = 0;
  std::vector<bool> lacking = {};  // By position; it may be shorter than the grid.
  bool is_nested = false;          // Each map is a unit of its own.

  bool operator==(const DepthDescription&) const = default;
};

// See gfc_description.
struct Description {
  ImageFormat format;
  Grid grid;
  ColourDescription colour;
  std::optional<Timing> timing;
  std::map<std::string, Bytes> metadata;
  DepthDescription depth;

  gfc_sample_type sample_type = GFC_SAMPLE_UNSIGNED;

  ImageFormat attached_format() const {
    return {depth.width > 0 ? depth.width : format.width, depth.height > 0 ? depth.height : format.height, GFC_GREY,
            false, depth.max_value};
  }
  bool has_depth_at(int position) const { return position >= std::ssize(depth.lacking) || !depth.lacking[position]; }
  // Whether attached depth is more than a channel like the others, which is all that format 1 has.
  bool has_free_depth() const {
    const ImageFormat attached = attached_format();
    bool is_partial = false;
    for (int position = 0; position < grid.positions(); ++position)
      is_partial |= grid.present[position] && !has_depth_at(position);
    return depth.kind == GFC_DEPTH_ATTACHED && (is_partial || depth.sample_type != GFC_SAMPLE_UNSIGNED ||
                                                attached.width != format.width || attached.height != format.height);
  }
};

// Whether the views of one can be predicted from those of the other.
inline bool have_same_samples(const Description& a, const Description& b) {
  const auto attached = [](const DepthDescription& depth) {
    return depth.kind == GFC_DEPTH_ATTACHED && !depth.is_nested ? depth.max_value : 0;
  };
  return a.format == b.format && a.grid == b.grid && attached(a.depth) == attached(b.depth);
}

}  // namespace gfc

// NOLINTNEXTLINE(readability-identifier-naming): the C API names it.
struct gfc_description : gfc::Description {};
