// The parts of a view's segment, in their order.
#pragma once

#include "vq/cluster.h"
#include "vq/index_model.h"
#include "vq/silhouette.h"

namespace gfc::vq {

void write_dictionary(std::span<const Vector> entries, const ImageFormat& format, FieldWriter& fields);

void write_silhouette(const Silhouette& silhouette, const ImageFormat& format, FieldWriter& fields);

// `indices` are those of the blocks that have object pixels. Returns the table as they leave it.
FollowerTable write_indices(std::span<const uint16_t> indices, const Silhouette& silhouette, FollowerTable followers,
                            FieldWriter& fields);

}  // namespace gfc::vq
