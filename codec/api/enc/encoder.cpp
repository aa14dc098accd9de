#include <cmath>

#include "api/buffer.h"
#include "api/execution.h"
#include "api/handles.h"
#include "dispatch/enc/memory.h"
#include "dispatch/enc/mode_choice.h"
#include "dispatch/enc/options.h"
#include "dispatch/enc/sequence_encoder.h"
#include "dispatch/modes.h"
#include "tools/depth/enc/synthesis_views.h"

// NOLINTNEXTLINE(readability-identifier-naming): the C API names it.
struct gfc_encoder {
  gfc::EncoderSettings settings;
  gfc::Execution execution;
  gfc::SequenceEncoder sequence;  // Its planes come from the execution's buffers.
  gfc::Packet packet;             // The last that was pulled.
  std::array<double, 4> outcomes{NAN, NAN, NAN, NAN};
  std::string error;
};

namespace gfc {
namespace {

constexpr char kBoundRule[] = "the largest error must be a whole number from 0 to 65535";

constexpr char kToleranceRule[] = "the tolerance must be a finite number of 0 or more";

int whole_number(double value, int low, int high, const char* detail) {
  require(value >= low && value <= high && value == std::floor(value), detail);
  return static_cast<int>(value);
}

void set_option(gfc_encoder& encoder, gfc_encoder_option option, double value) {
  EncoderSettings& settings = encoder.settings;
  const auto set_target = [&](bool legal, const char* detail) {
    require(legal && std::isfinite(value), detail);
    settings.chosen.set(settings.target, false);
    settings.target = option == GFC_ENCODER_TOLERANCE ? GFC_ENCODER_MAX_ERROR : option;
    settings.target_value = value;
  };
  const auto set_mode = [&](gfc_mode mode) {
    require(gfc_mode_name(mode) != nullptr, "the mode is unknown");
    settings.mode = mode;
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
      encoder.execution.threads = whole_number(value, 0, kMaxThreads, "the count of threads must be from 0 to 1024");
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
    case GFC_ENCODER_MAX_ERROR:
      whole_number(value, 0, UINT16_MAX, kBoundRule);
      return set_target(true, kBoundRule);
    case GFC_ENCODER_ATTACHED_MAX_ERROR:
      whole_number(value, 0, UINT16_MAX, kBoundRule);
      [[fallthrough]];
    case GFC_ENCODER_ATTACHED_TOLERANCE:
      require(value >= 0 && std::isfinite(value), kToleranceRule);
      settings.attached_max_error = std::abs(value);
      settings.attached_qp.reset();
      return;
    case GFC_ENCODER_TOLERANCE:
      value += 0.0;  // No -0 may reach the file.
      return set_target(value >= 0, kToleranceRule);
    case GFC_ENCODER_ATTACHED_QP:
      require(value >= 0 && value <= 63, "the QP must be from 0 to 63");
      settings.attached_qp = value;
      return;
    case GFC_ENCODER_MODE:
      return set_mode(static_cast<gfc_mode>(whole_number(value, 0, INT32_MAX, "the mode is unknown")));
    case GFC_ENCODER_MOS:
      return set_target(value >= 0 && value <= 1, "the MOS must be from 0 to 1");
    case GFC_ENCODER_DICTIONARIES:
      settings.dictionaries = whole_number(value, 1, 1 << 16, "the count of dictionaries must be from 1 to 65536");
      return;
    case GFC_ENCODER_BACKGROUND:
      require(value >= GFC_BACKGROUND_NONE && value <= GFC_BACKGROUND_RGB(UINT16_MAX, UINT16_MAX, UINT16_MAX) &&
                  value == std::floor(value),
              "the background is unknown");
      settings.background = value;
      return;
    case GFC_ENCODER_PROFILE:
      settings.profile = static_cast<gfc_profile>(
          whole_number(value, GFC_PROFILE_CORE, GFC_PROFILE_EXTENDED, "the profile is unknown"));
      return;
    case GFC_ENCODER_TUNE:
      settings.tune =
          static_cast<gfc_tune>(whole_number(value, GFC_TUNE_PSNR, GFC_TUNE_PERCEPTUAL, "the tuning is unknown"));
      return;
    case GFC_ENCODER_EXACT_ALPHA:
      settings.exact_alpha = whole_number(value, 0, 1, "exact alpha is on (1) or off (0)") != 0;
      return;
    case GFC_ENCODER_GROUP_FRAMES:
      settings.group_frames =
          whole_number(std::min<double>(value, INT32_MAX), 1, INT32_MAX, "a group must have one frame or more");
      return;
    case GFC_ENCODER_LOW_DELAY:
      settings.low_delay = whole_number(value, 0, 1, "low delay is on (1) or off (0)") != 0;
      return;
    case GFC_ENCODER_FAST_DECODE:
      settings.fast_decode = whole_number(value, 0, 1, "fast decoding is on (1) or off (0)") != 0;
      return;
    case GFC_ENCODER_REGIONS:
      settings.regions = whole_number(value, 0, 1, "regions are on (1) or off (0)") != 0;
      return;
    case GFC_ENCODER_MAX_TOTAL_MEMORY:
      require(value >= 0 && value == std::floor(value), "the limit on memory must be a count of bytes");
      settings.max_total_memory = static_cast<int64_t>(std::min(value, 0x1p62));
      return;
    case GFC_ENCODER_DONT_CARE_THRESHOLD:
      require(std::isfinite(value), "the threshold must be a number");
      settings.dont_care_threshold = value < 0 ? std::nullopt : std::optional(value);
      return;
  }
  require(false, "the option is unknown");
}

// Front ends pass some options on whether or not a person chose them.
void note_choice(EncoderSettings& settings, gfc_encoder_option option) {
  settings.chosen.set(option == GFC_ENCODER_TOLERANCE ? GFC_ENCODER_MAX_ERROR : option, true);
  settings.chosen.set(GFC_ENCODER_TOOLSET, settings.toolset != GFC_TOOLSET_ALL);
  settings.chosen.set(GFC_ENCODER_GRAPHS, !settings.graphs);
  settings.chosen.set(GFC_ENCODER_EVEN_QUALITY, settings.even_quality);
  settings.chosen.set(GFC_ENCODER_TUNE, settings.tune != GFC_TUNE_PSNR);
  settings.chosen.set(GFC_ENCODER_EXACT_ALPHA, settings.exact_alpha);
  settings.chosen.set(GFC_ENCODER_FAST_DECODE, settings.fast_decode);
  settings.chosen.set(GFC_ENCODER_REGIONS, settings.regions);
  settings.chosen.set(GFC_ENCODER_DONT_CARE_THRESHOLD, settings.dont_care_threshold.has_value());
}

void check_description(const Description& description) {
  const ImageFormat& format = description.format;
  require(format.width > 0 && format.height > 0, "the description has no width or height");
  require(format.colour_model == GFC_YUV || format.chroma_shift_x + format.chroma_shift_y == 0,
          "only YUV may have subsampled chroma");
  require(format.colour_model != GFC_YUV || description.sample_type == GFC_SAMPLE_UNSIGNED, "YUV is unsigned");
  require(description.depth.kind != GFC_DEPTH_ONLY || format.channels() == 1, "a depth map has one channel");
  const int views = description.grid.view_count();
  require(views > 0, "no view is present");
  require(!description.timing || std::ssize(description.timing->timestamps) == views,
          "the timing does not have one timestamp for each view");
}

void check_synthesis(const EncoderSettings& settings, const Description& description) {
  if (!settings.synthesis_views) return;
  const Rect views = settings.synthesis_views->bounds();
  require(description.depth.kind == GFC_DEPTH_ONLY && description.grid.positions() == 1,
          "synthesis views guide the lossy coding of one disparity map");
  const double scale = description.depth.disparity_scale;
  require(scale >= 1.0 / 256 && scale <= 65536, "the disparity scale must be from 1/256 to 65536");
  require(views.width == description.format.width && views.height == description.format.height,
          "the synthesis views differ in size from the map");
}

using Pull = std::function<int(int position, gfc_view* view)>;

Image pull_image(const Description& description, int position, const Pull& pull, BufferPool* pool = nullptr,
                 std::optional<Rect> rows = std::nullopt) {
  ImageFormat format = description.format;
  if (rows) format.height = rows->height;
  Image image = description.sample_type == GFC_SAMPLE_UNSIGNED ? Image::unset(format, pool) : Image::of_words(format);
  if (description.depth.kind == GFC_DEPTH_ATTACHED) {
    const ImageFormat depth = description.attached_format();
    const auto add = [&](auto& planes) {
      description.has_depth_at(position) ? planes.emplace_back(depth.width, depth.height) : planes.emplace_back();
    };
    description.depth.sample_type == GFC_SAMPLE_UNSIGNED ? add(image.channels) : add(image.words);
  }
  gfc_view view{image, description, rows};
  const int status = pull(position, &view);
  if (view.overflowing_channels.any()) {
    const int channel = std::countr_zero(view.overflowing_channels.to_ulong());
    throw Error(GFC_ERROR_ARGUMENT, description.grid.name_of(position) + " has a sample above the maximum of " +
                                        std::to_string(view.max_value(channel)));
  }
  check_callback(status, "pull");
  require(std::cmp_equal(view.set_channels.count(), view.channels()), "the pull callback left a channel unset");
  return image;
}

void run_job(gfc_encoder& encoder, const Description& given, bool is_sequence, const Pull& pull,
             const std::function<void(const EncodeJob&)>& work) {
  const Description description = as_coded(given, encoder.settings);
  check_description(description);
  check_synthesis(encoder.settings, description);
  encoder.execution.fit_threads(encoder.settings.max_total_memory, [&] {
    const int frames = is_sequence ? most_held_frames(description, encoder.settings) : 0;
    return encoding_footprint(description, encoder.settings, std::max(frames, 1), frames);
  });
  encoder.execution.run([&](ThreadPool& pool, const auto& report) {
    const auto pull_at = [&](int position) { return pull_image(description, position, pull, pool.buffers()); };
    const EncodeRequest request{pull_at, report};
    work({description, encoder.settings, request, pool});
  });
}

EncodedUnit encode(gfc_encoder& encoder, const Description& description, const Pull& pull) {
  EncodedUnit unit;
  run_job(encoder, description, false, pull, [&](const EncodeJob& job) {
    EncodeRequest request = job.request;
    if (is_plain_picture(job.description)) {
      request.pull_rows = [&](int top, int height) {
        return pull_image(job.description, 0, pull, job.pool.buffers(),
                          Rect{0, top, job.description.format.width, height});
      };
    }
    unit = encode_unit(job.with(request));
    job.request.progress(1);
  });
  return unit;
}

void report_sequence(gfc_encoder& encoder) {
  const SequenceTotals& totals = encoder.sequence.totals;
  encoder.outcomes.fill(NAN);
  if (totals.frames == 0) return;
  encoder.outcomes = {totals.bytes, totals.psnr_sum / totals.frames,
                      totals.frames_with_qp > 0 ? totals.qp_sum / totals.frames_with_qp : NAN, totals.max_error};
}

void deliver(gfc_encoder& encoder, const EncodedUnit& unit, const std::function<void(const Bytes&)>& write) {
  write(unit.head);
  for (const Bytes& segment : unit.segments) {
    if (!segment.empty()) write(segment);
  }
  const double bound = unit.header.error_bound().value_or(NAN);
  encoder.outcomes = {static_cast<double>(unit.size()), unit.psnr, unit.qp, bound};
}

}  // namespace
}  // namespace gfc

