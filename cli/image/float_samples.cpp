#include "image/float_samples.h"

#include <cmath>

#include "base/failure.h"

namespace cli {

PictureFormat float_format(const std::string& file, int width, int height, double step) {
  if (step == 0)
    throw UsageError(file, " holds floating-point numbers, which are taken as depth only: give --depth-step");
  return {.width = width, .height = height, .colours = 1, .max_value = UINT16_MAX, .float_step = step};
}

void store_float(const std::string& file, double value, int x, int y, Picture& picture) {
  const double step = picture.format.float_step;
  const bool is_hole = value == 0 || !std::isfinite(value);
  const double steps = is_hole ? 0 : std::round(value / step);
  if (!is_hole && (steps < 1 || steps > UINT16_MAX)) {
    throw Failure(file, "the value ", shortest(static_cast<float>(value)), " at x=", x, ", y=", y,
                  " is out of range: a --depth-step of ", shortest(step), " spans ", shortest(step), " to ",
                  shortest(static_cast<float>(step * UINT16_MAX)));
  }
  picture.row(y)[x] = static_cast<uint16_t>(steps);
}

float float_of(uint16_t sample, const PictureFormat& format) {
  return static_cast<float>(sample * (format.float_step > 0 ? format.float_step : 1));
}

}  // namespace cli
