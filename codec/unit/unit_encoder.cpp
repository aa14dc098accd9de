#include "unit/unit_encoder.h"

#include <atomic>
#include <cmath>
#include <numeric>

#include "lightfield/hierarchy.h"
#include "lightfield/view_encoder.h"
#include "lightfield/view_runner.h"
#include "picture/colour_analysis.h"

namespace gfc {
namespace {

// Counts superblocks on any thread, and reports on the one that made it. A failed report stops them all.
class Progress {
 public:
  Progress(const UnitHeader& header, const std::function<void(double)>& report) : report_(report) {
    const ImageFormat& format = header.description.format;
    for (int c = 0; c < format.channels(); ++c) {
      for_each_superblock(plane_bounds(format, c),
                          [&](const Rect&) { total_ += static_cast<double>(header.plan.size()); });
    }
  }

  void advance() {
    const int64_t done = ++done_;
    if (std::this_thread::get_id() != owner_) {
      if (failed_) std::rethrow_exception(failure_);
    } else if (failed_) {
      std::rethrow_exception(failure_);
    } else {
      try {
        report_(static_cast<double>(done) / total_);
      } catch (...) {
        failure_ = std::current_exception();
        failed_ = true;
        throw;
      }
    }
  }

 private:
  const std::function<void(double)>& report_;
  std::thread::id owner_ = std::this_thread::get_id();
  double total_ = 0;
  std::atomic<int64_t> done_ = 0;
  std::atomic<bool> failed_ = false;
  std::exception_ptr failure_;
};

std::vector<double> view_importance(const UnitHeader& header) {
  const ViewPlan& plan = header.plan;
  std::vector<double> importance(plan.size(), 1.0);
  for (int i = static_cast<int>(plan.size()) - 1; i > 0; --i) {
    const auto closeness = [&](int other) {
      return std::pow(header.description.grid.offset(plan[i].position, plan[other].position).distance_squared(),
                      -TUNE(IMP_DIST, 1.5));
    };
    double total = 0;
    for (const int r : plan[i].references) total += closeness(r);
    for (const int r : plan[i].references) importance[r] += TUNE(RHO, 0.8) * importance[i] * closeness(r) / total;
  }
  return importance;
}

}  // namespace

uint64_t EncodedUnit::size() const {
  return std::accumulate(segments.begin(), segments.end(), uint64_t{head.size()},
                         [](uint64_t sum, const Bytes& b) { return sum + b.size(); });
}

UnitEncoder::UnitEncoder(const Description& description, const EncoderSettings& settings, const EncodeRequest& request,
                         ThreadPool& pool)
    : settings_(settings),
      request_(request),
      pool_(pool),
      search_(SearchSettings::for_effort(settings.effort, settings.toolset, settings.graphs)) {
  const Grid& grid = description.grid;
  header_.description = description;
  header_.plan = plan_hierarchy(grid,
                                settings.access_bound > 0 ? settings.access_bound
                                : TUNEI(BOUND, 0)         ? TUNEI(BOUND, 0)
                                                          : default_access_bound(grid),
                                TUNEI(REFS, 8));
  const int centre = header_.plan[0].position;
  header_.chroma_axis = choose_chroma_axis(request.pull(centre));
  if (header_.plan.size() == 1) return;
  const SceneGeometry geometry = measure_geometry(
      grid, centre, [&](int position) { return std::move(to_picture(request.pull(position), {})[0]); });
  header_.baselines = geometry.baselines;
  range_ = geometry.range;
}

EncodedUnit UnitEncoder::encode(double qp) {
  const ViewPlan& plan = header_.plan;
  const ImageFormat& format = header_.description.format;
  const std::vector<double> importance = view_importance(header_);
  if (request_.logs != nullptr) request_.logs->assign(plan.size() + 1, {});
  const auto log_of = [&](size_t index) { return request_.logs != nullptr ? &(*request_.logs)[index] : nullptr; };
  Progress progress(header_, request_.progress);
  const std::function<void()> on_superblock = [&] { progress.advance(); };

  EncodedUnit unit;
  unit.qp = qp;
  unit.segments.resize(plan.size());
  std::vector<Image> images(plan.size());
  std::vector<CodedView> views(plan.size());
  std::vector<double> qualities(plan.size());
  ViewSteps steps;
  steps.prepare = [&](int index) { images[index] = request_.pull(plan[index].position); };
  steps.work = [&](int index) {
    const Image image = std::move(images[index]);
    std::vector<PlaneGoal> goals;
    for (int c = 0; c < format.channels(); ++c) {
      double lambda =
          lambda_of(qp + (plan.size() > 1 ? TUNE(LF_QP, 2) : 0)) / std::pow(importance[index], TUNE(IMP_POW, 1.0));
      if (format.is_chroma(c))
        lambda *= std::exp2((TUNE(CHROMA_QP, 0) + TUNE(CHROMA_SLOPE, 0) * (qp - 27)) / 3) /
                  std::pow(chroma_gain(header_.chroma_axis), 2);
      goals.push_back({lambda, {}});
    }
    const ViewTask task{format,
                        to_picture(image, header_.chroma_axis),
                        header_.references_of(index, views),
                        range_,
                        goals,
                        nullptr,
                        search_,
                        on_superblock,
                        log_of(index)};
    unit.segments[index] = encode_view(task, pool_, views[index]);
    qualities[index] = weighted_psnr(image, to_image(views[index].picture.planes, format, header_.chroma_axis, pool_));
    if (TUNEI(VERBOSE, 0))
      printf("%d %s refs %zu need %zu imp %.1f bytes %zu psnr %.2f\n", index,
             header_.description.grid.name_of(plan[index].position).c_str(), plan[index].references.size(),
             needed_views(plan, index).size(), importance[index], unit.segments[index].size(), qualities[index]);
  };
  steps.deliver = [](int, const std::exception_ptr& error) {
    if (error) std::rethrow_exception(error);
  };
  steps.release = [&](int index) { views[index] = {}; };
  std::vector<int> indices(plan.size());
  std::iota(indices.begin(), indices.end(), 0);
  run_views(plan, indices, steps, pool_);
  unit.psnr = std::accumulate(qualities.begin(), qualities.end(), 0.0) / static_cast<double>(plan.size());

  BinWriter writer;
  Model model = initial_model();
  writer.log_to(log_of(plan.size()), model);
  code_view_plan(writer, model, header_.description.grid, header_.plan);
  std::vector<Segment> segments(plan.size());
  std::ranges::transform(unit.segments, segments.begin(), describe_segment);
  unit.head = write_unit_head(unit_chunks(header_, writer.finish()), segments);
  return unit;
}

}  // namespace gfc
