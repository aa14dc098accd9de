#pragma once

#include "base/buffer_pool.h"
#include "base/thread_pool.h"
#include "dispatch/memory.h"
#include "gfc/gfc.h"

namespace gfc {

constexpr int kMaxThreads = 1024;

// How a handle's long calls run: on which threads, who hears of their progress, and what stops them.
struct Execution {
  using Work = std::function<void(ThreadPool& pool, const std::function<void(double)>& report)>;

  // Makes later runs keep within the limit, unless that is 0.
  void fit_threads(int64_t limit, const std::function<Footprint()>& footprint);
  void run(const Work& work);

  int threads = 0;
  int most_threads = kMaxThreads;  // That memory allows.
  gfc_progress progress = nullptr;
  void* progress_user = nullptr;
  gfc_parallel_for parallel_for = nullptr;
  void* parallel_for_user = nullptr;
  std::atomic<bool> cancelled = false;
  BufferPool buffers;
};

static_assert(std::atomic<bool>::is_always_lock_free, "signal handlers may cancel");

}  // namespace gfc
