#include "tools/views/view_decoder.h"

#include "tools/block/picture_decoder.h"
#include "tools/views/inheritance.h"
#include "tools/views/motion.h"
#include "tools/views/moves.h"
#include "tools/views/plane_predictor.h"

namespace gfc {
namespace {

// Reads what predicts a view from its references.
class PredictionReader {
 public:
  PredictionReader(BinReader& reader, Model& model, const ImageFormat& format, ToolFlags tools,
                   const ViewReferences& references, Statistics* statistics, CodedView& view)
      : reader_(reader), model_(model), format_(format), references_(references.list), statistics_(statistics) {
    ByteMeter meter(reader, statistics);
    code_view_header(reader, model, tools, references_, header_);
    view.pose = header_.pose;
    const Rect cells = cells_of(plane_bounds(format, 0));
    Inheritance inheritance(references_, view.pose, cells);
    std::vector<Labels> vectors;
    if (references_[0].is_in_time) {
      const VectorSource inherit = [&](std::span<const Labels> earlier) { return inheritance.vectors(earlier); };
      vectors = code_motion(reader, model, references_, inherit, {}, view);
      meter.credit("vectors");
    }
    if (!in_frame(references_).empty()) {
      view.disparities = code_disparities(reader, model, inheritance.take_disparities(vectors), cells, header_, {});
      meter.credit("disparity");
    }
    if (has_vectors_in_frame(tools, references_)) {
      vectors = code_motion(reader, model, references_, vectors_in_frame(references_, cells), {}, view);
      meter.credit("vectors");
    }
    moves_.emplace(references_, tools, header_, view.disparities, std::move(vectors));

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
    for (int f = 0; f < header_.filter_count; ++f) {
      ViewFilter filter;
      code_view_filter(reader_, model_, shape, filter);
      filters.push_back(shape.weights(filter));
    }
    meter.credit("view filters");
    const PlanePredictor predictor(filters, filter_of_cell_, format_, channel, pool);
    for (size_t r = 0; r < references_.size(); ++r) {
      if (predictor.uses(r)) moves_->prepare(r);
    }
    return predictor.predict(planes_of(references_, channel), moves_->warps);
  }

 private:
  BinReader& reader_;
  Model& model_;
  const ImageFormat& format_;
  std::span<const Reference> references_;
  Statistics* statistics_;
  ViewHeader header_;
  std::optional<ViewMoves> moves_;
  Labels filter_of_cell_;
};

}  // namespace

CodedView decode_view(ByteSpan data, const ImageFormat& format, ToolFlags tools, const ViewReferences& references,
                      ThreadPool& pool, Statistics* statistics) {
  const CodedPicture* parent = references.parent != nullptr ? &references.parent->picture : nullptr;
  auto [layout, parts] = open_parts(data, format, tools, parent);
  PictureCoder picture(format, tools, parent, layout, pool);
  CodedView view;
  std::optional<PredictionReader> predictor;
  Picture prediction(format.channels());
  if (references.parent != nullptr) {
    predictor.emplace(parts[0], picture.first_model(), format, tools, references, statistics, view);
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
