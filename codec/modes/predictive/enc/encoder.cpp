#include "modes/predictive/enc/encoder.h"

#include <numeric>

#include "modes/predictive/enc/geometry_choice.h"
#include "modes/predictive/enc/rehearsal.h"
#include "modes/predictive/enc/time_analysis.h"
#include "modes/predictive/enc/view_importance.h"
#include "tools/block/enc/colour_analysis.h"
#include "tools/block/enc/screen_detection.h"
#include "unit/enc/hierarchy.h"
#include "unit/enc/progress.h"
#include "unit/view_loop.h"

namespace gfc::predictive {
namespace {

// Of the time that coding the views takes.
constexpr double kRehearsalShare = 0.4;
constexpr double kDecibelsPerQp = 0.6;

int superblocks_in(const ImageFormat& format) {
  int count = 0;
  for (int c = 0; c < format.channels(); ++c)
    for_each_superblock(plane_bounds(format, c), [&](const Rect&) { ++count; });
  return count;
}

bool may_use_later_tools(const EncodeJob& job) {
  return job.settings.profile == GFC_PROFILE_EXTENDED && job.settings.toolset == GFC_TOOLSET_ALL &&
         job.description.depth.kind != GFC_DEPTH_ONLY;
}

// Pulls a pass's originals. It keeps a dependant's until its own turn, while there is room.
class OriginalSource {
 public:
  // `first` may be null.
  OriginalSource(const UnitHeader& header, const EncodeRequest& request, SharedImage first)
      : header_(header), request_(request), kept_(header.plan.size()) {
    constexpr int64_t kMostKeptSamples = 32 << 20;
    const ImageFormat& format = header.description.format;
    room_ = kMostKeptSamples / (int64_t{format.width} * format.height * format.channels());
    kept_[0] = std::move(first);
    if (kept_[0]) --room_;
  }

  SharedImage take(int index) {
    if (!kept_[index]) return pull(index);
    ++room_;
    return std::move(kept_[index]);
  }

  SharedImage borrow(int index) {
    if (!kept_[index] && room_ > 0) {
      kept_[index] = pull(index);
      --room_;
    }
    return kept_[index] ? kept_[index] : pull(index);
  }

 private:
  SharedImage pull(int index) const { return std::make_shared<Image>(request_.pull(header_.place_of(index))); }

