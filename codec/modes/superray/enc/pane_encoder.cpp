#include "modes/superray/enc/pane_encoder.h"

#include <cmath>

#include "base/quality.h"
#include "modes/superray/enc/block_encoder.h"
#include "modes/superray/enc/disparity_fit.h"
#include "modes/superray/enc/joint_choice.h"
#include "modes/superray/enc/slic.h"
#include "modes/superray/strips.h"
#include "tools/views/enc/view_encoder.h"

namespace gfc::superray {
namespace {

using Bundles = std::vector<std::vector<Bundle>>;

constexpr int kCell = 6;
constexpr double kCompactness = 300;   // In 8-bit levels for each cell of distance.
constexpr double kStripSamples = 3e6;  // Of one channel. Each strip must learn its models anew.
constexpr double kTrellisStep = 0.6;   // For the error of a plain quantiser's step of 1.
constexpr double kChromaStep = 2.45;   // The root of the luma's weight in the PSNR.
// The corrections make up for the reference image's error, so it can be coarser than the views.
constexpr double kReferenceQpOffset = 6;

// What the chroma's step is to the luma's.
double step_ratio(const PaneTask& task, int channel) {
  return task.format.format.is_chroma(channel) ? kChromaStep / task.chroma_gain : 1;
}

LayerHeader header_of(const PaneTask& task, const Layer& layer, const SuperRays& rays) {
  const double row_samples = 1.0 * layer.bounds.width * rays.cell * std::ssize(task.pane.views);
  const double strips = std::ceil(rays.rows * row_samples / kStripSamples);
  LayerHeader header{rays.cell,      rays.disparity_step,
                     rays.fine_step, static_cast<int>(std::ceil(rays.rows / strips)),
                     task.run_width, {}};
  for (const int channel : layer.channels) {
    const double step = kTrellisStep * kSampleUnit * step_of_qp(task.qp) * step_ratio(task, channel);
    header.steps.push_back(static_cast<int>(std::lround(16 * step)));
  }
  return header;
}

Picture reference_image(const PaneTask& task, const std::vector<Layer>& layers,
                        const std::vector<LayerAnalysis>& analysis, const std::vector<Bundles>& bundles,
                        const ByPlace<Picture>& views) {
  Picture image;
  for (const SamplePlane& plane : views[task.pane.reference_place()]) image.push_back(plane.clone());
  for (size_t i = 0; i < layers.size(); ++i) {
    const auto& [rays, joint] = analysis[i];
    task.pool.parallel_for(static_cast<int>(joint.size()), [&, &rays = rays, &joint = joint](int ray) {
      for (size_t b = 0; b < joint[ray].size(); ++b) {
        if (!joint[ray][b]) continue;
        const Block block = joint_block(bundles[i][ray][b], task.pane.reference_place(), task.bases);
        draw_samples(block, rays.rays[ray], layers[i], views, image);
      }
      task.advance(0);
    });
  }
  return image;
}

Bytes encode_reference(const PaneTask& task, Picture image, CodedView& coded) {
  const ImageFormat& format = task.format.format;
  const std::function<void()> check_progress = [&] { task.advance(0); };
  ViewTask view{format, task.format.tools, task.search, check_progress, std::move(image), {}};
  for (int c = 0; c < format.channels(); ++c)
    view.goals.push_back({lambda_of(task.qp + kReferenceQpOffset) * std::pow(step_ratio(task, c), 2), {}});
  return encode_view(view, task.pool, coded);
}

// Returns the graph work of its blocks.
int64_t encode_layer(const PaneTask& task, const LayerScope& scope, LayerAnalysis& analysis, const Bundles& bundles,
                     FieldWriter& fields) {
  SuperRays& rays = analysis.rays;
  layer_fields(fields, scope.header);
  CountingWriter map;
  code_labels(map, rays);
  code_disparities(map, rays);
  fields.sized(map.finish());
  std::vector<Bytes> strips(ceil_div(rays.rows, scope.header.strip_rows));
  std::atomic<int64_t> graph_work = 0;
  for_each_strip(rays, scope.header, task.pool, [&](int strip, int first, int last) {
    CountingWriter writer;
    BlockEncoder encoder(writer, scope);
    JointFlags flags(task.format.allows_joint);
    for (int ray = first; ray < last; ++ray) {
      task.pool.throw_if_cancelled();
      for (size_t b = 0; b < bundles[ray].size(); ++b) {
        const auto cost_as = [&](bool joint) {
          float cost = 0;
          for_each_block(bundles[ray][b], joint, scope.layer, task.bases,
                         [&](const Block& block) { cost += encoder.cost_of(block, rays.rays[ray]); });
          return cost;
        };
        const bool is_open = task.format.allows_joint && bundles[ray][b].size() > 1;
        const bool joint = flags.code(writer, bundles[ray][b], is_open && cost_as(true) < cost_as(false));
        for_each_block(bundles[ray][b], joint, scope.layer, task.bases, [&](const Block& block) {
          encoder.encode(block, rays.rays[ray]);
          graph_work += block.graph_work();
          task.advance(block.height() * block.width() * static_cast<int>(scope.layer.channels.size()));
        });
      }
    }
    strips[strip] = writer.finish();
  });
  for (const Bytes& strip : strips) fields.sized(strip);
  return graph_work;
}

}  // namespace

std::vector<LayerAnalysis> analyse_pane(const PaneTask& task, ByPlace<Picture>& views) {
  const Picture& reference = views[task.pane.reference_place()];
  std::vector<LayerAnalysis> analysis;
  for (const Layer& layer : layers_of(task.pane, task.format.format, task.format.baselines)) {
    SuperRays rays(layer.bounds, kCell);
    find_super_pixels(reference, layer, kCompactness * kSampleUnit, rays);
    const LayerHeader header = header_of(task, layer, rays);
    const LayerScope scope{layer, header, reference, views};
    if (task.pane.views.size() > 1) {
      match_disparities(views, layer, task.range, task.pool, rays);
      fit_projections(scope, task.bases, task.pool, rays);
    }
    std::vector<std::vector<bool>> joint;
    if (task.format.allows_joint) {
      const Bundles bundles = cut_into_bundles(rays, layer);
      joint.resize(bundles.size());
      task.pool.parallel_for(static_cast<int>(bundles.size()), [&](int ray) {
        for (const Bundle& bundle : bundles[ray])
          joint[ray].push_back(is_better_joint(bundle, rays.rays[ray], scope, task.bases));
        task.advance(0);
      });
    }
    analysis.push_back({std::move(rays), std::move(joint)});
  }
  return analysis;
}

EncodedPane encode_pane(const PaneTask& task, std::vector<LayerAnalysis>& analysis, ByPlace<Picture>& views) {
  const std::vector<Layer> layers = layers_of(task.pane, task.format.format, task.format.baselines);
  std::vector<Bundles> bundles(layers.size());
  for (size_t i = 0; i < layers.size(); ++i) bundles[i] = cut_into_bundles(analysis[i].rays, layers[i]);
  FieldWriter fields;
  CodedView reference;
  fields.sized(encode_reference(task, reference_image(task, layers, analysis, bundles, views), reference));
  int64_t graph_work = 0;
  for (size_t i = 0; i < layers.size(); ++i) {
    const LayerHeader header = header_of(task, layers[i], analysis[i].rays);
    graph_work +=
        encode_layer(task, {layers[i], header, reference.picture.planes, views}, analysis[i], bundles[i], fields);
  }
  return {fields.finish(), graph_work};
}

}  // namespace gfc::superray
