#include "tools/depth/enc/measure.h"

#include "tools/block/enc/colour_analysis.h"
#include "tools/block/enc/picture_encoder.h"
#include "unit/unit_decoder.h"

namespace gfc {

void decode_again(const EncodedUnit& unit, const EncodeJob& job, const std::function<void(int place, Image&)>& push) {
  const UnitHeader& header = unit.header;
  ReferenceStore store = store_for(header, job.run);
  const std::unique_ptr<ModeDecoder> decoder = header.mode->make_decoder(header, store, job.pool);
  const DecodeRun run{header.own_views(), [](int) { return true; },
                      [&](int index) { return unit.segments[index - header.taken_views()]; }};
  decode_views(header, *decoder, store, run, {std::nullopt, false, push, [](double) {}}, job.pool);
}

void measure_depth(EncodedUnit& unit, const EncodeJob& job) {
  double qualities = 0;
  unit.squared_error = 0;
  const auto add = [&](int place, const Image& image) {
    const Image source = job.request.pull(place);
    for (int y = 0; y < source.format.height; ++y) {
      for (int x = 0; x < source.format.width; ++x)
        unit.squared_error += std::pow(source.channels[0][y][x] - image.channels[0][y][x], 2);
    }
    qualities += weighted_psnr(source, image);
  };
  decode_again(unit, job, add);
  unit.psnr = qualities / static_cast<double>(unit.segments.size());
}

double depth_lambda_of(double qp) { return lambda_of(qp) / (kSampleUnit * kSampleUnit); }

}  // namespace gfc
