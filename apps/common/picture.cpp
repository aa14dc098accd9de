#include "common/picture.h"

#include <bit>

#include "common/text.h"

namespace gfcapps {

int PictureFormat::bit_depth() const {
  return is_typed() ? 8 * sample_size() : static_cast<int>(std::bit_width(static_cast<unsigned>(max_value)));
}

std::string describe_depth(int max_value) {
  const auto values = static_cast<unsigned>(max_value) + 1;
  return std::has_single_bit(values) ? concat(std::countr_zero(values), "-bit") : concat("maximum ", max_value);
}

std::string describe_samples(const PictureFormat& format) {
  if (!format.is_typed()) return describe_depth(format.max_value);
  return concat(format.bit_depth(), format.is_float()                  ? "-bit float"
                                    : format.type == GFC_SAMPLE_UINT32 ? "-bit"
                                                                       : "-bit signed");
}

std::vector<double> values_of_row(const PictureFormat& format, const void* samples) {
  std::vector<double> values(format.row_samples());
  const double step = format.float_step > 0 ? format.float_step : 1;
  const auto convert = [&](const auto* words) {
    for (double& value : values) value = format.is_typed() ? gfc_sample_value(format.type, *words++) : step * *words++;
  };
  const int size = format.sample_size();
  size == 1   ? convert(static_cast<const uint8_t*>(samples))
  : size == 2 ? convert(static_cast<const uint16_t*>(samples))
              : convert(static_cast<const uint32_t*>(samples));
  return values;
}

std::string describe(const PictureFormat& format) {
  return concat(format.width, 'x', format.height, format.colours == 1 ? " grey" : " RGB",
                format.has_alpha ? " with alpha, " : ", ",
                format.float_step > 0 ? "floating point" : describe_samples(format));
}

}  // namespace gfcapps
