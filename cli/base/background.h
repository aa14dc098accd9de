#pragma once

#include <deque>
#include <future>
#include <thread>
#include <utility>

namespace cli {

// Runs tasks beside the caller. Only a few wait or run at once, which bounds the memory that they hold.
class BackgroundTasks {
 public:
  // 0 means one thread for each processor. With one thread, tasks run in the caller.
  explicit BackgroundTasks(int threads) : limit_(threads > 0 ? threads : std::thread::hardware_concurrency()) {}

  // May throw the exception of an earlier task.
  template <class Task>
  void run(Task task) {
    if (limit_ <= 1) {
      task();
      return;
    }
    wait_until(limit_ - 1);
    running_.push_back(std::async(std::launch::async, std::move(task)));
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

}  // namespace cli
