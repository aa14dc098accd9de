// A trained dictionary ends above its floor of quality. These spend some of that surplus on a form that zlib packs
// better.
#pragma once

#include "modes/vq/enc/training.h"
#include "modes/vq/index_model.h"
#include "modes/vq/silhouette.h"

namespace gfc::vq {

// Rounds the samples of the entries to multiples of a step. That pays where an entry has few blocks.
void coarsen_entries(Quantised& quantised, const TrainingTask& task);

// What each view may lose, so that the floor holds for the dictionary and for every view that meets it. `starts` has
// the first block of each view, and the end of the last.
std::vector<Distortion> spare_of_views(const Quantised& quantised, std::span<const size_t> starts,
                                       const TrainingTask& task);

// Gives blocks of the view that begins at `start` an entry that is almost as near and takes fewer bits to name.
void cheapen_indices(Quantised& quantised, size_t start, const Silhouette& silhouette, SuccessorTable successors,
                     Distortion spare, const ImageFormat& format);

}  // namespace gfc::vq
