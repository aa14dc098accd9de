#include "unit/sample_map.h"

#include "unit/real_fields.h"

namespace gfc {
namespace {

uint32_t largest_sample(const Description& description) {
  return description.sample_type == GFC_SAMPLE_UNSIGNED ? description.format.max_value
                                                        : largest_word(description.sample_type);
}

template <class Fields>
void table_fields(Fields& fields, std::vector<uint32_t>& table, const Description& description) {
  size_t size = table.size();
  fields.number("table_size", size, 1, description.format.max_value + 1);
  table.resize(size);
  uint32_t previous = 0;
  for (uint32_t& word : table) {
    auto change = static_cast<int32_t>(word - previous);
    fields.signed_number("table_change", change, INT32_MIN, INT32_MAX);
    word = std::min(previous += static_cast<uint32_t>(change), largest_sample(description));
  }
}

template <class Fields>
void scale_fields(Fields& fields, CodeScale& scale, const Description& description) {
  constexpr int64_t kLargestOrigin = int64_t{1} << 52;
  fields.number("scale_kind", scale.kind, CodeScale::kLinear,
                description.sample_type == GFC_SAMPLE_FLOAT16 ? CodeScale::kHalves : CodeScale::kTable);
  if (scale.kind == CodeScale::kTable) table_fields(fields, scale.table, description);
  if (scale.kind >= CodeScale::kTable) return;
  const int64_t limit = scale.kind == CodeScale::kCurve ? UINT16_MAX : kLargestOrigin;
  fields.signed_number("scale_origin", scale.origin, -limit, limit);
  real_field(fields, "scale_step", scale.step);
  if (scale.kind == CodeScale::kCurve) fields.number("octave_codes", scale.octave, kMinOctaveCodes, kMaxOctaveCodes);
}

template <class Fields>
void map_fields(Fields& fields, SampleMap& map, bool has_codes, Description& description) {
  if (description.format.colour_model == GFC_YUV) throw Error(GFC_ERROR_DAMAGED, "YUV has no sample map");
  fields.number("sample_type", description.sample_type, has_codes ? GFC_SAMPLE_UNSIGNED : GFC_SAMPLE_INT8,
                GFC_SAMPLE_FLOAT32);
  bound_fields(fields, map.bound);
  if (!has_codes) return;
  size_t count = map.specials.size();
  fields.number("special_count", count, 0, kMaxSpecials);
  map.specials.resize(count);
  for (uint32_t& word : map.specials) fields.number("special", word, 0, largest_sample(description));
  fields.number("has_holes", map.has_holes, 0, count > 0 ? 1 : 0);
  fields.number("has_marks", map.has_marks, 0, count > 0 ? 1 : 0);
  for (int i = 0; i <= (description.format.has_alpha ? 1 : 0); ++i) scale_fields(fields, map.scales[i], description);
}

// The next sample towards 0, or the first normal one above it.
uint32_t neighbour_of(gfc_sample_type type, uint32_t word) {
  const double value = value_of(type, word);
  if (!is_float(type)) return word_of(type, value > 0 ? value - 1 : value + 1);
  return value != 0 ? word - 1 : type == GFC_SAMPLE_FLOAT16 ? 1 << 10 : 1 << 23;
}

}  // namespace

// The curve is 2^t - 1, where a parabola stands for each octave. Its slope has no jumps, and it needs no tables.
double CodeScale::value_at(int code) const {
  const int64_t index = origin + code;
  if (kind == kLinear) return static_cast<double>(index) * step;
  const int64_t rest = std::abs(index) % octave;
  const double one = 3.0 * octave * octave;
  const double rise =
      std::ldexp(one + static_cast<double>(rest * (2 * octave + rest)), static_cast<int>(std::abs(index) / octave)) -
      one;
  return (index < 0 ? -rise : rise) * step;
}

ImageFormat SampleMap::marks_format(const ImageFormat& format) const {
  return {format.width, format.height, format.colour_model, format.has_alpha, static_cast<int>(specials.size())};
}

SampleMap read_sample_map(ByteSpan payload, bool has_codes, Description& description) {
  FieldReader fields(payload);
  SampleMap map;
  map_fields(fields, map, has_codes, description);
  return map;
}

Bytes sample_map_payload(SampleMap map, bool has_codes, Description description) {
  FieldWriter fields;
  map_fields(fields, map, has_codes, description);
  return fields.finish();
}

std::vector<uint32_t> words_of_codes(const SampleMap& map, const CodeScale& scale, const Description& description) {
  const gfc_sample_type type = description.sample_type;
  std::vector<uint32_t> specials = map.specials;
  std::ranges::sort(specials);
  std::vector<uint32_t> words(description.format.max_value + 1);
  for (size_t code = 0; code < words.size(); ++code) {
    uint32_t& word = words[code];
    word = scale.kind == CodeScale::kTable ? scale.table[std::min(code, scale.table.size() - 1)]
           : scale.kind == CodeScale::kHalves
               ? half_of_code(code)
               : std::min(word_of(type, scale.value_at(static_cast<int>(code))), largest_sample(description));
    if (std::ranges::binary_search(specials, word)) word = neighbour_of(type, word);
  }
  if (map.has_holes) words[0] = map.specials[0];
  return words;
}

}  // namespace gfc
