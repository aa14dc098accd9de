#include "commands/encode.h"

namespace gfcapps::cli {
namespace {

// One sample for grey, or three.
std::optional<double> parse_background(std::string_view text) {
  if (as_keyword(text) == "auto") return GFC_BACKGROUND_AUTO;
  if (as_keyword(text) == "none") return GFC_BACKGROUND_NONE;
  std::vector<int> samples;
  for (size_t start = 0; start <= text.size();) {
    const size_t end = std::min(text.find(',', start), text.size());
    const std::optional<int> sample = parse_number(text.substr(start, end - start), 0, int{UINT16_MAX});
    if (!sample) return std::nullopt;
    samples.push_back(*sample);
    start = end + 1;
  }
  if (samples.size() == 1) return GFC_BACKGROUND_RGB(samples[0], samples[0], samples[0]);
  if (samples.size() == 3) return GFC_BACKGROUND_RGB(samples[0], samples[1], samples[2]);
  return std::nullopt;
}

}  // namespace

void add_vq_options(Command& command, EncodeOptions& options) {
  command.add_number("--mos", "M", 0.0, 1.0,
                     concat("Use the vq mode, and reach the PSNR at which this share of observers was content: 26.168 "
                            "+ 9.032 M dB on object pixels. The default of that mode is ",
                            shortest(GFC_DEFAULT_MOS)),
                     options.setter(GFC_ENCODER_MOS));
  command.add_number("--dictionaries", "N", 1, kMaxGridSide * kMaxGridSide,
                     "Dictionaries for each slab in the vq mode; the default is 4",
                     options.setter(GFC_ENCODER_DICTIONARIES));
  command.add_parsed("--background", "auto|none|R,G,B",
                     "What the vq mode masks out; auto, the default, takes alpha or a flat colour at the borders",
                     "auto, none, a grey sample or R,G,B", [&options](const std::string& text) {
                       const std::optional<double> background = parse_background(text);
                       if (background) options.settings[GFC_ENCODER_BACKGROUND] = *background;
                       return background.has_value();
                     });
}

}  // namespace gfcapps::cli
