#pragma once

#include <functional>

#include "entropy/enc/bin_writer.h"
#include "tools/block/enc/search_settings.h"
#include "tools/block/picture_coder.h"

namespace gfc {

// The squared error, in samples, that one bit is worth at a --qp.
double lambda_of(double qp);

constexpr BandScales kEvenBandScales{kUnitBandScale, kUnitBandScale, kUnitBandScale,
                                     kUnitBandScale, kUnitBandScale, kUnitBandScale};

struct PlaneGoal {
  double lambda;
  // How much more each superblock's errors count than lambda says; empty if they all count alike.
  Plane<float> importance;
  // Likewise for each cell, by how well the eye sees them there.
  Plane<float> sensitivity{};
  BandScales band_scales = kEvenBandScales;  // Only with Tool::kFineSteps.
};

// Encodes the next plane. `on_superblock` is called from any thread, and may throw to stop the work.
void encode_plane(PictureCoder& picture, std::vector<BinWriter>& parts, const SamplePlane& source,
                  const PlaneGoal& goal, const SearchSettings& settings, const std::function<void()>& on_superblock,
                  ThreadPool& pool);

PartLayout choose_layout(const ImageFormat& format, ToolFlags tools, const CodedPicture* parent,
                         const SearchSettings& settings);

// See open_parts.
Bytes join_parts(const ImageFormat& format, ToolFlags tools, const CodedPicture* parent, PartLayout layout,
                 std::vector<BinWriter>& parts);

}  // namespace gfc
