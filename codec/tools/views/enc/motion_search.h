// Chooses the vectors of views with cameras.
#pragma once

#include "tools/views/enc/view_encoder.h"
#include "tools/views/flow.h"
#include "tools/views/motion.h"

namespace gfc {

// `vectors` receives what code_motion will return for the script.
MotionScript search_motion(const ViewTask& task, const Labels& disparities, Model& model, std::vector<Labels>& vectors);

// What align_dependants does on the grid. `lambda` is the dependants'.
void align_along_flows(ViewTask& task, std::span<const DisparityRun> runs, double lambda, ThreadPool& pool);

}  // namespace gfc
