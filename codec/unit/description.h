#pragma once

#include <array>
#include <map>
#include <optional>

#include "base/bytes.h"
#include "base/image.h"
#include "lightfield/grid.h"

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

// See gfc_description.
struct Description {
  ImageFormat format;
  Grid grid;
  ColourDescription colour;
  std::optional<Timing> timing;
  std::map<std::string, Bytes> metadata;
};

}  // namespace gfc
