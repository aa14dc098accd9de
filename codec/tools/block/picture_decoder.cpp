#include "tools/block/picture_decoder.h"

#include "tools/block/diffusion.h"
#include "tools/block/superblock.h"

namespace gfc {
namespace {

// The script of a reader, which has no choices to give, and counts those that it hears of.
class Tally {
 public:
  Tally(const BinReader& reader, bool chroma, Statistics* statistics)
      : meter_(reader, statistics), chroma_(chroma), statistics_(statistics) {}

  static Split next_split(const Node& /*node*/) { return Split::kNone; }
  static Block next_block(const Site& /*site*/, BlockMatrix& /*levels*/) { return {}; }
  void levels_start() { meter_.credit(chroma_ ? "chroma blocks" : "luma blocks"); }

  void block_done(const Rect& rect, const Block& block) {
    if (statistics_ == nullptr) return;
    if (block.coded) meter_.credit(chroma_ ? "chroma levels" : "luma levels");
    if (block.predictor.mark.is_ramp()) meter_.credit("ramps");
    levels_start();
    const auto count = [&](const std::string& name, double share = 1) { (*statistics_)[name] += share * rect.area(); };
    static constexpr const char* kFamilies[] = {"angular", "planar", "dc", "from other views"};
    static constexpr const char* kGuidances[] = {"none", "fitted gains", "sent gains"};
    static constexpr const char* kLoops[] = {"none", "at start", "at end", "unit, at start"};
    static constexpr const char* kWeightings[] = {"uniform", "predicted", "shared"};
    count("longer side/" + std::to_string(std::max(rect.width, rect.height)));
    const Mark& mark = block.predictor.mark;
    const char* family = kFamilies[mode_family(block.predictor.mode)];
    if (mark.tool != ScreenTool::kNone) family = mark.is_ramp() ? "ramp" : "copy";
    count(std::string("prediction/") + family);
    if (chroma_) count(std::string("chroma guidance/") + kGuidances[static_cast<int>(block.predictor.guidance)]);
    count(block.coded ? "residual/coded" : "residual/none");
    if (!block.coded) return;
    for (const AxisGraph& axis : block.graph) {
      count(std::string("graph self-loop/") + kLoops[static_cast<int>(axis.loop)], 0.5);
      count(std::string("graph weights/") + kWeightings[static_cast<int>(axis.weighting)], 0.5);
    }
  }

 private:
  ByteMeter meter_;
  bool chroma_;
  Statistics* statistics_;
};

PictureCoder::SuperblockCoder stream_decoder(BinReader& reader, bool chroma, Statistics* statistics) {
  return [&reader, tally = Tally(reader, chroma, statistics), step_offset = 0](const Part& part,
                                                                               const Rect& superblock) mutable {
    code_step(reader, part, superblock, step_offset);
    code_node(reader, tally, part, {superblock});
  };
}

}  // namespace

OpenParts open_parts(ByteSpan data, const ImageFormat& format, ToolFlags tools, const CodedPicture* parent) {
  FieldReader fields(data);
  PartLayout layout{parent != nullptr ? parent->part_side : kPartSuperblocks};
  if (sends_part_side(format, parent)) fields.number("part_side", layout.side, kLeastPartSide, most_part_side(tools));
  if (sends_lanes(format, tools, parent)) fields.number("lanes", layout.lanes, 1, kMaxLanes);
  std::vector<uint64_t> sizes;  // It grows with the data, not with what the header claims.
  while (std::ssize(sizes) + 1 < stream_count(format, layout))
    fields.number("part_size", sizes.emplace_back(), 0, data.size());
  std::vector<BinReader> parts;
  parts.reserve(sizes.size() + 1);
  for (const uint64_t size : sizes) parts.emplace_back(fields.take("part", size));
  parts.emplace_back(fields.rest());
  return {layout, std::move(parts)};
}

void decode_plane(PictureCoder& picture, std::vector<BinReader>& parts, Statistics* statistics) {
  ByteMeter header_meter(parts[0], statistics);
  const PlaneState& plane = picture.begin_plane(parts[0], {});
  header_meter.credit("plane headers");
  LoopFilter filter;
  int strength = 0;
  if (!plane.header.flat) {
    std::vector<Statistics> tallies(statistics != nullptr ? parts.size() : 0);
    picture.code_streams([&](int i, const Rect& /*part*/) {
      return stream_decoder(parts[i], plane.is_chroma() != 0, tallies.empty() ? nullptr : &tallies[i]);
    });
    for (const Statistics& tally : tallies) merge(*statistics, tally);
    ByteMeter filter_meter(parts[0], statistics);
    if (plane.is_learned) strength = code_bits(parts[0], 0, kDiffusionStrengthBits);
    code_loop_filter(parts[0], picture.first_model(), plane, filter);
    filter_meter.credit("loop filters");
    if (plane.is_learned && statistics != nullptr)
      (*statistics)[strength > 0 ? "diffusion/on" : "diffusion/off"] +=
          static_cast<double>(plane.samples.width()) * plane.samples.height();
  }
  picture.deblock_plane();
  if (strength > 0) picture.diffuse_plane(picture.diffusion(), strength);
  picture.end_plane(filter);
}

}  // namespace gfc
