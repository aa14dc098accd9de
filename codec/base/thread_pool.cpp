#include "base/thread_pool.h"

#include <algorithm>
#include <exception>
#include <memory>
#include <system_error>

#include "base/error.h"
#include "base/scratch.h"

namespace gfc {
namespace {

Error cancellation() { return {GFC_ERROR_CANCELLED, "the work was cancelled"}; }

// Shared, because a helper task may leave the queue after its loop has ended.
struct Loop {
  Loop(int loop_count, const std::function<void(int)>& loop_body) : count(loop_count), body(loop_body), errors(count) {}

  // An index that is taken always runs, even after cancelling, since a later one may wait for it.
  void run(const std::atomic<bool>* cancelled) {
    while (cancelled == nullptr || !*cancelled) {
      const int i = next++;
      if (i >= count) return;
      try {
        body(i);
      } catch (...) {
        errors[i] = std::current_exception();
      }
      ++finished;
      finished.notify_all();
    }
  }

  // Hands out no more indices, and waits for those that are out. Returns whether that was all of them.
  bool close() {
    const int taken = std::min(next.exchange(count), count);
    for (int seen = finished; seen < taken; seen = finished) finished.wait(seen);
    return taken == count;
  }

  int count;
  const std::function<void(int)>& body;
  std::vector<std::exception_ptr> errors;
  std::atomic<int> next = 0;
  std::atomic<int> finished = 0;
};

}  // namespace

ThreadPool::ThreadPool(int threads, const std::atomic<bool>* cancelled, BufferPool* buffers)
    : threads_(threads > 0 ? threads : std::max(1, static_cast<int>(std::thread::hardware_concurrency()))),
      cancelled_(cancelled),
      buffers_(buffers) {}

ThreadPool::~ThreadPool() {
  stop_helpers();
  for (std::thread& worker : workers_) worker.join();
}

void ThreadPool::stop_helpers() {
  const std::lock_guard lock(mutex_);
  stopping_ = true;
  changed_.notify_all();
}

void ThreadPool::throw_if_cancelled() const {
  if (cancelled_ != nullptr && *cancelled_) throw cancellation();
}

void ThreadPool::borrow_threads(const HostLoop& host, const std::function<void()>& work) {
  borrows_ = true;
  std::atomic<bool> has_leader = false;
  std::exception_ptr error;
  host(threads_, [&] {
    ScratchSpace scratch;
    if (has_leader.exchange(true)) return help_until([this] { return stopping_; });
    try {
      work();
    } catch (...) {
      error = std::current_exception();
    }
    stop_helpers();
  });
  if (!has_leader) throw Error(GFC_ERROR_CALLBACK, "the parallel-for callback ran no task");
  if (error) std::rethrow_exception(error);
}

void ThreadPool::parallel_for(int count, const std::function<void(int)>& body) {
  if (threads_ == 1 || count <= 1) {
    for (int i = 0; i < count; ++i) {
      throw_if_cancelled();
      body(i);
    }
    return;
  }
  const auto loop = std::make_shared<Loop>(count, body);
  try {
    for (int i = 1; i < std::min(count, threads_); ++i) submit([this, loop] { loop->run(cancelled_); });
  } catch (const std::bad_alloc&) {
    // This thread does the work of the helpers that could not be queued.
  }
  loop->run(cancelled_);
  const bool is_whole = loop->close();
  for (const std::exception_ptr& error : std::vector(std::move(loop->errors))) {
    if (error) std::rethrow_exception(error);
  }
  if (!is_whole) throw cancellation();
}

void ThreadPool::submit(std::function<void()> task) {
  const std::lock_guard lock(mutex_);
  if (!borrows_ && static_cast<int>(workers_.size()) + 1 < threads_) {
    try {
      workers_.emplace_back([this] {
        ScratchSpace scratch;
        help_until([this] { return stopping_; });
      });
    } catch (const std::system_error&) {
      // The system has no more threads to give; those that exist do the work.
    }
  }
  queue_.push_back(std::move(task));
  changed_.notify_all();
}

void ThreadPool::help_until(const std::function<bool()>& done) {
  std::unique_lock lock(mutex_);
  while (!done()) {
    if (queue_.empty()) {
      changed_.wait(lock);
    } else {
      run_front(lock);
    }
  }
}

void ThreadPool::run_front(std::unique_lock<std::mutex>& lock) {
  std::function<void()> task = std::move(queue_.front());
  queue_.pop_front();
  lock.unlock();
  task();
  task = nullptr;
  lock.lock();
  changed_.notify_all();
}

}  // namespace gfc
