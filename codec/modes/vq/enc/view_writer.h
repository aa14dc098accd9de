// The parts of a view's segment, in their order.
#pragma once

#include "modes/vq/enc/cluster.h"
#include "modes/vq/index_model.h"
#include "modes/vq/silhouette.h"

namespace gfc::vq {

void write_dictionary(std::span<const Vector> entries, const ImageFormat& format, FieldWriter& fields);

void write_silhouette(const Silhouette& silhouette, const ImageFormat& format, FieldWriter& fields);

// `indices` are those of the blocks that have object pixels. Returns the table as they leave it.
SuccessorTable write_indices(std::span<const uint16_t> indices, const Silhouette& silhouette, SuccessorTable successors,
                             FieldWriter& fields);

}  // namespace gfc::vq
