#include "replay.h"

#include <filesystem>
#include <fstream>
#include <set>

#include "../load_image.h"
#include "dispatch/modes.h"
#include "tools/block/diffusion.h"
#include "tools/block/enc/colour_analysis.h"
#include "tools/block/picture_decoder.h"
#include "tools/block/superblock.h"

namespace gfc {
namespace {

class Witness {
 public:
  Witness(const Part& part, const Replay& replay, SamplePlane& predictions)
      : part_(part), replay_(replay), predictions_(predictions) {}

  static Split next_split(const Node& /*node*/) { return Split::kNone; }

  Block next_block(const Site& site, BlockMatrix& levels) {
    site_ = &site;
    levels_ = &levels;
    return {};
  }

  static void levels_start() {}

  void block_done(const Rect& rect, const Block& block) {
    BlockPredictor predictor(part_, rect);
    BlockSamples storage;
    const ConstSamples prediction = predictor.predict(block.predictor, storage);
    copy_block(prediction, predictions_.at(rect.x, rect.y), rect.width, rect.height);
    if (!replay_.on_block) return;
    replay_.on_block({part_, *site_, block, prediction, predictor.offer_paths(block.predictor, prediction), *levels_});
  }

 private:
  const Part& part_;
  const Replay& replay_;
  SamplePlane& predictions_;
  const Site* site_ = nullptr;
  const BlockMatrix* levels_ = nullptr;
};

void replay_stream(std::filesystem::path path, const Replay& replay) {
  std::ifstream file(path, std::ios::binary);
  const Bytes bytes{std::istreambuf_iterator(file), {}};
  Source source(reader_of(bytes));
  const Unit unit(read_unit_head(source, 0, bytes.size()), {});
  const ToolFlags tools = unit.header.tools;
  if (tools.has(Tool::kScreen)) return;
  const Bytes segment = unit.read_segment(source, 0);
  const Image image = load_image(path.replace_extension(".ppm"));
  ThreadPool pool(1);
  OpenParts parts = open_parts(segment, image.format, tools, nullptr);
  PictureCoder picture(image.format, tools, nullptr, parts.side, pool);
  for (const SamplePlane& original : to_picture(image, choose_chroma_axis(image))) {
    const PlaneState& plane = picture.begin_plane(parts.readers[0], {});
    LoopFilter filter;
    int strength = 0;
    SamplePlane predictions(original.width(), original.height(), kMargin);
    if (!plane.header.flat) {
      picture.for_each_part([&](int i, const Part& part) {
        Witness witness(part, replay, predictions);
        for_each_superblock(part.rect,
                            [&](const Rect& superblock) { code_node(parts.readers[i], witness, part, {superblock}); });
      });
      if (plane.is_learned) strength = code_bits(parts.readers[0], 0, kDiffusionStrengthBits);
      code_loop_filter(parts.readers[0], picture.first_model(), plane, filter);
    }
    picture.deblock_plane();
    if (replay.on_plane && !plane.header.flat) replay.on_plane(plane, original, predictions);
    if (strength > 0) picture.diffuse_plane(picture.diffusion(), strength);
    picture.end_plane(filter);
  }
}

}  // namespace

void replay_folder(const std::string& folder, const Replay& replay) {
  std::set<std::filesystem::path> paths;
  for (const auto& entry : std::filesystem::directory_iterator(folder)) {
    if (entry.path().extension() == ".gfc") paths.insert(entry.path());
  }
  if (paths.empty()) throw std::runtime_error(folder + ": it holds no stream");
  for (const std::filesystem::path& path : paths) replay_stream(path, replay);
}

}  // namespace gfc
