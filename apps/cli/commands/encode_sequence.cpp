// gfc encode --sequence.
#include <chrono>
#include <cmath>

#include "base/console.h"
#include "commands/encode_input.h"

namespace gfcapps::cli {
namespace {

// What the frames so far have come to.
class Totals {
 public:
  void add(const gfcpp::DescriptionRef& frame, const gfcpp::Encoder& encoder) {
    const Grid grid = layout_of(frame).grid;
    const std::string shape = concat(grid.positions() > 1 ? describe(grid) + " of " : "", describe(format_of(frame)));
    shape_ = frames_++ == 0 || shape == shape_ ? shape : "several kinds";
    pixels_ += static_cast<double>(format_of(frame).pixels() * frame.view_count());
    bytes_ += encoder.outcome(GFC_OUTCOME_BYTES);
    decibels_ += encoder.outcome(GFC_OUTCOME_PSNR);
    const double bound = encoder.outcome(GFC_OUTCOME_MAX_ERROR);
    bound_ = std::isnan(bound) ? bound : std::max(bound_, bound);
  }

  std::string summary() const {
    const std::string quality = concat(decimal(decibels_ / frames_, 2), " dB",
                                       std::isnan(bound_) ? "" : " with errors up to " + shortest(bound_));
    return concat(counted(frames_, "frame"), " of ", shape_, ": ", decimal(bytes_, 0), " bytes, ",
                  decimal(8 * bytes_ / pixels_, 4), " bpp, ", bound_ == 0 ? "lossless" : quality);
  }

 private:
  int frames_ = 0;
  std::string shape_;
  double pixels_ = 0;
  double bytes_ = 0;
  double decibels_ = 0;
  double bound_ = 0;  // NaN once a frame keeps none.
};

}  // namespace

void encode_sequence(const EncodeOptions& options) {
  const auto start = std::chrono::steady_clock::now();
  gfcpp::Encoder encoder = make_encoder(options);
  const SequenceInput frames(options);
  gfcpp::Output output(files(), options.output);
  ProgressLine progress("encoding");
  Totals totals;
  size_t index = 0;
  encoder.set_progress([&](double fraction) { progress.show((index + fraction) / frames.size()); });
  for (; index < frames.size(); ++index) {
    FrameInput frame = frames.open(index);
    frame.prepare();
    const auto pull = [&](uint32_t position, gfcpp::PulledView view) { frame.pull(position, view); };
    encoder.encode(frame.description(), pull, [&](gfcpp::Bytes data) { output.write(data); });
    totals.add(frame.description(), encoder);
  }
  const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
  const std::string summary = concat(output.name(), ": ", totals.summary(), ", ", decimal(elapsed.count(), 2), " s");
  output.commit();
  tell(summary);
}

}  // namespace gfcapps::cli
