#include "image/float_samples.h"

#include <cmath>

#include "common/failure.h"

namespace gfcapps::files {

PictureFormat float_format(const std::string& file, int width, int height, double step) {
  if (step == 0)
    throw UsageError(file, " holds floating-point numbers, which are taken as depth only: give --depth-step");
  return {.width = width, .height = height, .colours = 1, .max_value = UINT16_MAX, .float_step = step};
}

uint16_t steps_of(const std::string& file, double value, int x, int y, const PictureFormat& format) {
  const double step = format.float_step;
  const bool is_hole = value == 0 || !std::isfinite(value);
  const double steps = is_hole ? 0 : std::round(value / step);
  if (!is_hole && (steps < 1 || steps > UINT16_MAX)) {
    throw Failure(file, "the value ", shortest(static_cast<float>(value)), " at x=", x, ", y=", y,
                  " is out of range: a --depth-step of ", shortest(step), " spans ", shortest(step), " to ",
                  shortest(static_cast<float>(step * UINT16_MAX)));
  }
  return static_cast<uint16_t>(steps);
}

void pack_floats(const Rows& rows, int y, uint8_t* bytes) {
  const PictureFormat& format = rows.format();
  const double step = format.float_step > 0 ? format.float_step : 1;
  for (const uint16_t sample : rows.samples(y, format.max_value)) {
    const auto bits = std::bit_cast<uint32_t>(static_cast<float>(sample * step));
    for (int i = 0; i < 4; ++i) *bytes++ = bits >> 8 * i;
  }
}

}  // namespace gfcapps::files
