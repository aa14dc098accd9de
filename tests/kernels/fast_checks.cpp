#include "check.h"
#include "tools/fast/enc/kernels.h"

namespace gfc::checks {
namespace {

using fast::Forecast;

constexpr int kLargestValue = (1 << (fast::kValueBits - 1)) - 1;

Window<int16_t> signed_area(Trial& t) { return t.area<int16_t>(INT16_MIN, INT16_MAX); }
Window<uint16_t> unsigned_area(Trial& t) { return t.area<uint16_t>(0, UINT16_MAX); }
int weight(Trial& t) { return t.value(-fast::kMaxWeight, fast::kMaxWeight); }
int tolerance(Trial& t) { return t.any(0, 1) * t.magnitude(fast::kMaxTolerance); }

// Close values reach the patterns and the low levels.
Window<int32_t> words(Trial& t, int largest) {
  const Window<int32_t> area = t.area<int32_t>(0, 0);
  const int error = std::min(largest, fast::kMaxError);
  for (int y = -4; y < 64; ++y) {
    for (int x = -2; x < 80; ++x)
      area[y][x] = fast::word_of(t.value(-largest, largest), t.any(0, 9) == 0, t.value(-error, error));
  }
  return area;
}

int any_size(Trial& t) { return kLargestValue >> (t.any(0, 1) == 0 ? 16 : t.any(0, 16)); }

Forecast any_forecast(Trial& t, int largest) {
  Forecast forecast{};
  for (size_t i = 0; i < forecast.values.size(); ++i) {
    forecast.values[i] = t.value(-4 * largest, 4 * largest);
    forecast.fractions[i] = t.value(-32, 31);
    forecast.numbers[i] = t.value(0, (1 << 19) - 1) >> t.any(0, 1) * 16;
    for (Forecast::Lanes& copies : forecast.copies) copies[i] = t.value(-largest, largest);
  }
  return forecast;
}

GFC_CHECK(fast::Kernels, subtract) {
  kernel(unsigned_area(t), unsigned_area(t), t.output<int16_t>(), t.length(1, 80), t.length(1, 64));
}

GFC_CHECK(fast::Kernels, sum_taps) {
  const Window<int16_t> samples = signed_area(t);
  std::vector<fast::TapPair> taps(t.length(1, 36));
  for (fast::TapPair& tap : taps)
    tap = {samples.at(t.any(-1, 0), t.any(-1, 1)).data,
           {static_cast<int16_t>(weight(t)), static_cast<int16_t>(weight(t))}};
  kernel(taps, t.area<int16_t>(-300, 300), t.output<int32_t>(), t.length(fast::kLanes, 64), t.length(1, 16));
}

GFC_CHECK(fast::Kernels, transpose) {
  kernel(t.area<int32_t>(INT32_MIN, INT32_MAX), t.output<int32_t>(), t.length(4, 64), t.length(4, 64));
}

GFC_CHECK(fast::Kernels, predict) {
  const int count = t.length(1, 64);
  const int x = 2 * (count - 1) + t.any(0, 3);
  fast::Predictor predictor{{}, x + t.any(1, 2), t.any(0, 1) == 0, t.any(0, 1) == 0};
  for (int& entry : predictor.weights) entry = weight(t) / t.any(1, 8);
  const int largest = any_size(t);
  const int32_t* bases = t.area<int32_t>(-largest << fast::kValueShift, largest << fast::kValueShift).data;
  Forecast forecast{};
  kernel(predictor, {words(t, largest), bases, x, t.any(0, 2), count}, forecast);
  for (const Forecast::Lanes& lanes : {forecast.contexts, forecast.values, forecast.fractions})
    t.record(std::span(lanes).first(count));
  for (const Forecast::Lanes& lanes : forecast.copies) t.record(std::span(lanes).first(count));
}

GFC_CHECK(fast::Kernels, choose_numbers) {
  const int count = t.length(1, 64);
  const int largest = any_size(t);
  Forecast forecast = any_forecast(t, largest);
  kernel(words(t, largest).data, tolerance(t), t.value(1, 3), count, forecast);
  t.record(std::span(forecast.numbers).first(count));
}

GFC_CHECK(fast::Kernels, settle) {
  kernel(any_forecast(t, any_size(t)), tolerance(t), t.length(16, 64), t.output<int32_t>().data);
}

GFC_CHECK(fast::Kernels, finish) {
  const int highest = t.value(1, UINT16_MAX);
  kernel(
      {words(t, any_size(t)), signed_area(t), signed_area(t).data, t.output<int16_t>().data, t.output<int16_t>().data},
      {t.any(0, 1), highest, t.value(0, highest)}, t.length(16, 64), t.length(1, 64));
}

GFC_CHECK(fast::FastSearchKernels, absolute_error) {
  t.record(kernel(unsigned_area(t), unsigned_area(t), t.length(1, 80), t.length(1, 16)));
}

GFC_CHECK(fast::FastSearchKernels, weigh_differences) {
  kernel(signed_area(t), signed_area(t).data, t.area<float>(0, 9).data, t.output<float>().data, t.length(16, 64),
         t.length(1, 8));
}

}  // namespace
}  // namespace gfc::checks
