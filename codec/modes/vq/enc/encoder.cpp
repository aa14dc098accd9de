#include <cmath>
#include <cstdio>

#include "modes/vq/enc/background.h"
#include "modes/vq/enc/surplus.h"
#include "modes/vq/enc/view_writer.h"
#include "tools/views/enc/baselines.h"
#include "unit/enc/mode_encoder.h"

namespace gfc::vq {
namespace {

// The rising indices in the plan of views that share a dictionary.
using Group = std::vector<int>;

// Equation 1 of Lerbour, Mercier, Meneveaux and Larabi, "Quality-based improvement of quantization for light field
// compression".
constexpr double psnr_of_mos(double mos) { return 9.032 * mos + 26.168; }

// The colour, if the user gave one.
Background given_background(const EncoderSettings& settings) {
  if (settings.background < 0) return std::nullopt;
  const auto bits = static_cast<uint64_t>(settings.background);
  return Colour{static_cast<uint16_t>(bits >> 32), static_cast<uint16_t>(bits >> 16), static_cast<uint16_t>(bits), 0};
}

void check(const ImageFormat& format, const EncoderSettings& settings) {
  require(format.colour_model != GFC_YUV, "the vq mode takes grey or RGB, not YUV");
  require(settings.toolset == GFC_TOOLSET_ALL && settings.graphs && !settings.even_quality,
          "the vq mode has no toolsets, graphs or even quality");
  if (const Background colour = given_background(settings)) {
    require(std::ranges::max(*colour) <= format.max_value, "the background is above the largest sample");
    require(format.colour_model == GFC_RGB || std::count(colour->begin(), colour->begin() + 3, (*colour)[0]) == 3,
            "the background of grey views must be grey");
  }
}

double floor_of(const EncoderSettings& settings) {
  if (!settings.has_target()) return psnr_of_mos(GFC_DEFAULT_MOS);
  return settings.target == GFC_ENCODER_MOS ? psnr_of_mos(settings.target_value) : settings.target_value;
}

// Cuts the views across their longer side, again and again, into regions with about as many views each.
void divide(Group views, int count, const UnitHeader& header, std::vector<Group>& groups) {
  count = std::min(count, static_cast<int>(views.size()));
  if (count <= 1) {
    std::ranges::sort(views);
    if (count == 1) groups.push_back(std::move(views));
    return;
  }
  const auto row_of = [&](int index) { return header.description.grid.row_of(header.plan[index].position); };
  const auto column_of = [&](int index) { return header.description.grid.column_of(header.plan[index].position); };
  const auto extent = [&](auto place_of) {
    const auto [first, last] = std::ranges::minmax(views, {}, place_of);
    return place_of(last) - place_of(first);
  };
  const bool is_wide = extent(column_of) > extent(row_of);
  std::ranges::sort(views, {}, [&](int index) { return std::pair(is_wide ? column_of(index) : row_of(index), index); });
  const auto middle = views.begin() + std::ssize(views) * (count / 2) / count;
  divide({views.begin(), middle}, count / 2, header, groups);
  divide({middle, views.end()}, count - count / 2, header, groups);
}

std::string in_decibels(double psnr) {
  char text[32];
  std::snprintf(text, sizeof text, "%.2f dB", psnr);
  return text;
}

void check_floor(const Loss& loss, const TrainingTask& task) {
  if (loss.distortion.is_within(allowance(task.psnr, loss.pixels, task.format))) return;
  throw Error(GFC_ERROR_UNREACHABLE,
              "the largest dictionary reaches " + in_decibels(Psnr(loss.distortion, loss.pixels, task.format).lower()) +
                  ", not " + in_decibels(task.psnr) + ": lower the quality, or use more dictionaries");
}

// The unit's PSNR is that of its worst dictionary.
class Encoder : public ModeEncoder {
 public:
  explicit Encoder(const EncodeJob& job)
      : format_(job.description.format),
        grid_(job.description.grid),
        settings_(job.settings),
        request_(job.request),
        pool_(job.pool) {
    check(format_, settings_);
    blank_.header.description = job.description;
    blank_.header.mode = &kMode;
    for (int position = 0; position < grid_.positions(); ++position) {
      if (grid_.present[position]) blank_.header.plan.push_back({position, {}});
    }
    blank_.header.baselines = find_baselines(grid_, request_.pull);
    blank_.segments.resize(blank_.header.plan.size());
    blank_.psnr = INFINITY;
  }

