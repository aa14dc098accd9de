#pragma once

#include <algorithm>
#include <atomic>
#include <deque>
#include <future>
#include <memory>
#include <system_error>
#include <thread>
#include <utility>

namespace gfcapps {

constexpr int kMaxThreads = 1024;

// 0 stands for one thread for each processor.
inline int thread_count(int threads) {
  return threads > 0 ? threads : static_cast<int>(std::max(1U, std::thread::hardware_concurrency()));
}

// Where the system has no thread to give, as when memory is short, the task runs when its result is asked for.
template <class Task>
auto start_in_background(Task task) {
  const auto call = [shared = std::make_shared<Task>(std::move(task))] { return (*shared)(); };
  try {
    return std::async(std::launch::async, call);
  } catch (const std::system_error&) {
    return std::async(std::launch::deferred, call);
  }
}

// Runs tasks beside the caller. Only a few wait or run at once, which bounds the memory that they hold.
class BackgroundTasks {
 public:
  // With one thread, tasks run in the caller.
  explicit BackgroundTasks(int threads) : limit_(thread_count(threads)) {}

  // May throw the exception of an earlier task.
  template <class Task>
  void run(Task task) {
    if (limit_ <= 1) {
      task();
      return;
    }
    wait_until(limit_ - 1);
    running_.push_back(start_in_background(std::move(task)));
  }

  void finish() { wait_until(0); }

 private:
  void wait_until(size_t left) {
    while (running_.size() > left) {
      std::future<void> oldest = std::move(running_.front());
      running_.pop_front();
      oldest.get();
    }
  }

  size_t limit_;
  std::deque<std::future<void>> running_;  // Destroying these futures waits for their tasks.
};

// Calls `body` with each index below `count`.
template <class Body>
void for_each_in_parallel(size_t count, int threads, const Body& body) {
  std::atomic<size_t> next = 0;
  const auto work = [&] {
    for (size_t index = next++; index < count; index = next++) body(index);
  };
  BackgroundTasks helpers(threads);
  for (size_t i = 1; i < std::min<size_t>(count, thread_count(threads)); ++i) helpers.run(work);
  work();
  helpers.finish();
}

}  // namespace gfcapps
