#include "tools/exact/enc/exact_encoder.h"

#include "tools/exact/enc/disparity_search.h"
#include "tools/exact/enc/tool_choice.h"
#include "tools/exact/part_coder.h"

namespace gfc {
namespace {

Bytes encode_with(const exact::ViewHeader& header, const Image& source, std::span<const ExactReference> references,
                  ThreadPool& pool, Image& reconstruction) {
  reconstruction = source.clone();
  const std::vector<Rect> parts = exact::parts_of(source.format, header);
  std::vector<Bytes> part_data(parts.size());
  pool.parallel_for(static_cast<int>(parts.size()), [&](int i) {
    exact::PartMoves moves(parts[i], references);
    for (auto& [along, map] : moves.axes) {
      if (!along.empty()) map = exact::search_disparities(source, parts[i], along);
    }
    exact::BitCoder coder;
    exact::code_part(coder, header, parts[i], references, moves, reconstruction);
    part_data[i] = coder.finish();
  });

  FieldWriter writer;
  exact::write_view_header(writer, source.format, header);
  for (size_t i = 0; i + 1 < part_data.size(); ++i) writer.sized(part_data[i]);
  writer.raw(part_data.back());
  return writer.finish();
}

Bytes encode_best(const Image& source, std::span<const ExactReference> references, const ExactSettings& settings,
                  ThreadPool& pool, Image& reconstruction) {
  Bytes best;
  Image best_decoded;
  const bool is_one_of_many = !references.empty() && references.back().frames == 0;
  for (const exact::ViewHeader& header : exact::headers_to_try(source, settings, is_one_of_many)) {
    Image decoded;
    Bytes bytes = encode_with(header, source, references, pool, decoded);
    if (best.empty() || bytes.size() < best.size()) {
      best = std::move(bytes);
      best_decoded = std::move(decoded);
    }
  }
  reconstruction = std::move(best_decoded);
  return best;
}

// A window in the middle, large enough for the models to settle.
Image sample_of(const Image& image) {
  ImageFormat format = image.format;
  format.width = std::min(format.width, 192);
  format.height = std::min(format.height, 96);
  const int left = (image.format.width - format.width) / 4 * 2;
  const int top = (image.format.height - format.height) / 4 * 2;
  Image sample(format);
  for (int c = 0; c < format.channels(); ++c) {
    copy_block(image.channels[c].at(left >> format.shift_x(c), top >> format.shift_y(c)), sample.channels[c].at(0, 0),
               format.channel_width(c), format.channel_height(c));
  }
  return sample;
}

// Other frames only mislead the coder where a sensor's noise is new in each.
bool time_pays(const Image& source, std::span<const ExactReference> references, const ExactSettings& settings,
               ThreadPool& pool) {
  constexpr double kMostShare = 0.97;
  std::vector<Image> images;
  images.reserve(references.size());
  std::vector<ExactReference> all(references.begin(), references.end());
  for (ExactReference& reference : all) reference.image = &images.emplace_back(sample_of(*reference.image));
  const Image sample = sample_of(source);
  const auto size_with = [&](bool uses_time) {
    FieldWriter unused;
    Image decoded;
    return static_cast<double>(
        encode_best(sample, time_fields(unused, all, uses_time), settings, pool, decoded).size());
  };
  return size_with(true) < kMostShare * size_with(false);
}

}  // namespace

Bytes encode_exact_view(const Image& source, std::span<const ExactReference> references, const ExactSettings& settings,
                        ThreadPool& pool, Image& reconstruction) {
  const bool uses_time =
      !references.empty() && references[0].frames != 0 && time_pays(source, references, settings, pool);
  FieldWriter fields;
  references = time_fields(fields, references, uses_time);
  fields.raw(encode_best(source, references, settings, pool, reconstruction));
  return fields.finish();
}

}  // namespace gfc
