#include "modes/predictive/enc/encoder.h"

#include "modes/predictive/enc/geometry_choice.h"
#include "modes/predictive/enc/tile_coding.h"
#include "modes/predictive/enc/time_analysis.h"
#include "modes/predictive/enc/view_importance.h"
#include "tools/block/enc/colour_analysis.h"
#include "tools/block/enc/screen_detection.h"
#include "unit/enc/hierarchy.h"

namespace gfc::predictive {
namespace {

// Far references keep many views in memory. They give way, unless size is all that counts.
int most_held_views(const Description& description, int effort) {
  if (effort > 6) return INT_MAX;
  constexpr int64_t kMostHeldSamples = 96 << 20;
  const ImageFormat& format = description.format;
  const int64_t samples = int64_t{format.width} * format.height * format.channels();
  return static_cast<int>(
      std::max<int64_t>(kMostHeldSamples / samples, description.grid.rows + description.grid.columns - 2));
}

bool may_use_later_tools(const EncodeJob& job) {
  return job.settings.profile == GFC_PROFILE_EXTENDED && job.settings.toolset == GFC_TOOLSET_ALL &&
         job.description.depth.kind != GFC_DEPTH_ONLY;
}

// At finer steps, four taps lose more, and warps are less of the time.
bool hides_short_warps(const EncodeJob& job, double qp) {
  constexpr double kLeastQp = 24;
  return qp >= kLeastQp && job.settings.effort <= 6 && may_use_later_tools(job) && job.run.timeline.is_lone_frame() &&
         job.description.grid.view_count() > 1;
}

}  // namespace

Encoder::Encoder(const EncodeJob& job) : job_(job) {
  if (job.run.before != nullptr) {
    of_key_frame_ = std::any_cast<std::shared_ptr<const UnitAnalysis>>(job.run.before->heritage.analysis);
    analysis_ = *of_key_frame_;
  } else {
    analyse_frame(job, job.run.timeline.frame_at(0));
    analysis_.typical_importance = typical_importance(analysis_.importance);
    if (job.run.timeline.is_lone_frame()) return;
    of_key_frame_ = std::make_shared<UnitAnalysis>(analysis_);
  }
  spread_over_time(job, analysis_);
}

void Encoder::analyse_frame(const EncodeJob& job, int frame) {
  const Description& description = job.description;
  const EncoderSettings& settings = job.settings;
  const auto pull = [&](int position) { return job.request.pull(frame * description.grid.positions() + position); };
  // A depth map's few bits lie in its edges, which only a close search finds.
  const int effort = analysis_.effort =
      description.depth.kind == GFC_DEPTH_ONLY ? std::min(settings.effort + settings.effort / 2, 9) : settings.effort;
  for (size_t role = 0; role < analysis_.search.size(); ++role) {
    analysis_.search[role] =
        SearchSettings::for_effort(effort, settings.toolset, settings.graphs, static_cast<Role>(role));
  }
  analysis_.lifting_rounds = settings.graphs && !settings.even_quality ? analysis_.search[0].lifting_rounds : 0;
  UnitHeader& header = analysis_.header;
  header.description = description;
  header.mode = &kMode;
  header.baselines.emplace();
  const Grid& grid = header.description.grid;
  const int centre = plan_hierarchy(grid, 1, 0)[0].position;
  const bool may_tile = may_use_later_tools(job) && job.run.timeline.is_lone_frame();
  first_ = std::make_shared<Image>(may_tile ? pull_for_analysis(job, centre) : pull(centre));
  analysis_.chroma_axis = choose_chroma_axis(*first_);
  if (grid.view_count() == 1 && may_use_later_tools(job) && looks_like_screen(*first_)) {
    header.tools = header.tools.with(Tool::kScreen);
    analysis_.search[static_cast<int>(Role::kPicture)] = SearchSettings::for_screen(effort, settings.graphs);
  }
  // On a screenshot the networks gain nothing for their time.
  if (may_use_later_tools(job) && !header.tools.has(Tool::kScreen)) {
    header.tools = header.tools.with(Tool::kLearned);
    for (const Role role : {Role::kPicture, Role::kFirstView})
      analysis_.search[static_cast<int>(role)].trim_for_learned(effort);
  }
  if (settings.fast_decode) {
    for (SearchSettings& search : analysis_.search) search.lighten();
    if (may_use_later_tools(job)) header.tools = header.tools.with(Tool::kLight);
    // A lone photograph's time is all in its blocks.
    if (grid.view_count() == 1 && job.run.timeline.is_lone_frame() && header.tools.has(Tool::kLearned)) {
      constexpr float kBlockPrice = 11;
      SearchSettings& search = analysis_.search[static_cast<int>(Role::kPicture)];
      search.block_price = kBlockPrice;
      search.deblocks = {false, false};
    }
    if (may_use_later_tools(job) && (grid.view_count() > 1 || !job.run.timeline.is_lone_frame()))
      header.tools = header.tools.with(Tool::kShortWarps);
  }
  // The edges of text mask nothing, and nobody looks at a depth map.
  analysis_.is_perceptual = settings.tune == GFC_TUNE_PERCEPTUAL && description.depth.kind != GFC_DEPTH_ONLY &&
                            !header.tools.has(Tool::kScreen);
  if (analysis_.is_perceptual && settings.profile == GFC_PROFILE_EXTENDED)
    header.tools = header.tools.with(Tool::kFineSteps);
  header.set_plan(plan_hierarchy(grid, settings.access_bound, analysis_.search[0].references,
                                 most_held_views(description, effort)));
  analysis_.importance = view_importance(grid, header.plan);
  analysis_.poses = std::make_shared<std::vector<UnitAnalysis::KnownPose>>(header.plan.size());
  analysis_.alignments.resize(header.plan.size());
  // Don't-care regions change a depth map from pass to pass.
  if (header.plan.size() == 1 && description.depth.kind == GFC_DEPTH_ONLY) first_.reset();
  if (header.plan.size() == 1) {
    if (may_tile)
      analysis_.tile_side = picture_tile_side(description.format, settings.regions, header.tools.has(Tool::kScreen));
    if (analysis_.tile_side == 0) return;
    header.tools = header.tools.with(Tool::kTiles);
    first_.reset();
    return;
  }
  const auto luma_at = [&](int position) {
    return position == centre ? to_plane(*first_, 0, {}) : to_plane(pull(position), 0, {});
  };
  analysis_.scene = std::make_shared<Scene>(grid, centre, luma_at);
  header.baselines = analysis_.scene->baselines();
  choose_geometry(job, luma_at, analysis_);
  if (job.run.timeline.is_lone_frame()) {
    if (settings.regions && may_use_later_tools(job)) choose_tiles(analysis_);
    return;
  }
  // The cameras of a rig stay where the key frame shows them.
  for (const int index : all_views(header.plan))
    analysis_.pose_of(index, [&] { return luma_at(header.plan[index].position); });
}

void Encoder::set_own_search(const OwnSearch& search) {
  for (SearchSettings& settings : analysis_.search) settings.own_search = search;
}

EncodedUnit Encoder::encode(const Pass& goal) {
  UnitHeader& header = analysis_.header;
  if (!tools_) tools_ = header.tools;
  header.tools = hides_short_warps(job_, goal.qp) ? tools_->with(Tool::kShortWarps) : *tools_;
  std::vector<BinLog>* const logs = job_.request.logs;
  if (logs != nullptr) logs->assign(header.plan.size() + 1, {});
  ReferenceStore store = store_for(header, job_.run);
  CodedViews views = header.tools.has(Tool::kTiles) ? code_tiles(job_, analysis_, goal.qp)
                                                    : code_views(job_, analysis_, goal.qp, std::move(first_), store);
  EncodedUnit unit;
  unit.qp = goal.qp;
  unit.segments = std::move(views.segments);
  for (const ErrorSums& errors : views.errors) unit.psnr += errors.psnr(header.description.format);
  unit.psnr /= static_cast<double>(views.errors.size());
  unit.header = header;
  unit.hand_on(store);
  unit.heritage.analysis = of_key_frame_;
  HeaderFields own{analysis_.chroma_axis, {}};
  if (analysis_.cameras) own.cameras = analysis_.cameras->cameras;
  own.tile_side = analysis_.tile_side;
  unit.header.mode_fields = own;
  FieldWriter fields;
  header_fields(fields, unit.header, own);
  fields.raw(coded_plan(header, logs != nullptr ? &logs->back() : nullptr));
  unit.mode_bytes = fields.finish();
  unit.write_head();
  return unit;
}

std::unique_ptr<ModeEncoder> make_encoder(const EncodeJob& job) {
  if (takes_exact_alpha(job)) return make_exact_alpha_encoder(job);
  return std::make_unique<Encoder>(job);
}

}  // namespace gfc::predictive
