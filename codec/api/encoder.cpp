#include <cmath>

#include "api/handles.h"
#include "unit/rate_control.h"

// NOLINTNEXTLINE(readability-identifier-naming): the C API names it.
struct gfc_encoder {
  gfc::EncoderSettings settings;
  int threads = 0;
  gfc::ProgressCallback progress;
  std::array<double, 3> outcomes{NAN, NAN, NAN};
  std::string error;
};

namespace gfc {
namespace {

int whole_number(double value, int low, int high, const char* detail) {
  require(value >= low && value <= high && value == std::floor(value), detail);
  return static_cast<int>(value);
}

void set_option(gfc_encoder& encoder, gfc_encoder_option option, double value) {
  EncoderSettings& settings = encoder.settings;
  const auto set_target = [&](bool legal, const char* detail) {
    require(legal && std::isfinite(value), detail);
    settings.target = option;
    settings.target_value = value;
  };
  switch (option) {
    case GFC_ENCODER_QP:
      return set_target(value >= 0 && value <= 63, "the QP must be from 0 to 63");
    case GFC_ENCODER_PSNR:
      return set_target(value > 0, "the PSNR must be above 0");
    case GFC_ENCODER_BPP:
      return set_target(value > 0, "the bits per pixel must be above 0");
    case GFC_ENCODER_EFFORT:
      settings.effort = whole_number(value, 1, 9, "the effort must be a whole number from 1 to 9");
      return;
    case GFC_ENCODER_THREADS:
      encoder.threads = whole_number(value, 0, kMaxThreads, "the count of threads must be from 0 to 1024");
      return;
    case GFC_ENCODER_TOOLSET:
      settings.toolset = static_cast<gfc_toolset>(
          whole_number(value, GFC_TOOLSET_ALL, GFC_TOOLSET_IP_GWP_GGFT, "the toolset is unknown"));
      return;
    case GFC_ENCODER_GRAPHS:
      settings.graphs = whole_number(value, 0, 1, "graphs are on (1) or off (0)") != 0;
      return;
    case GFC_ENCODER_ACCESS_BOUND:
      settings.access_bound =
          whole_number(std::min<double>(value, INT32_MAX), 0, INT32_MAX, "the access bound must be a count of views");
      return;
    case GFC_ENCODER_EVEN_QUALITY:
      settings.even_quality = whole_number(value, 0, 1, "even quality is on (1) or off (0)") != 0;
      return;
  }
  require(false, "the option is unknown");
}

void check_description(const Description& description) {
  const ImageFormat& format = description.format;
  require(format.width > 0 && format.height > 0, "the description has no width or height");
  require(format.colour_model == GFC_YUV || format.chroma_shift_x + format.chroma_shift_y == 0,
          "only YUV may have subsampled chroma");
  const int views = description.grid.view_count();
  require(views > 0, "no view is present");
  require(!description.timing || std::ssize(description.timing->timestamps) == views,
          "the timing does not have one timestamp for each view");
}

Image pull_image(const Description& description, int position, gfc_pull_view pull, void* user) {
  Image image(description.format);
  gfc_view view{image};
  const int status = pull(user, position, &view);
  if (view.overflowing_channels.any()) {
    throw Error(GFC_ERROR_ARGUMENT, description.grid.name_of(position) + " has a sample above the maximum of " +
                                        std::to_string(description.format.max_value));
  }
  check_callback(status, "pull");
  require(view.set_channels.count() == image.channels.size(), "the pull callback left a channel unset");
  return image;
}

}  // namespace
}  // namespace gfc

gfc_encoder* gfc_encoder_create() { return gfc::create_handle<gfc_encoder>(); }

void gfc_encoder_destroy(gfc_encoder* encoder) { delete encoder; }

gfc_result gfc_encoder_set(gfc_encoder* encoder, gfc_encoder_option option, double value) {
  if (encoder == nullptr) return GFC_ERROR_ARGUMENT;
  return gfc::guarded(encoder->error, [&] { gfc::set_option(*encoder, option, value); });
}

void gfc_encoder_set_progress(gfc_encoder* encoder, gfc_progress progress, void* user) {
  if (encoder != nullptr) encoder->progress = {progress, user};
}

gfc_result gfc_encoder_encode(gfc_encoder* encoder, const gfc_description* description, gfc_pull_view pull,
                              void* pull_user, gfc_write write, void* write_user) {
  if (encoder == nullptr) return GFC_ERROR_ARGUMENT;
  return gfc::guarded(encoder->error, [&] {
    encoder->outcomes.fill(NAN);
    gfc::require(description != nullptr && pull != nullptr && write != nullptr, "a pointer is null");
    gfc::check_description(*description);
    gfc::ThreadPool pool(encoder->threads);
    const gfc::EncodeRequest request{
        [&](int position) { return gfc::pull_image(*description, position, pull, pull_user); }, encoder->progress};
    const gfc::EncodedUnit unit = gfc::encode_unit(*description, encoder->settings, request, pool);
    encoder->progress(1);
    gfc::check_callback(write(write_user, unit.head.data(), unit.head.size()), "write");
    for (const gfc::Bytes& segment : unit.segments) {
      if (!segment.empty()) gfc::check_callback(write(write_user, segment.data(), segment.size()), "write");
    }
    encoder->outcomes = {static_cast<double>(unit.size()), unit.psnr, unit.qp};
  });
}

double gfc_encoder_outcome(const gfc_encoder* encoder, gfc_outcome outcome) {
  return encoder != nullptr && static_cast<size_t>(outcome) < encoder->outcomes.size() ? encoder->outcomes[outcome]
                                                                                       : NAN;
}

const char* gfc_encoder_error(const gfc_encoder* encoder) {
  return encoder != nullptr ? encoder->error.c_str() : "no encoder";
}
