#include "base/thread_pool.h"

#include <algorithm>
#include <atomic>
#include <exception>
#include <memory>
#include <system_error>

namespace gfc {
namespace {

// Shared, because a helper task may leave the queue after its loop has ended.
struct Loop {
  Loop(int loop_count, const std::function<void(int)>& loop_body) : count(loop_count), body(loop_body), errors(count) {}

  void run() {
    for (int i = next++; i < count; i = next++) {
      try {
        body(i);
      } catch (...) {
        errors[i] = std::current_exception();
      }
      ++finished;
      finished.notify_all();
    }
  }

  int count;
  const std::function<void(int)>& body;
  std::vector<std::exception_ptr> errors;
  std::atomic<int> next = 0;
  std::atomic<int> finished = 0;
};

}  // namespace

ThreadPool::ThreadPool(int threads)
    : threads_(threads > 0 ? threads : std::max(1, static_cast<int>(std::thread::hardware_concurrency()))) {}

ThreadPool::~ThreadPool() {
  {
    const std::lock_guard lock(mutex_);
    stopping_ = true;
  }
  changed_.notify_all();
  for (std::thread& worker : workers_) worker.join();
}

void ThreadPool::parallel_for(int count, const std::function<void(int)>& body) {
  if (threads_ == 1 || count <= 1) {
    for (int i = 0; i < count; ++i) body(i);
    return;
  }
  const auto loop = std::make_shared<Loop>(count, body);
  try {
    for (int i = 1; i < std::min(count, threads_); ++i) submit([loop] { loop->run(); });
  } catch (const std::bad_alloc&) {
    // This thread does the work of the helpers that could not be queued.
  }
  loop->run();
  for (int finished = loop->finished; finished < count; finished = loop->finished) loop->finished.wait(finished);
  for (const std::exception_ptr& error : std::vector(std::move(loop->errors))) {
    if (error) std::rethrow_exception(error);
  }
}

void ThreadPool::submit(std::function<void()> task) {
  const std::lock_guard lock(mutex_);
  if (static_cast<int>(workers_.size()) + 1 < threads_) {
    try {
      workers_.emplace_back([this] { help_until([this] { return stopping_; }); });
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