gfc_encoder* gfc_encoder_create() { return gfc::create_handle<gfc_encoder>(); }

void gfc_encoder_destroy(gfc_encoder* encoder) { delete encoder; }

gfc_result gfc_encoder_set(gfc_encoder* encoder, gfc_encoder_option option, double value) {
  if (encoder == nullptr) return GFC_ERROR_ARGUMENT;
  return gfc::guarded(encoder->error, [&] {
    gfc::set_option(*encoder, option, value);
    gfc::note_choice(encoder->settings, option);
  });
}

gfc_result gfc_encoder_check(gfc_encoder* encoder, gfc_mode* mode, gfc_encoder_option* option) {
  if (encoder == nullptr) return GFC_ERROR_ARGUMENT;
  return gfc::guarded(encoder->error, [&] {
    const gfc::Mode& asked = gfc::asked_mode(encoder->settings);
    const std::optional<gfc_encoder_option> idle = gfc::find_idle_option(asked, encoder->settings);
    if (!idle) return;
    if (mode != nullptr) *mode = asked.id;
    if (option != nullptr) *option = *idle;
    throw gfc::Error(GFC_ERROR_ARGUMENT, gfc::refusal_of(asked, *idle));
  });
}

int gfc_mode_takes(gfc_mode mode, gfc_encoder_option option) {
  const auto takes = [&](const gfc::Mode* row) {
    return (mode == GFC_MODE_AUTO || mode == row->id) && gfc::takes_option(*row, option);
  };
  return std::ranges::any_of(gfc::all_modes(), takes) ? 1 : 0;
}

