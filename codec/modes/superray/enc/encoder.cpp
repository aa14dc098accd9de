#include "modes/superray/enc/encoder.h"

#include <numeric>

#include "modes/superray/enc/pane_plan.h"
#include "tools/block/enc/colour_analysis.h"
#include "unit/enc/progress.h"

namespace gfc {
namespace {

// The reference image has few of the bytes, so a longer search does not pay.
constexpr int kMostReferenceEffort = 3;

// Shorter runs have nearer contexts, and take longer to encode and to decode.
int run_width_for(const EncoderSettings& settings) {
  const int halvings = (settings.effort - 1) / 3 + (settings.mode == GFC_MODE_SUPERRAY_JOINT ? 1 : 0);
  return superray::kRun >> halvings;
}

double samples_in(const Description& description) {
  const ImageFormat& format = description.format;
  double samples = 0;
  for (int c = 0; c < format.channels(); ++c) samples += 1.0 * format.channel_width(c) * format.channel_height(c);
  return samples * description.grid.view_count();
}

}  // namespace

SuperRayEncoder::SuperRayEncoder(const Description& description, const EncoderSettings& settings,
                                 const EncodeRequest& request, ThreadPool& pool)
    : request_(request),
      pool_(pool),
      search_(SearchSettings::for_effort(std::min(settings.effort, kMostReferenceEffort), settings.toolset,
                                         settings.graphs)),
      run_width_(run_width_for(settings)) {
  header_.description = description;
  header_.mode = settings.mode == GFC_MODE_SUPERRAY_JOINT ? Mode::kSuperRayJoint : Mode::kSuperRay;
  const Grid& grid = header_.description.grid;
  header_.plan = superray::plan_panes(grid, settings.access_bound > 0 ? settings.access_bound : superray::kPlaces,
                                      description.depth.kind == GFC_DEPTH_ATTACHED ? exact::kMaxReferences : 1);
  const int first = header_.plan[0].position;
  header_.chroma_axis = choose_chroma_axis(request.pull(first));
  if (header_.plan.size() == 1) return;
  const Scene scene(grid, first, [&](int position) { return std::move(to_picture(request.pull(position), {})[0]); });
  header_.baselines = scene.baselines();
  range_ = scene.range();
}

EncodedUnit SuperRayEncoder::encode(double qp) {
  const superray::Panes panes(header_.description.grid, header_.plan);
  analyses_.resize(panes.all.size());
  Progress progress(samples_in(header_.description), request_.progress);
  EncodedUnit unit;
  unit.header = header_;
  unit.qp = qp;
  unit.segments.resize(header_.plan.size());
  std::vector<double> qualities(header_.plan.size());
  for (size_t p = 0; p < panes.all.size(); ++p) {
    const superray::Pane& pane = panes.all[p];
    superray::ByPlace<Image> originals;
    superray::ByPlace<Picture> views;
    for (const auto [index, place] : pane.views) {
      originals[place] = request_.pull(header_.plan[index].position);
      views[place] = to_picture(originals[place], header_.chroma_axis);
    }
    const superray::PaneTask task{pane,
                                  header_.pane_format(),
                                  range_,
                                  qp,
                                  chroma_gain(header_.chroma_axis),
                                  run_width_,
                                  search_,
                                  bases_,
                                  pool_,
                                  [&](int done) { progress.advance(done); }};
    if (analyses_[p].empty()) analyses_[p] = superray::analyse_pane(task, views);
    superray::EncodedPane encoded = superray::encode_pane(task, analyses_[p], views);
    unit.segments[pane.views[0].index] = std::move(encoded.data);
    unit.header.graph_work = std::max(unit.header.graph_work, encoded.graph_work);
    pool_.parallel_for(static_cast<int>(pane.views.size()), [&](int i) {
      const auto [index, place] = pane.views[i];
      qualities[index] = weighted_psnr(originals[place],
                                       to_image(views[place], header_.description.format, header_.chroma_axis, pool_));
    });
  }
  unit.psnr = std::accumulate(qualities.begin(), qualities.end(), 0.0) / static_cast<double>(qualities.size());
  unit.write_head();
  return unit;
}

}  // namespace gfc
