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

}  // namespace

Bytes encode_exact_view(const Image& source, std::span<const ExactReference> references, const ExactSettings& settings,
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

}  // namespace gfc