void gfc_encoder_set_progress(gfc_encoder* encoder, gfc_progress progress, void* user) {
  if (encoder == nullptr) return;
  encoder->execution.progress = progress;
  encoder->execution.progress_user = user;
}

void gfc_encoder_set_parallel_for(gfc_encoder* encoder, gfc_parallel_for parallel_for, void* user) {
  if (encoder == nullptr) return;
  encoder->execution.parallel_for = parallel_for;
  encoder->execution.parallel_for_user = user;
}

void gfc_encoder_cancel(gfc_encoder* encoder) {
  if (encoder != nullptr) encoder->execution.cancelled = true;
}

gfc_result gfc_encoder_set_synthesis_views(gfc_encoder* encoder, const gfc_description* views, gfc_pull_view pull,
                                           void* user) {
  if (encoder == nullptr) return GFC_ERROR_ARGUMENT;
  return gfc::guarded(encoder->error, [&] {
    encoder->settings.synthesis_views.reset();
    if (views == nullptr) return;
    gfc::require(pull != nullptr, "the pull callback is null");
    gfc::check_description(*views);
    gfc::require(views->sample_type == GFC_SAMPLE_UNSIGNED, "synthesis takes unsigned samples");
    gfc::require(views->grid.columns == 3 && views->grid.present == std::vector(3, true),
                 "synthesis takes one row of three views");
    const auto pull_view = [&](int position, gfc_view* view) { return pull(user, position, view); };
    const gfc::Image left = gfc::pull_image(*views, 0, pull_view);
    const gfc::Image middle = gfc::pull_image(*views, 1, pull_view);
    const gfc::Image right = gfc::pull_image(*views, 2, pull_view);
    encoder->settings.synthesis_views = std::make_shared<gfc::SynthesisViews>(left, middle, right);
  });
}

