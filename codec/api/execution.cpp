#include "api/execution.h"

#include "api/handles.h"
#include "base/scratch.h"

namespace gfc {

void Execution::fit_threads(int64_t limit, const std::function<Footprint()>& footprint) {
  most_threads = limit > 0 ? threads_within(footprint(), limit, kMaxThreads) : kMaxThreads;
}

void Execution::run(const Work& work) {
  const auto trim = [](BufferPool* idle) { idle->trim(); };
  const std::unique_ptr<BufferPool, decltype(trim)> trim_at_end(&buffers, trim);
  ScratchSpace scratch;
  ThreadPool pool(std::min(ThreadPool(threads).threads(), most_threads), &cancelled, &buffers);
  const auto report = [&](double fraction) {
    if (progress != nullptr) check_callback(progress(progress_user, fraction), "progress");
    pool.throw_if_cancelled();
  };
  const auto host = [&](int count, std::function<void()> task) {
    const auto run_task = [](void* context, uint32_t) { (*static_cast<std::function<void()>*>(context))(); };
    parallel_for(parallel_for_user, run_task, &task, count);
  };
  try {
    pool.throw_if_cancelled();
    if (parallel_for == nullptr) return work(pool, report);
    pool.borrow_threads(host, [&] { work(pool, report); });
  } catch (const Error& error) {
    if (error.code() == GFC_ERROR_CANCELLED) cancelled = false;
    throw;
  }
}

}  // namespace gfc
