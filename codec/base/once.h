#pragma once

#include <atomic>
#include <mutex>

namespace gfc {

// As std::call_once, which aborts when its function throws in a program that has libgcc linked in.
class Once {
 public:
  template <class Body>
  void call(const Body& body) {
    if (is_done_.load(std::memory_order_acquire)) [[likely]] {
      return;
    }
    const std::lock_guard lock(mutex_);
    if (is_done_.load(std::memory_order_relaxed)) return;
    body();
    is_done_.store(true, std::memory_order_release);
  }

 private:
  std::atomic<bool> is_done_ = false;
  std::mutex mutex_;
};

}  // namespace gfc
