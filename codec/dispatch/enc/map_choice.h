// Which codes should stand for a unit's samples.
#pragma once

#include "dispatch/enc/sample_survey.h"

namespace gfc {

// The bound that the settings ask for, in the samples' units or in their float steps. Nothing for lossy coding.
std::optional<double> asked_bound(const EncodeJob& job);

struct MapChoice {
  SampleMap map;
  int max_error = 0;     // In codes, if there is a bound.
  double qp_change = 0;  // So that a QP means the same on any curve.
};

// Keeps all samples of up to 16 bits, with no need to look at them.
MapChoice exact_map_of(gfc_sample_type type);
// Nothing if the codes are too few for the bound. Lossy coding always finds a map.
std::optional<MapChoice> choose_map(const EncodeJob& job, const SampleSurvey& survey);

// The nearest code to a reading, which may lie outside the codes.
double code_of(const CodeScale& scale, double value);

}  // namespace gfc
