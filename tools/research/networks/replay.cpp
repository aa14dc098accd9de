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

struct NoScript {
  static Split next_split(const Node& /*node*/) { return Split::kNone; }
  static Block next_block(const Site& /*site*/, BlockMatrix& /*levels*/) { return {}; }
  static void levels_start() {}
  static void block_done(const Rect& /*rect*/, const Block& /*block*/) {}
};

void replay_stream(std::filesystem::path path, const Replay& replay) {
  std::ifstream file(path, std::ios::binary);
  const Bytes bytes{std::istreambuf_iterator(file), {}};
  Source source(reader_of(bytes));
  const Unit unit(read_unit_head(source, 0, bytes.size()), {});
  const ToolFlags tools = unit.header.tools;
  if (!tools.has(Tool::kLearned)) return;
  const Bytes segment = unit.read_segment(source, 0);
  const Image image = load_image(path.replace_extension(".ppm"));
  ThreadPool pool(1);
  OpenParts parts = open_parts(segment, image.format, tools, nullptr);
  PictureCoder picture(image.format, tools, nullptr, parts.layout, pool);
  for (const SamplePlane& original : to_picture(image, choose_chroma_axis(image))) {
    const PlaneState& plane = picture.begin_plane(parts.readers[0], {});
    LoopFilter filter;
    int strength = 0;
    if (!plane.header.flat) {
      picture.code_streams([&](int i, const Rect& /*part*/) {
        return [&reader = parts.readers[i]](const Part& part, const Rect& superblock) {
          NoScript script;
          code_node(reader, script, part, {superblock});
        };
      });
      strength = code_bits(parts.readers[0], 0, kDiffusionStrengthBits);
      code_loop_filter(parts.readers[0], picture.first_model(), plane, filter);
    }
    picture.deblock_plane();
    if (!plane.header.flat) replay(plane, original);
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
