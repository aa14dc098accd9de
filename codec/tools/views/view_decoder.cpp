#include "tools/views/view_decoder.h"

#include "tools/block/picture_decoder.h"
#include "tools/views/flow.h"
#include "tools/views/motion.h"

namespace gfc {
namespace {

// Reads what predicts a view from its references.
class PredictionReader {
 public:
  PredictionReader(BinReader& reader, Model& model, const ImageFormat& format, const ViewReferences& references,
                   Statistics* statistics, CodedView& view)
      : reader_(reader), model_(model), format_(format), references_(references.list), statistics_(statistics) {
    ByteMeter meter(reader, statistics);
    code_view_header(reader, model, expected_pose(references_), header_);
    view.pose = header_.pose;
    const Rect cells = cells_of(plane_bounds(format, 0));
    const Labels inherited = inherit_disparities(references_, view.pose);
    LabelMap disparities =
        LabelMap::of_disparities(cells, inherited.empty() ? nullptr : &inherited, header_.disparity_shift);
    disparities.code(reader, model, {});
    view.disparities = std::move(disparities.labels);
    meter.credit("disparity");
    if (references_[0].cameras) {
      flows_ = flows_of(references_, view.disparities, code_motion(reader, model, references_, {}, view));
      meter.credit("vectors");
    } else {
      runs_ = runs_of(view.disparities);
    }

    LabelMap filters = LabelMap::of_filters(cells, header_.filter_count);
    if (header_.filter_count > 1) filters.code(reader, model, {});
    filter_of_cell_ = std::move(filters.labels);
    meter.credit("view filter maps");

    view.shared_graphs = references.parent->shared_graphs;
    if (!header_.sends_graphs) return;
    SharedGraphs graphs = blank_shared_graphs(format);
    code_shared_graphs(reader, model, view.shared_graphs.get(), graphs);
    view.shared_graphs = std::make_shared<SharedGraphs>(std::move(graphs));
    meter.credit("shared graphs");
  }

  SamplePlane predict(int channel, ThreadPool& pool) {
    ByteMeter meter(reader_, statistics_);
    const FilterShape shape(references_, header_.filter_precision, format_.is_chroma(channel));
    std::vector<FilterWeights> filters;
    std::vector<bool> used(references_.size());
    for (int f = 0; f < header_.filter_count; ++f) {
      ViewFilter filter;
      code_view_filter(reader_, model_, shape, filter);
      filters.push_back(shape.weights(filter));
      for (size_t r = 0; r < used.size(); ++r) used[r] = used[r] || filters[f].taps[r] != std::array<int, 9>{};
    }
    meter.credit("view filters");
    if (flows_.empty()) {
      warp_references(references_, header_.pose, used, runs_, format_, channel, warped_, pool);
    } else {
      warp_references(references_, flows_, used, format_, channel, warped_, pool);
    }
    return predict_plane(warped_, filters, filter_of_cell_, format_, channel, pool);
  }

 private:
  BinReader& reader_;
  Model& model_;
  const ImageFormat& format_;
  std::span<const Reference> references_;
  Statistics* statistics_;
  ViewHeader header_;
  std::vector<DisparityRun> runs_;
  std::vector<Flow> flows_;  // With cameras, in place of the runs.
  Labels filter_of_cell_;
  std::vector<SamplePlane> warped_;
};

}  // namespace

CodedView decode_view(ByteSpan data, const ImageFormat& format, ToolFlags tools, const ViewReferences& references,
                      ThreadPool& pool, Statistics* statistics) {
  const CodedPicture* parent = references.parent != nullptr ? &references.parent->picture : nullptr;
  auto [part_side, parts] = open_parts(data, format, tools, parent);
  PictureCoder picture(format, tools, parent, part_side, pool);
  CodedView view;
  std::optional<PredictionReader> predictor;
  Picture prediction(format.channels());
  if (references.parent != nullptr) {
    predictor.emplace(parts[0], picture.first_model(), format, references, statistics, view);
    picture.set_prediction(&prediction, view.shared_graphs.get());
  }
  for (int c = 0; c < format.channels(); ++c) {
    if (predictor) prediction[c] = predictor->predict(c, pool);
    decode_plane(picture, parts, statistics);
  }
  view.picture = picture.finish();
  return view;
}

}  // namespace gfc
