// The loop over a unit's views, for encoders and decoders alike.
#pragma once

#include <exception>
#include <functional>

#include "base/thread_pool.h"
#include "unit/reference_store.h"
#include "unit/view_plan.h"

namespace gfc {

// What happens to each view, by its index in the plan.
struct ViewSteps {
  // On the calling thread, in order, a few views ahead of the work.
  std::function<void(int)> prepare;
  // Optional. On any thread, before the work, with no wait for the view's references.
  std::function<void(int)> analyse;
  // On any thread, once the work on the view's references is done.
  std::function<void(int)> work;
  // On the calling thread, in order. The error is that of the view's earlier steps, or of a reference's.
  std::function<void(int, const std::exception_ptr&)> deliver;
};

// How many views are between `prepare` and `deliver` at once.
constexpr int views_ahead(int threads) { return threads == 1 ? 1 : 4 * threads; }

// `indices` rise, and include those references of each that the store does not hold yet. Ends early if `deliver`
// throws. A view leaves the store once none that is still to be delivered refers to it.
void run_views(const ViewPlan& plan, const std::vector<int>& indices, const ViewSteps& steps, ReferenceStore& store,
               ThreadPool& pool);

}  // namespace gfc
