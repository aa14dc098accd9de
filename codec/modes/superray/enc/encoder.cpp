#include <numeric>

#include "modes/superray/enc/pane_encoder.h"
#include "modes/superray/enc/pane_plan.h"
#include "modes/superray/mode.h"
#include "tools/block/enc/colour_analysis.h"
#include "tools/exact/tables.h"
#include "unit/enc/mode_encoder.h"
#include "unit/enc/progress.h"

namespace gfc::superray {
namespace {

// The reference image has few of the bytes, so a longer search does not pay.
constexpr int kMostReferenceEffort = 3;

// Shorter runs have nearer contexts, and take longer to encode and to decode.
int run_width_for(const EncoderSettings& settings) {
  const int halvings = (settings.effort - 1) / 3 + (settings.mode == GFC_MODE_SUPERRAY_JOINT ? 1 : 0);
  return kRun >> halvings;
}

double samples_in(const Description& description) {
  const ImageFormat& format = description.format;
  double samples = 0;
  for (int c = 0; c < format.channels(); ++c) samples += 1.0 * format.channel_width(c) * format.channel_height(c);
  return samples * description.grid.view_count();
}

class Encoder : public ModeEncoder {
 public:
  explicit Encoder(const EncodeJob& job);

  EncodedUnit encode(const Pass& pass) override;

 private:
  const EncodeRequest& request_;
  ThreadPool& pool_;
  SearchSettings search_;
  int run_width_;
  UnitHeader header_;
  ChromaAxis chroma_axis_;
  DisparityRange range_;
  BasisCache bases_;
  std::vector<std::vector<LayerAnalysis>> analyses_;  // For each pane.
};

Encoder::Encoder(const EncodeJob& job)
    : request_(job.request),
      pool_(job.pool),
      search_(SearchSettings::for_effort(std::min(job.settings.effort, kMostReferenceEffort), job.settings.toolset,
                                         job.settings.graphs)),
      run_width_(run_width_for(job.settings)) {
  const Description& description = job.description;
  const EncoderSettings& settings = job.settings;
  header_.description = description;
  header_.mode = settings.mode == GFC_MODE_SUPERRAY_JOINT ? &kJointMode : &kMode;
  header_.baselines.emplace();
  const Grid& grid = header_.description.grid;
  header_.set_plan(plan_panes(grid, settings.access_bound > 0 ? settings.access_bound : kPlaces,
                              description.depth.kind == GFC_DEPTH_ATTACHED ? exact::kMaxReferences : 1));
  const int first = header_.plan[0].position;
  chroma_axis_ = choose_chroma_axis(request_.pull(first));
  if (header_.plan.size() == 1) return;
  const Scene scene(grid, first, [&](int position) { return std::move(to_picture(request_.pull(position), {})[0]); });
  header_.baselines = scene.baselines();
  range_ = scene.range();
}

EncodedUnit Encoder::encode(const Pass& pass) {
  const Panes panes(header_.description.grid, header_.plan);
  analyses_.resize(panes.all.size());
  Progress progress(samples_in(header_.description), request_.progress);
  EncodedUnit unit;
  unit.header = header_;
  unit.qp = pass.qp;
  HeaderFields own{chroma_axis_};
  unit.segments.resize(header_.plan.size());
  std::vector<double> qualities(header_.plan.size());
  for (size_t p = 0; p < panes.all.size(); ++p) {
    const Pane& pane = panes.all[p];
    ByPlace<Image> originals;
    ByPlace<Picture> views;
    for (const auto [index, place] : pane.views) {
      originals[place] = request_.pull(header_.plan[index].position);
      views[place] = to_picture(originals[place], chroma_axis_);
    }
    const PaneTask task{pane,
                        pane_format(header_, {}),
                        range_,
                        pass.qp,
                        chroma_gain(chroma_axis_),
                        run_width_,
                        search_,
                        bases_,
                        pool_,
                        [&](int done) { progress.advance(done); }};
    if (analyses_[p].empty()) analyses_[p] = analyse_pane(task, views);
    EncodedPane encoded = encode_pane(task, analyses_[p], views);
    unit.segments[pane.views[0].index] = std::move(encoded.data);
    own.graph_work = std::max(own.graph_work, encoded.graph_work);
    pool_.parallel_for(static_cast<int>(pane.views.size()), [&](int i) {
      const auto [index, place] = pane.views[i];
      qualities[index] =
          weighted_psnr(originals[place], to_image(views[place], header_.description.format, chroma_axis_, pool_));
    });
  }
  unit.psnr = std::accumulate(qualities.begin(), qualities.end(), 0.0) / static_cast<double>(qualities.size());
  FieldWriter fields;
  header_fields(fields, unit.header, own);
  fields.raw(coded_plan(header_));
  unit.mode_bytes = fields.finish();
  unit.write_head();
  return unit;
}

}  // namespace

std::unique_ptr<ModeEncoder> make_encoder(const EncodeJob& job) { return std::make_unique<Encoder>(job); }

}  // namespace gfc::superray
