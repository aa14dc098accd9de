// Sample types, and depth as sensors and renderers write it.
#include "api/handles.h"
#include "unit/no_reading.h"

namespace {

bool is_known(gfc_sample_type type) { return type >= GFC_SAMPLE_UNSIGNED && type <= GFC_SAMPLE_FLOAT32; }

}  // namespace

int gfc_sample_size(gfc_sample_type type) { return is_known(type) ? gfc::bits_of(type) / 8 : 0; }

double gfc_sample_value(gfc_sample_type type, uint32_t bits) {
  return is_known(type) ? gfc::value_of(type, bits & gfc::largest_word(type)) : NAN;
}

uint32_t gfc_sample_bits(gfc_sample_type type, double value) {
  if (!is_known(type)) return 0;
  if (!gfc::is_float(type) || std::isfinite(value)) return std::isnan(value) ? 0 : gfc::word_of(type, value);
  // An infinity follows the largest number, and a quiet NaN has all bits but the sign.
  return std::isnan(value) ? gfc::largest_word(type) >> 1 : gfc::word_of(type, value) + 1;
}

gfc_result gfc_description_set_no_reading(gfc_description* description, const double* values, size_t count) {
  return gfc::guarded([&] {
    gfc::require(description != nullptr && count <= GFC_MAX_NO_READING && (values != nullptr || count == 0),
                 "a pointer is null, or the values are too many");
    values == nullptr ? void(description->metadata.erase(gfc::kNoReadingTag))
                      : set_no_reading(*description, {values, count});
  });
}

int gfc_description_no_reading(const gfc_description* description, double* values) {
  int count = -1;
  gfc::guarded([&] {
    const auto stated = description != nullptr ? no_reading_of(*description) : std::nullopt;
    if (stated && values != nullptr) std::ranges::copy(*stated, values);
    if (stated) count = static_cast<int>(stated->size());
  });
  return count;
}

gfc_result gfc_description_set_has_depth(gfc_description* description, uint32_t position, int has_depth) {
  return gfc::guarded([&] {
    gfc::require(description != nullptr && position < description->grid.present.size(), "there is no such position");
    std::vector<bool>& lacking = description->depth.lacking;
    lacking.resize(description->grid.present.size());
    lacking[position] = has_depth == 0;
  });
}

int gfc_description_has_depth(const gfc_description* description, uint32_t position) {
  return gfc_description_is_present(description, position) != 0 && description->depth.kind == GFC_DEPTH_ATTACHED &&
                 description->has_depth_at(static_cast<int>(position))
             ? 1
             : 0;
}
