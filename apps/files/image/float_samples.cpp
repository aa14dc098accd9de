#include "image/float_samples.h"

#include <cmath>
#include <cstring>

namespace gfcapps::files {
namespace {

bool fits(double value, double step) {
  const double steps = std::round(value / step);
  return value == 0 || (steps >= 1 && steps <= UINT16_MAX);
}

}  // namespace

bool fits_steps(const Raster& floats, double step) {
  for (int y = 0; y < floats.format().height; ++y) {
    if (!std::ranges::all_of(floats.reals(y), [&](double value) { return fits(value, step); })) return false;
  }
  return true;
}

std::vector<uint16_t> row_in_steps(const std::string& file, const Raster& floats, int y, double step) {
  std::vector<uint16_t> steps;
  for (const double value : floats.reals(y)) {
    if (std::isfinite(value) && !fits(value, step)) {
      throw Failure(file, "the value ", shortest(static_cast<float>(value)), " at x=", steps.size(), ", y=", y,
                    " is out of range: whole steps of ", shortest(step), " span ", shortest(step), " to ",
                    shortest(static_cast<float>(step * UINT16_MAX)));
    }
    steps.push_back(static_cast<uint16_t>(std::isfinite(value) ? std::round(value / step) : 0));
  }
  return steps;
}

Raster in_steps(const std::string& file, const Raster& floats, double step) {
  PictureFormat format = floats.format().with_type(GFC_SAMPLE_UNSIGNED);
  format.float_step = step;
  Raster raster(format);
  for (int y = 0; y < format.height; ++y) raster.set_row(y, row_in_steps(file, floats, y, step).data());
  return raster;
}

Raster as_floats(Rows rows) {
  Raster source = std::move(rows).gather();
  if (source.format().type == GFC_SAMPLE_FLOAT32) return source;
  Raster floats(source.format().with_type(GFC_SAMPLE_FLOAT32));
  for (int y = 0; y < floats.format().height; ++y)
    std::ranges::transform(source.reals(y), reinterpret_cast<float*>(floats.row_bytes(y)),
                           [](double value) { return static_cast<float>(value); });
  return floats;
}

uint32_t narrowed(const uint8_t* bytes) {
  double value = 0;
  std::memcpy(&value, bytes, sizeof value);
  return gfc_sample_bits(GFC_SAMPLE_FLOAT32, value);
}

UsageError wide_floats_error(const std::string& file) {
  return UsageError(
      file, " holds 64-bit floats, which cannot be kept to the bit; convert them to 32 bits, or give --depth-step");
}

}  // namespace gfcapps::files
