#include "modes/superray/pane_decoder.h"

#include "modes/superray/block_coder.h"
#include "modes/superray/strips.h"
#include "tools/views/view_decoder.h"

namespace gfc::superray {
namespace {

struct LayerStart {
  LayerHeader header;
  SuperRays rays;
  size_t map_size;
};

LayerStart read_layer_start(FieldReader& fields, const Layer& layer) {
  LayerHeader header;
  header.steps.resize(layer.channels.size());
  layer_fields(fields, header);
  SuperRays rays(layer.bounds, header.cell);
  rays.disparity_step = header.disparity_step;
  rays.fine_step = header.fine_step;
  const ByteSpan map = fields.take_sized("ray_map");
  CountingReader reader(map);
  code_labels(reader, rays);
  code_disparities(reader, rays);
  return {std::move(header), std::move(rays), map.size()};
}

void decode_block(CountingReader& reader, std::vector<PlaneModel>& models, const Block& block, const Ray& ray,
                  const LayerScope& scope) {
  BlockCoder coder(block, ray, scope);
  Values multiples(block);
  for (int plane = 0; plane < std::ssize(models); ++plane) {
    Gains gains{};
    coder.begin_plane(plane);
    coder.code(reader, models[plane], gains, multiples);
    coder.end_plane(gains, multiples);
  }
}

const char* basis_name(const Block& block, const Pane& pane) {
  if (block.is_joint) return "samples by basis/non-separable";
  return block.rows.size() == pane.views.size() ? "samples by basis/separable, all views"
                                                : "samples by basis/separable, some views";
}

// What the layers of a pane share.
struct PaneScope {
  void spend(const Block& block) {
    const int64_t spent = graph_work += block.graph_work();
    if (spent > format.graph_work) throw Error(GFC_ERROR_DAMAGED, "pane_graph_work is above the header's graph_work");
  }

  const PaneFormat& format;
  const Picture& reference;
  BasisCache& bases;
  ByPlace<Picture> views = {};
  std::atomic<int64_t> graph_work = 0;
};

void decode_layer(FieldReader& fields, const Layer& layer, PaneScope& pane, ThreadPool& pool, Statistics* statistics) {
  const LayerStart start = read_layer_start(fields, layer);
  std::vector<ByteSpan> strips(ceil_div(start.rays.rows, start.header.strip_rows));
  for (ByteSpan& strip : strips) strip = fields.take_sized("ray_strip");
  const std::vector<std::vector<Bundle>> bundles = cut_into_bundles(start.rays, layer);
  const LayerScope scope{layer, start.header, pane.reference, pane.views};
  std::vector<Statistics> tallies(strips.size());
  for_each_strip(start.rays, start.header, pool, [&](int strip, int first, int last) {
    CountingReader reader(strips[strip]);
    std::vector<PlaneModel> models = plane_models(layer.channels.size(), start.header);
    JointFlags flags(pane.format.allows_joint);
    for (int ray = first; ray < last; ++ray) {
      pool.throw_if_cancelled();
      for (const Bundle& bundle : bundles[ray]) {
        for_each_block(bundle, flags.code(reader, bundle, false), layer, pane.bases, [&](const Block& block) {
          pane.spend(block);
          decode_block(reader, models, block, start.rays.rays[ray], scope);
          if (statistics != nullptr)
            tallies[strip][basis_name(block, layer.pane)] += block.height() * block.width() * std::ssize(models);
        });
      }
    }
    tallies[strip]["bytes/super-ray coefficients"] = static_cast<double>(strips[strip].size());
  });
  if (statistics == nullptr) return;
  (*statistics)["bytes/super-ray map"] += static_cast<double>(start.map_size);
  for (const Statistics& tally : tallies) merge(*statistics, tally);
}

}  // namespace

void PaneDecoder::decode(int index, ByteSpan data, gfc::Layer<Picture> views, ThreadPool& pool,
                         Statistics* statistics) {
  FieldReader fields(data);
  if (const Pane& pane = panes_.of(index); index == pane.views[0].index) {
    const ImageFormat& format = format_.format;
    const ByteSpan image = fields.take_sized("reference_image");
    const CodedView reference = decode_view(image, format, format_.tools, {}, pool, nullptr);
    if (statistics != nullptr) (*statistics)["bytes/reference image"] += static_cast<double>(image.size());
    PaneScope scope{format_, reference.picture.planes, bases_};
    for (const Pane::View& view : pane.views) {
      for (int c = 0; c < format.channels(); ++c)
        scope.views[view.place].push_back(blank_plane(format, c, pool.buffers()));
    }
    for (const Layer& layer : layers_of(pane, format, format_.baselines))
      decode_layer(fields, layer, scope, pool, statistics);
    for (const Pane::View& view : pane.views) views[view.index] = std::move(scope.views[view.place]);
  }
  in_range("bytes_after_pane", fields.rest().size(), 0, 0);
}

Plane<int32_t> PaneDecoder::decode_labels(int index, ByteSpan data) const {
  const Pane& pane = panes_.of(index);
  const Layer layer = layers_of(pane, format_.format, format_.baselines)[0];
  FieldReader fields(data);
  fields.take_sized("reference_image");
  const int place = std::ranges::find(pane.views, index, &Pane::View::index)->place;
  return project(read_layer_start(fields, layer).rays, layer, place);
}

}  // namespace gfc::superray
