#include "common/picture.h"

#include <bit>

#include "common/text.h"

namespace gfcapps {

int PictureFormat::bit_depth() const { return static_cast<int>(std::bit_width(static_cast<unsigned>(max_value))); }

std::string describe_depth(int max_value) {
  const auto values = static_cast<unsigned>(max_value) + 1;
  return std::has_single_bit(values) ? concat(std::countr_zero(values), "-bit") : concat("maximum ", max_value);
}

std::string describe(const PictureFormat& format) {
  return concat(format.width, 'x', format.height, format.colours == 1 ? " grey" : " RGB",
                format.has_alpha ? " with alpha, " : ", ",
                format.float_step > 0 ? "floating point" : describe_depth(format.max_value));
}

}  // namespace gfcapps
