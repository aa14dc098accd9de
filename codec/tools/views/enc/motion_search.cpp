#include "tools/views/enc/motion_search.h"

#include "entropy/initial_model.h"
#include "kernels/enc/search_kernels.h"
#include "tools/views/enc/block_matching.h"
#include "tools/views/enc/field_search.h"

namespace gfc {
namespace {

// Eighths of a sample.
constexpr int kVectorShift = 2;
constexpr size_t kMostMaps = 2;
constexpr float kMeanDiscount = 0.4F;

Labels matches_of(const SamplePlane& source, const SamplePlane& other, double lambda) {
  const Plane<Vector> blocks = match_blocks(source, other, kVectorShift, lambda);
  Labels labels = Labels::unset(blocks.width(), blocks.height());
  for (int y = 0; y < labels.height(); ++y) std::transform(blocks[y], blocks[y] + labels.width(), labels[y], label_of);
  return labels;
}

Labels labels_of(const FieldScript& script, Model& model, FieldMap& map) {
  BinCounter unused;
  return map.code(unused, model, script);
}

SamplePlane warped(const SamplePlane& from, const Flow& flow, PlaneKind kind = {}) {
  SamplePlane plane = SamplePlane::unset(from.width(), from.height(), kMargin);
  warp_along(flow).fill_plane(from, kind, plane, nullptr);
  return plane;
}

// luma_of(r, vectors) warps a reference into the view; with no vectors, they are all 0. Vectors move that plane, which
// is nearly the same as adding them to what cameras and disparities explain.
template <class LumaOf>
MotionScript search_motion(const ViewTask& task, const VectorSource& inherit, const LumaOf& luma_of, Model& model,
                           std::vector<Labels>& vectors) {
  const std::span<const Reference> references = moving(task.references.list);
  MotionScript script{kVectorShift, {}};
  for (size_t r = 0; r < std::min(references.size(), kMostMaps); ++r) {
    const SamplePlane moved = luma_of(r, nullptr);
    FieldProblem problem{task.source[0], {&moved, vector_of}, {}, task.goals[0].lambda};
    problem.rounds = field_rounds(task.settings);
    SamplePlane partner;
    if (r > 0) {
      partner = luma_of(0, vectors.data());
    } else if (references.size() > 1 && references[0].elapsed != 0) {
      partner = luma_of(1, nullptr);
      problem.partner.displacement = [&](int label) {
        return vector_of(scaled_vector(label, references[0].elapsed, references[1].elapsed));
      };
    }
    if (!partner.empty()) problem.partner.luma = &partner;
    Labels matches;
    // Among several neighbours, what a view inherits is a good enough start.
    if (in_frame(task.references.list).size() < 2 || !references[0].is_in_time)
      problem.matches = &(matches = matches_of(task.source[0], moved, problem.lambda));
    const Labels inherited = inherit(vectors);
    FieldMap map(role_of(task.references.list, r), inherited, kVectorShift);
    script.maps.push_back(search_fields(problem, model, map));
    vectors.push_back(labels_of(script.maps.back(), model, map));
  }
  const auto keeps_all = [](const FieldScript& map) {
    return std::ranges::count(map.leaves, Field{}) == std::ssize(map.leaves);
  };
  while (!script.maps.empty() && keeps_all(script.maps.back()) && (references[0].is_in_time || script.maps.size() > 1))
    script.maps.pop_back();
  while (vectors.size() < references.size()) vectors.push_back(inherit(vectors));
  return script;
}

}  // namespace

MotionScript search_motion_in_frame(const ViewTask& task, const Labels& disparities, Model& model,
                                    std::vector<Labels>& vectors) {
  const std::vector<Reference>& references = task.references.list;
  const auto luma_of = [&](size_t r, const Labels* its_vectors) {
    return warped(references[r].view->picture.planes[0],
                  flow_of(references[r].cameras->there, disparities, its_vectors));
  };
  return search_motion(task, vectors_in_frame(references, disparities.bounds()), luma_of, model, vectors);
}

MotionScript search_motion_in_time(const ViewTask& task, const VectorSource& inherit, Model& model,
                                   std::vector<Labels>& vectors) {
  const std::span<const Reference> references = in_time(task.references.list);
  const auto luma_of = [&](size_t r, const Labels* its_vectors) {
    const SamplePlane& luma = references[r].view->picture.planes[0];
    return its_vectors != nullptr ? warped(luma, flow_of(*its_vectors)) : luma.clone();
  };
  return search_motion(task, inherit, luma_of, model, vectors);
}

Plane<float> errors_in_time(const ViewTask& task, std::span<const Labels> vectors) {
  const SamplePlane& source = task.source[0];
  std::vector<SamplePlane> planes;
  planes.reserve(vectors.size());
  for (int r = 0; r < std::ssize(vectors); ++r)
    planes.push_back(warped(task.references.list[r].view->picture.planes[0], flow_of(vectors[r])));
  Plane<float> errors = Plane<float>::unset(vectors[0].width(), vectors[0].height());
  search_kernels().cell_errors(planes[0].at(0, 0), planes.back().at(0, 0), source.at(0, 0), kMeanDiscount,
                               errors.at(0, 0), {source.width(), source.height()});
  return errors;
}

void align_along_flows(ViewTask& task, std::span<const DisparityRun> runs, double lambda, ThreadPool& pool) {
  const ImageFormat& format = task.format;
  const Rect cells = cells_of(task.source[0].bounds());
  Labels disparities(cells.width, cells.height);
  for (const auto& [rect, disparity] : runs) disparities.fill(cells_of(rect), disparity);
  pool.parallel_for(static_cast<int>(task.dependants.size()), [&](int i) {
    auto& [picture, parallax] = task.dependants[i];
    Flow flow = flow_of(*parallax.transfer, disparities, nullptr);
    if (task.has_motion) {
      const Labels still(cells.width, cells.height);
      FieldMap map(FieldMap::kFirstVectors, still, kVectorShift);
      const std::unique_ptr<Model> model = make_initial_model();
      const SamplePlane moved = warped(picture[0], flow);
      const Labels matches = matches_of(task.source[0], moved, lambda / 2);
      const FieldProblem problem{task.source[0], {&moved, vector_of}, {}, lambda / 2, {}, nullptr, &matches};
      const Labels vectors = labels_of(search_fields(problem, *model, map), *model, map);
      flow = flow_of(*parallax.transfer, disparities, &vectors);
    }
    for (int c = 0; c < format.colour_channels(); ++c) picture[c] = warped(picture[c], flow, PlaneKind::of(format, c));
  });
}

}  // namespace gfc
