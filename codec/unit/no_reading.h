// The values of a depth map that stand for no reading, which the chunk nord lists.
#pragma once

#include <bit>
#include <cmath>
#include <optional>

#include "unit/description.h"

namespace gfc {

constexpr char kNoReadingTag[] = "nord";

// Nothing if the description states none.
inline std::optional<std::vector<double>> no_reading_of(const Description& description) {
  const auto block = description.metadata.find(kNoReadingTag);
  if (block == description.metadata.end()) return std::nullopt;
  const Bytes& bytes = block->second;
  std::vector<double> values;
  for (size_t at = 1; at + 8 <= bytes.size() && values.size() < std::min<size_t>(bytes[0], GFC_MAX_NO_READING);
       at += 8) {
    uint64_t bits = 0;
    for (int i = 7; i >= 0; --i) bits = bits << 8 | bytes[at + i];
    values.push_back(std::bit_cast<double>(bits));
  }
  return values;
}

inline void set_no_reading(Description& description, std::span<const double> values) {
  Bytes bytes = {static_cast<uint8_t>(values.size())};
  for (const double value : values) {
    for (int i = 0; i < 8; ++i) bytes.push_back(static_cast<uint8_t>(std::bit_cast<uint64_t>(value) >> 8 * i));
  }
  description.metadata[kNoReadingTag] = std::move(bytes);
}

// Tells the samples that are no numbers, or no readings.
class SpecialValues {
 public:
  // A stated value counts as the sample nearest to it, unless whole numbers lack it.
  SpecialValues(gfc_sample_type type, std::span<const double> stated) {
    for (const double value : stated) {
      if (!std::isfinite(value)) continue;
      const double nearest = value_of(type, word_of(type, value));
      if (is_float(type) || nearest == value) values.push_back(nearest);
    }
  }

  bool has(double value) const { return !std::isfinite(value) || std::ranges::count(values, value) > 0; }

  std::vector<double> values;
};

}  // namespace gfc
