#include "unit/segment_decoder.h"

#include "tools/exact/view_report.h"
#include "tools/views/view_decoder.h"

namespace gfc {

SegmentDecoder::SegmentDecoder(const UnitHeader& header, ThreadPool& pool)
    : header_(header),
      pool_(pool),
      predicted_(header.plan.size()),
      exact_(header.plan.size()),
      attached_(header.plan.size()),
      quantised_(header.plan.size()) {
  if (header.has_panes()) panes_.emplace(header.description.grid, header.plan, header.pane_format());
}

void SegmentDecoder::decode(int index, ByteSpan segment, Statistics* statistics) {
  const Description& description = header_.description;
  const auto decode_exactly = [&](const std::string& name, ByteSpan bytes, const ImageFormat& format,
                                  std::vector<Image>& views) {
    views[index] = decode_exact_view(bytes, format, header_.exact_references_of(index, views), pool_);
    if (statistics != nullptr) report_exact_view(name, bytes, format, *statistics);
  };
  FieldReader fields(segment);
  if (description.depth.kind == GFC_DEPTH_ATTACHED)
    decode_exactly("attached depth", fields.take_sized("attached_depth"), description.attached_format(), attached_);
  if (panes_) return panes_->decode(index, fields.rest(), predicted_, pool_, statistics);
  if (header_.mode == Mode::kExact) {
    decode_exactly("samples", fields.rest(), description.format, exact_);
    return;
  }
  if (header_.mode == Mode::kVq) {
    const auto& [position, references] = header_.plan[index];
    quantised_[index] =
        vq::read_view(fields.rest(), description.format, header_.backgrounds[description.grid.slab_of(position)],
                      references.empty() ? nullptr : &quantised_[references[0]], statistics);
    return;
  }
  if (header_.mode == Mode::kMasked)
    decode_exactly("holes", fields.take_sized("hole_mask"), mask_format(description.format), exact_);
  predicted_[index] = decode_view(fields.rest(), header_.predicted_format(), header_.references_of(index, predicted_),
                                  pool_, statistics);
}

Image SegmentDecoder::image(int index) const {
  Image result = header_.mode == Mode::kExact ? exact_[index].clone()
                 : header_.mode == Mode::kVq  ? vq::unpack(packed(index), header_.description.format)
                                              : to_image(predicted_[index].picture.planes, header_.predicted_format(),
                                                         header_.chroma_axis, pool_);
  if (header_.mode == Mode::kMasked)
    result = join_depth(exact_[index], result, header_.depth_range, header_.description.format);
  for (const Plane<uint16_t>& depth : attached_[index].channels) result.channels.push_back(depth.clone());
  return result;
}

void SegmentDecoder::release(int index) {
  predicted_[index] = {};
  exact_[index] = {};
  attached_[index] = {};
  quantised_[index] = {};
}

}  // namespace gfc