gfc_result gfc_encoder_encode(gfc_encoder* encoder, const gfc_description* description, gfc_pull_view pull,
                              void* pull_user, gfc_write write, void* write_user) {
  if (encoder == nullptr) return GFC_ERROR_ARGUMENT;
  return gfc::guarded(encoder->error, [&] {
    encoder->outcomes.fill(NAN);
    gfc::require(description != nullptr && pull != nullptr && write != nullptr, "a pointer is null");
    const gfc::EncodedUnit unit = gfc::encode(
        *encoder, *description, [&](int position, gfc_view* view) { return pull(pull_user, position, view); });
    gfc::deliver(*encoder, unit, [&](const gfc::Bytes& bytes) {
      gfc::check_callback(write(write_user, bytes.data(), bytes.size()), "write");
    });
  });
}

gfc_result gfc_encoder_push_frame(gfc_encoder* encoder, const gfc_description* description, gfc_pull_view pull,
                                  void* user) {
  if (encoder == nullptr) return GFC_ERROR_ARGUMENT;
  return gfc::guarded(encoder->error, [&] {
    gfc::require(description != nullptr && pull != nullptr, "a pointer is null");
    gfc::run_job(
        *encoder, *description, true, [&](int position, gfc_view* view) { return pull(user, position, view); },
        [&](const gfc::EncodeJob& job) { encoder->sequence.push(job); });
    gfc::report_sequence(*encoder);
  });
}

