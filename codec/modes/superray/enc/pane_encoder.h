#pragma once

#include "modes/superray/block.h"
#include "tools/block/colour.h"
#include "tools/block/enc/search_settings.h"
#include "tools/views/enc/scene_analysis.h"

namespace gfc::superray {

struct PaneTask {
  const Pane& pane;
  PaneFormat format;
  DisparityRange range;
  double qp;
  double chroma_gain;
  int run_width;
  const SearchSettings& search;
  BasisCache& bases;
  ThreadPool& pool;
  // Called from any thread with a count of samples that are done. It may throw to stop the work.
  std::function<void(int)> advance;
};

// What is found out about a layer once, and serves at every --qp.
struct LayerAnalysis {
  SuperRays rays;
  // For each bundle of each super-ray, whether it promises to be a joint block, so that the reference image takes its
  // samples. The last word is that of the coder's real costs. Empty in the separable mode.
  std::vector<std::vector<bool>> joint;
};

std::vector<LayerAnalysis> analyse_pane(const PaneTask& task, ByPlace<Picture>& views);

struct EncodedPane {
  Bytes data;
  int64_t graph_work;
};

// Leaves in `views` what a decoder makes of the data.
EncodedPane encode_pane(const PaneTask& task, std::vector<LayerAnalysis>& analysis, ByPlace<Picture>& views);

}  // namespace gfc::superray