  const UnitHeader& header_;
  const EncodeRequest& request_;
  std::vector<SharedImage> kept_;
  int64_t room_;
};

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
  header.set_plan(plan_hierarchy(grid, settings.access_bound, analysis_.search[0].references));
  analysis_.importance = view_importance(grid, header.plan);
  analysis_.poses = std::make_shared<std::vector<UnitAnalysis::KnownPose>>(header.plan.size());
  analysis_.alignments.resize(header.plan.size());
  const int centre = header.plan[0].position;
  first_ = std::make_shared<Image>(pull(centre));
  analysis_.chroma_axis = choose_chroma_axis(*first_);
  if (header.plan.size() == 1 && may_use_later_tools(job) && looks_like_screen(*first_)) {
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
  }
  // The edges of text mask nothing, and nobody looks at a depth map.
  analysis_.is_perceptual = settings.tune == GFC_TUNE_PERCEPTUAL && description.depth.kind != GFC_DEPTH_ONLY &&
                            !header.tools.has(Tool::kScreen);
  if (analysis_.is_perceptual && settings.profile == GFC_PROFILE_EXTENDED)
    header.tools = header.tools.with(Tool::kFineSteps);
  // Don't-care regions change a depth map from pass to pass.
  if (header.plan.size() == 1 && description.depth.kind == GFC_DEPTH_ONLY) first_.reset();
  if (header.plan.size() == 1) return;
  const auto luma_at = [&](int position) {
    return position == centre ? to_plane(*first_, 0, {}) : to_plane(pull(position), 0, {});
  };
  analysis_.scene = std::make_shared<Scene>(grid, centre, luma_at);
  header.baselines = analysis_.scene->baselines();
  choose_geometry(job, luma_at, analysis_);
  if (job.run.timeline.is_lone_frame()) return;
  // The cameras of a rig stay where the key frame shows them.
  for (const int index : all_views(header.plan))
    analysis_.pose_of(index, [&] { return luma_at(header.plan[index].position); });
}

void Encoder::set_own_search(const OwnSearch& search) {
  for (SearchSettings& settings : analysis_.search) settings.own_search = search;
}

EncodedUnit Encoder::encode(const Pass& goal) {
  const UnitHeader& header = analysis_.header;
  const ViewPlan& plan = header.plan;
  const std::vector<int> indices = header.own_views();
  if (job_.request.logs != nullptr) job_.request.logs->assign(plan.size() + 1, {});
  const auto log_of = [&](size_t index) {
    return job_.request.logs != nullptr ? &(*job_.request.logs)[index] : nullptr;
  };
  const int superblocks = superblocks_in(header.description.format);
  const double coding_work = static_cast<double>(superblocks) * static_cast<double>(indices.size());
  const double rehearsal_work = indices.size() > 1 && analysis_.lifting_rounds > 0 ? kRehearsalShare * coding_work : 0;
  Progress progress(coding_work + rehearsal_work, job_.request.progress);
  const std::function<void()> count_superblock = [&] { progress.advance(1); };
  const std::function<void()> check_progress = [&] { progress.advance(0); };
  ReferenceStore store = store_for(header, job_.run);
  ViewPass pass(analysis_, goal.qp, store, job_.pool);
  OriginalSource source(header, job_.request, std::move(first_));
  if (indices.size() > 1) {
    pass.follow(rehearse(
        pass, analysis_, [&](int index) { return index == 0 ? source.borrow(0) : source.take(index); },
        [&](double share) { progress.advance(share * rehearsal_work); }, job_.pool));
  }
  std::optional<double> even_psnr;
  if (job_.settings.even_quality && job_.run.before != nullptr) {
    even_psnr = job_.run.before->psnr + kDecibelsPerQp * (job_.run.before->qp - goal.qp);
  } else if (job_.settings.even_quality && plan.size() > 1) {
    even_psnr = pass.encode_to_quality(0, *source.borrow(0), std::nullopt, check_progress).psnr;
  }

  EncodedUnit unit;
  unit.qp = goal.qp;
  unit.segments.resize(indices.size());
  std::vector<Originals> originals(plan.size());
  std::vector<std::optional<AnalysedView>> analysed(plan.size());
  std::vector<double> qualities(plan.size());
  ViewSteps steps;
  steps.prepare = [&](int index) {
    originals[index].image = source.take(index);
    if (even_psnr) return;
    for (const int other : pass.dependants_of(index))
      originals[index].dependants.emplace_back(other, source.borrow(other));
  };
  steps.analyse = [&](int index) {
    if (!even_psnr)
      analysed[index].emplace(pass.analyse(index, std::move(originals[index]), count_superblock, log_of(index)));
  };
  steps.work = [&](int index) {
    EncodedView encoded = even_psnr ? pass.encode_to_quality(index, *originals[index].image, even_psnr, check_progress)
                                    : pass.encode(*analysed[index]);
    originals[index] = {};
    analysed[index].reset();
    unit.segments[index - indices[0]] = std::move(encoded.data);
    pass.views[index] = std::move(encoded.view);
    qualities[index] = encoded.psnr;
  };
  steps.deliver = [&](int, const std::exception_ptr& error) {
    if (error) std::rethrow_exception(error);
    progress.advance(even_psnr ? superblocks : 0);
  };
  run_views(plan, indices, steps, store, job_.pool);
  unit.psnr = std::accumulate(qualities.begin(), qualities.end(), 0.0) / static_cast<double>(indices.size());

  unit.header = header;
  unit.hand_on(store);
  unit.heritage.analysis = of_key_frame_;
  HeaderFields own{analysis_.chroma_axis, {}};
  if (analysis_.cameras) own.cameras = analysis_.cameras->cameras;
  unit.header.mode_fields = own;
  FieldWriter fields;
  header_fields(fields, unit.header, own);
  fields.raw(coded_plan(header, log_of(plan.size())));
  unit.mode_bytes = fields.finish();
  unit.write_head();
  return unit;
}

std::unique_ptr<ModeEncoder> make_encoder(const EncodeJob& job) {
  if (takes_exact_alpha(job)) return make_exact_alpha_encoder(job);
  return std::make_unique<Encoder>(job);
}

}  // namespace gfc::predictive
