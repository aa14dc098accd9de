// Chooses the vectors of views with cameras, or with references in time.
#pragma once

#include "tools/views/enc/view_encoder.h"
#include "tools/views/flow.h"
#include "tools/views/motion.h"

namespace gfc {

// `vectors` receives what code_motion will return for the script.
MotionScript search_motion_in_frame(const ViewTask& task, const Labels& disparities, Model& model,
                                    std::vector<Labels>& vectors);
MotionScript search_motion_in_time(const ViewTask& task, const VectorSource& inherit, Model& model,
                                   std::vector<Labels>& vectors);

// Each cell's squared error, if the nearest references in time predict it.
Plane<float> errors_in_time(const ViewTask& task, std::span<const Labels> vectors);

// What align_dependants does on the grid. `lambda` is the dependants'.
void align_along_flows(ViewTask& task, std::span<const DisparityRun> runs, double lambda, ThreadPool& pool);

}  // namespace gfc