gfc_result gfc_encoder_flush(gfc_encoder* encoder) {
  if (encoder == nullptr) return GFC_ERROR_ARGUMENT;
  return gfc::guarded(encoder->error, [&] {
    encoder->execution.run([&](gfc::ThreadPool& pool, const auto& report) {
      encoder->sequence.flush(report, pool);
      report(1);
    });
    gfc::report_sequence(*encoder);
  });
}

gfc_result gfc_encoder_pull_packet(gfc_encoder* encoder, const void** data, size_t* size, int* starts_group) {
  if (encoder == nullptr) return GFC_ERROR_ARGUMENT;
  const gfc_result checked =
      gfc::guarded(encoder->error, [&] { gfc::require(data != nullptr && size != nullptr, "a pointer is null"); });
  if (checked != GFC_OK) return checked;
  std::deque<gfc::Packet>& packets = encoder->sequence.packets;
  if (packets.empty()) return GFC_END;
  encoder->packet = std::move(packets.front());
  packets.pop_front();
  *data = encoder->packet.data.data();
  *size = encoder->packet.data.size();
  if (starts_group != nullptr) *starts_group = encoder->packet.starts_group ? 1 : 0;
  return GFC_OK;
}

void gfc_encoder_reset(gfc_encoder* encoder) {
  if (encoder == nullptr) return;
  encoder->sequence.reset();
  encoder->outcomes.fill(NAN);
}

gfc_result gfc_encode(gfc_encoder* encoder, const gfc_shape* shape, const void* samples, void** data, size_t* size) {
  return gfc_encode_typed(encoder, shape, GFC_SAMPLE_UNSIGNED, samples, data, size);
}

gfc_result gfc_encode_typed(gfc_encoder* encoder, const gfc_shape* shape, gfc_sample_type type, const void* samples,
                            void** data, size_t* size) {
  gfc_encoder fresh;
  gfc_encoder& chosen = encoder != nullptr ? *encoder : fresh;
  return gfc::guarded(chosen.error, [&] {
    chosen.outcomes.fill(NAN);
    gfc::require(shape != nullptr && samples != nullptr && data != nullptr && size != nullptr, "a pointer is null");
    const gfc_description description = gfc::description_of(*shape, type);
    const gfc::BufferLayout layout(description);
    const gfc::EncodedUnit unit = gfc::encode(chosen, description, [&](int position, gfc_view* view) {
      return layout.for_each_channel(position, [&](int c, size_t offset, auto... sizes) {
        return gfc_view_set_channel(view, c, static_cast<const uint8_t*>(samples) + offset, sizes...);
      });
    });
    gfc::CallersMemory file = gfc::allocate_for_caller(unit.size());
    uint8_t* end = file.get();
    gfc::deliver(chosen, unit, [&](const gfc::Bytes& bytes) { end = std::ranges::copy(bytes, end).out; });
    *size = unit.size();
    *data = file.release();
  });
}

double gfc_encoder_outcome(const gfc_encoder* encoder, gfc_outcome outcome) {
  return encoder != nullptr && static_cast<size_t>(outcome) < encoder->outcomes.size() ? encoder->outcomes[outcome]
                                                                                       : NAN;
}

const char* gfc_encoder_error(const gfc_encoder* encoder) {
  return encoder != nullptr ? encoder->error.c_str() : "no encoder";
}
