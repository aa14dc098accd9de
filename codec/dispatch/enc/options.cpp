#include "dispatch/enc/options.h"

#include "dispatch/modes.h"

namespace gfc {
namespace {

struct Option {
  gfc_encoder_option id;
  const char* lack;  // How a mode is said to lack it. Null if all modes take it.
};

constexpr Option kOptions[] = {
    {GFC_ENCODER_QP, "takes no QP"},
    {GFC_ENCODER_PSNR, "aims at no PSNR"},
    {GFC_ENCODER_BPP, "aims at no size"},
    {GFC_ENCODER_MOS, "aims at no MOS"},
    {GFC_ENCODER_MAX_ERROR, "keeps no bound on the error"},
    {GFC_ENCODER_TOOLSET, "has no toolsets"},
    {GFC_ENCODER_GRAPHS, "has no graphs to turn off"},
    {GFC_ENCODER_EVEN_QUALITY, "does not even out quality"},
    {GFC_ENCODER_TUNE, "has no perceptual tuning"},
    {GFC_ENCODER_EXACT_ALPHA, "codes alpha as it does colour"},
    {GFC_ENCODER_DONT_CARE_THRESHOLD, "has no don't-care regions"},
    {GFC_ENCODER_DICTIONARIES, "has no dictionaries"},
    {GFC_ENCODER_BACKGROUND, "masks out no background"},
    {GFC_ENCODER_FAST_DECODE, "has no form that decodes sooner"},
    {GFC_ENCODER_REGIONS, "decodes a region no sooner than a view"},
    {GFC_ENCODER_MAX_TOTAL_MEMORY, nullptr},
    {GFC_ENCODER_EFFORT, nullptr},
    {GFC_ENCODER_THREADS, nullptr},
    {GFC_ENCODER_ACCESS_BOUND, nullptr},
    {GFC_ENCODER_ATTACHED_MAX_ERROR, nullptr},
    {GFC_ENCODER_ATTACHED_TOLERANCE, nullptr},
    {GFC_ENCODER_ATTACHED_QP, nullptr},
    {GFC_ENCODER_MODE, nullptr},
    {GFC_ENCODER_PROFILE, nullptr},
    {GFC_ENCODER_GROUP_FRAMES, nullptr},
    {GFC_ENCODER_LOW_DELAY, nullptr},
};

}  // namespace

bool takes_option(const Mode& mode, gfc_encoder_option option) {
  if (option == GFC_ENCODER_TOLERANCE) option = GFC_ENCODER_MAX_ERROR;
  const Option* const known = std::ranges::find(kOptions, option, &Option::id);
  return known != std::end(kOptions) && (known->lack == nullptr || mode.options.has(option));
}

std::optional<gfc_encoder_option> find_idle_option(const Mode& mode, const EncoderSettings& settings) {
  for (const Option& option : kOptions) {
    if (settings.chosen.has(option.id) && !takes_option(mode, option.id)) return option.id;
  }
  return std::nullopt;
}

std::string refusal_of(const Mode& mode, gfc_encoder_option option) {
  std::vector<std::string> others;
  for (const Mode* other : all_modes()) {
    if (other == find_mode(other->id) && other->options.has(option)) others.emplace_back(other->name);
  }
  std::string text =
      std::string("the ") + mode.name + " mode " + std::ranges::find(kOptions, option, &Option::id)->lack;
  return others.size() == 1 ? text + ": that is for the " + others[0] + " mode" : text;
}

}  // namespace gfc
