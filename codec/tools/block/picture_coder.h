// What the encoder and the decoder of a picture do alike. A view of a light field is a picture that
// also has a prediction, and a parent from which it takes its starting state.
#pragma once

#include <vector>

#include "entropy/bins.h"
#include "tools/block/block.h"
#include "tools/block/colour.h"
#include "tools/block/loop_filter.h"
#include "tools/block/luma_blur.h"

namespace gfc {

// All that later views may take from a picture.
struct CodedPicture {
  Picture planes;
  int part_side = kPartSuperblocks;
  std::vector<Model> models;  // Of each stream, as they ended.
  std::vector<PlaneHeader> headers;
  Plane<Cell> luma_cells;
};

// Parts have at most `part_side` superblocks along a side. A picture with a parent has the parent's.
constexpr int kLeastPartSide = kPartSuperblocks / 4;
constexpr int most_part_side(ToolFlags tools) {
  return tools.has(Tool::kScreen) ? kScreenPartSuperblocks : kPartSuperblocks;
}
bool sends_part_side(const ImageFormat& format, const CodedPicture* parent);
int64_t part_count(const ImageFormat& format, int part_side);

// The rows of superblocks in a part take turns among its lanes. Each lane has a range coder and a model, which make a
// stream. Only a learned picture has more than one lane in a part.
struct PartLayout {
  int side;
  int lanes = 1;
};
constexpr bool sends_lanes(const ImageFormat& format, ToolFlags tools, const CodedPicture* parent) {
  return parent == nullptr && tools.has(Tool::kLearned) && !tools.has(Tool::kScreen) && format.height > kSuperblock;
}
inline int64_t stream_count(const ImageFormat& format, PartLayout layout) {
  return part_count(format, layout.side) * layout.lanes;
}

// Steps through the planes of one picture: begin_plane, then its parts, deblock_plane, perhaps diffuse_plane, and
// end_plane.
class PictureCoder {
 public:
  PictureCoder(const ImageFormat& format, ToolFlags tools, const CodedPicture* parent, PartLayout layout,
               ThreadPool& pool);

  // Both stay null for a picture, and must otherwise last until finish().
  void set_prediction(const Picture* prediction, const SharedGraphs* shared_graphs);

  bool has_prediction() const { return prediction_ != nullptr; }
  bool is_learned() const { return tools_.has(Tool::kLearned) && parent_ == nullptr; }
  bool is_at_chroma() const { return format_.is_chroma(channel()); }
  bool sends_luma_blur() const { return is_learned() && channel() == 1 && format_.is_chroma(1); }
  // The finished luma at the size of the chroma.
  const SamplePlane& luma_guide();

  // Headers, filters and the syntax of a view are coded in the first part.
  Model& first_model() { return result_.models[0]; }

  template <class Coder>
  PlaneState& begin_plane(Coder& coder, PlaneHeader header, int luma_blur = 0) {
    const PlaneHeader wanted = header;
    code_plane_header(coder, header);
    if (tools_.has(Tool::kFineSteps)) header.band_scales = code_band_scales(coder, wanted.band_scales);
    header.predicted_signs = is_learned() && !header.flat && coder.even_bin(wanted.predicted_signs);
    if (sends_luma_blur()) luma_blur_ = code_bits(coder, luma_blur, kLumaBlurBits);
    return start_plane(header);
  }

  // Codes the streams in parallel. open_stream(index, part) gives what codes each of that stream's superblocks.
  using SuperblockCoder = std::function<void(const Part& part, const Rect& superblock)>;
  void code_streams(const std::function<SuperblockCoder(int index, const Rect& part)>& open_stream);
  void deblock_plane();
  // What diffusion would add to the deblocked plane, at a strength of 8.
  SamplePlane diffusion() const;
  void diffuse_plane(const SamplePlane& changes, int strength);
  void end_plane(const LoopFilter& filter);
  CodedPicture finish();

 private:
  int channel() const { return static_cast<int>(result_.planes.size()); }
  PlaneHeader expected_header() const;
  PlaneState& start_plane(const PlaneHeader& header);

  template <class Coder>
  BandScales code_band_scales(Coder& coder, BandScales scales) const {
    if (parent_ != nullptr) return parent_->headers[channel()].band_scales;
    for (int& scale : scales) scale = 1 + code_bits(coder, scale - 1, 8);
    return scales;
  }

  template <class Coder>
  void code_plane_header(Coder& coder, PlaneHeader& header) {
    Model& m = first_model();
    const PlaneHeader expected = expected_header();
    header.flat = coder.bin(header.flat, m.plane_flat);
    if (header.flat) {
      const int value = code_bits(coder, header.flat_value + kSampleLimit, bit_length(2 * kSampleLimit));
      header = expected;
      header.flat = true;
      header.flat_value = in_range("flat_value", value, 0, 2 * kSampleLimit) - kSampleLimit;
      return;
    }
    const int change = code_signed(coder, "step_code", header.step_code - expected.step_code, kMaxStepCode,
                                   m.plane_step[channel() > 0 ? 1 : 0]);
    header.step_code = in_range("step_code", expected.step_code + change, 0, kMaxStepCode);
    header.step_offsets = coder.bin(header.step_offsets, m.plane_step_offsets);
    if (!coder.bin(header.smooth_intra != expected.smooth_intra ||
                       header.predicted_graphs != expected.predicted_graphs || header.deblock != expected.deblock,
                   m.plane_tools_change)) {
      header.smooth_intra = expected.smooth_intra;
      header.predicted_graphs = expected.predicted_graphs;
      header.deblock = expected.deblock;
      return;
    }
    header.smooth_intra = coder.even_bin(header.smooth_intra);
    header.predicted_graphs = coder.even_bin(header.predicted_graphs);
    header.deblock = coder.even_bin(header.deblock);
  }

  const ImageFormat& format_;
  ToolFlags tools_;
  const CodedPicture* parent_;
  int lanes_;
  ThreadPool& pool_;
  const Picture* prediction_ = nullptr;
  const SharedGraphs* shared_graphs_ = nullptr;
  CodedPicture result_;
  PlaneState plane_;
  Plane<Cell> first_chroma_cells_;
  Plane<Mark> earlier_marks_;
  SamplePlane small_luma_;
  int luma_blur_ = 0;
  SamplePlane blurred_luma_;
  SamplePlane small_luma_prediction_;
};

}  // namespace gfc
