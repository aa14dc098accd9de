// The modes code unsigned samples of up to 16 bits. With a sample map, those are codes for samples of any type: see
// spec/samples.md.
#pragma once

#include <optional>

#include "unit/description.h"

namespace gfc {

constexpr std::string_view kSampleMapTag = "SMPL";
// The mode that codes words as they are, and so has no codes.
constexpr int kWordsModeCode = 6;

struct CodeScale {
  enum Kind { kLinear, kCurve, kTable, kHalves };

  // Of a linear scale or a curve.
  double value_at(int code) const;

  Kind kind = kLinear;
  int64_t origin = 0;
  double step = 1;
  int octave = kMinOctaveCodes;  // The codes in which a curve doubles.
  std::vector<uint32_t> table = {};
};

struct SampleMap {
  const CodeScale& scale_of(const ImageFormat& format, int channel) const {
    return scales[channel < format.colour_channels() ? 0 : 1];
  }
  ImageFormat marks_format(const ImageFormat& format) const;

  std::optional<double> bound;  // That the encoder kept.
  // Words that stand outside the scales, such as NaN. No other sample becomes one of them.
  std::vector<uint32_t> specials;
  bool has_holes = false;           // Code 0 is the first of them.
  bool has_marks = false;           // Each segment says where they are.
  std::array<CodeScale, 2> scales;  // For colour and for alpha.
};

// The 16 bits of a half, turned so that they count in the order of their values; or back.
constexpr uint32_t half_in_order(uint32_t word) { return word ^ (word >= 0x8000 ? 0xffff : 0x8000); }
constexpr uint32_t half_of_code(uint32_t code) { return code ^ (code >= 0x8000 ? 0x8000 : 0xffff); }

// Sets the description's sample type too.
SampleMap read_sample_map(ByteSpan payload, bool has_codes, Description& description);
Bytes sample_map_payload(SampleMap map, bool has_codes, Description description);

// The word of each code.
std::vector<uint32_t> words_of_codes(const SampleMap& map, const CodeScale& scale, const Description& description);

}  // namespace gfc