  EncodedUnit encode(const Pass& /*pass*/) override {
    unit_ = blank_;
    views_done_ = 0;
    for (int slab = 0; slab < grid_.slabs; ++slab) {
      Group views = all_views(header_.plan);
      std::erase_if(views, [&](int index) { return grid_.slab_of(header_.plan[index].position) != slab; });
      header_.backgrounds.push_back(
          settings_.background != GFC_BACKGROUND_NONE && !views.empty() ? find_background(views) : std::nullopt);
      std::vector<Group> groups;
      divide(views, settings_.access_bound == 1 ? INT32_MAX : settings_.dictionaries, header_, groups);
      for (const Group& group : groups) encode_group(group, header_.backgrounds.back());
    }
    FieldWriter fields;
    header_fields(fields, header_);
    unit_.mode_bytes = fields.finish();
    unit_.write_head();
    return std::move(unit_);
  }

 private:
  Image pull(int index) const { return request_.pull(header_.plan[index].position); }

  Background find_background(const Group& views) const {
    BackgroundFinder finder;
    for (const int index : views) finder.look_at(pull(index));
    return finder.background(format_, given_background(settings_));
  }

  void encode_group(const Group& group, const Background& background) {
    std::vector<Silhouette> silhouettes;
    std::vector<Block> blocks;
    std::vector<size_t> starts{0};
    for (const int index : group) {
      const Image view = pull(index);
      append_blocks(view, silhouettes.emplace_back(find_silhouette(view, background)), blocks);
      starts.push_back(blocks.size());
      if (blocks.size() > UINT32_MAX) throw Error(GFC_ERROR_ARGUMENT, "too many pixels share one dictionary");
    }
    const auto progress = [&](double done) {
      request_.progress((views_done_ + done * static_cast<double>(group.size())) / grid_.view_count());
    };
    const TrainingTask task{format_, background, floor_of(settings_), settings_.effort, progress};
    Quantised quantised = train_dictionary(std::move(blocks), task, pool_);
    check_floor(quantised.loss(format_), task);
    coarsen_entries(quantised, task);
    const std::vector<Distortion> spares = spare_of_views(quantised, starts, task);

    const auto write_view = [&](int i, SuccessorTable successors) {
      FieldWriter fields;
      if (i == 0) write_dictionary(quantised.entries, format_, fields);
      if (i > 0) header_.plan[group[i]].references = {group[0]};
      if (background) write_silhouette(silhouettes[i], format_, fields);
      cheapen_indices(quantised, starts[i], silhouettes[i], successors, spares[i], format_);
      const auto indices = std::span(quantised.indices).subspan(starts[i], starts[i + 1] - starts[i]);
      successors = write_indices(indices, silhouettes[i], std::move(successors), fields);
      unit_.segments[group[i]] = fields.finish();
      return successors;
    };
    const SuccessorTable successors = write_view(0, SuccessorTable(quantised.entries.size()));
    pool_.parallel_for(static_cast<int>(group.size()) - 1, [&](int i) { write_view(i + 1, successors); });
    const auto [distortion, pixels] = quantised.loss(format_);
    unit_.psnr = std::min(unit_.psnr, Psnr(distortion, pixels, format_).colour);
    progress(1);
    views_done_ += static_cast<double>(group.size());
  }

  const ImageFormat& format_;
  const Grid& grid_;
  const EncoderSettings& settings_;
  const EncodeRequest& request_;
  ThreadPool& pool_;
  EncodedUnit blank_;
  EncodedUnit unit_;
  UnitHeader& header_ = unit_.header;
  double views_done_ = 0;
};

}  // namespace

std::unique_ptr<ModeEncoder> make_encoder(const EncodeJob& job) { return std::make_unique<Encoder>(job); }

}  // namespace gfc::vq
