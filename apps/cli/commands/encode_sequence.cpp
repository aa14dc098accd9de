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
  void add(const gfcpp::DescriptionRef& frame) {
    const Grid grid = layout_of(frame).grid;
    const std::string shape = concat(grid.positions() > 1 ? describe(grid) + " of " : "", describe(format_of(frame)));
    shape_ = frames_++ == 0 || shape == shape_ ? shape : "several kinds";
    pixels_ += static_cast<double>(format_of(frame).pixels() * frame.view_count());
  }

  std::string summary(const gfcpp::Encoder& encoder) const {
    const double bytes = encoder.outcome(GFC_OUTCOME_BYTES);
    const double bound = encoder.outcome(GFC_OUTCOME_MAX_ERROR);
    const std::string quality = concat(decimal(encoder.outcome(GFC_OUTCOME_PSNR), 2), " dB",
                                       std::isnan(bound) ? "" : " with errors up to " + shortest(bound));
    return concat(counted(frames_, "frame"), " of ", shape_, ": ", decimal(bytes, 0), " bytes, ",
                  decimal(8 * bytes / pixels_, 4), " bpp, ", bound == 0 ? "lossless" : quality);
  }

 private:
  int frames_ = 0;
  std::string shape_;
  double pixels_ = 0;
};

}  // namespace

void encode_sequence(const EncodeOptions& options) {
  const auto start = std::chrono::steady_clock::now();
  gfcpp::Encoder encoder = make_encoder(options);
  const SequenceInput frames(options);
  gfcpp::Output output(files(), options.output);
  ProgressLine progress("encoding");
  Totals totals;
  size_t written = 0;
  size_t pushed = 0;
  encoder.set_progress([&](double fraction) {
    // The encoder codes a good half of what it holds at a time.
    progress.show((written + fraction * (pushed - written) / (pushed < frames.size() ? 2 : 1)) / frames.size());
  });
  const auto write_packets = [&] {
    for (; const std::optional<gfcpp::Packet> packet = encoder.pull_packet(); ++written) output.write(packet->data);
  };
  for (; pushed < frames.size(); ++pushed) {
    FrameInput frame = frames.open(pushed);
    frame.prepare();
    const auto pull = [&](uint32_t position, gfcpp::PulledView view) { frame.pull(position, view); };
    encoder.push_frame(frame.description(), pull);
    totals.add(frame.description());
    write_packets();
  }
  encoder.flush();
  write_packets();
  const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
  const std::string summary =
      concat(output.name(), ": ", totals.summary(encoder), ", ", decimal(elapsed.count(), 2), " s");
  output.commit();
  tell(summary);
}

}  // namespace gfcapps::cli
