#pragma once

#include <atomic>
#include <exception>
#include <functional>
#include <thread>

namespace gfc {

// Counts steps on any thread, and reports on the one that made it. A failed report stops them all.
class Progress {
 public:
  Progress(double total, const std::function<void(double)>& report) : total_(total), report_(report) {}

  void advance(double steps) {
    const double done = done_ += steps;
    if (failed_) std::rethrow_exception(failure_);
    if (std::this_thread::get_id() != owner_) return;
    try {
      report_(std::min(done / total_, 1.0));
    } catch (...) {
      failure_ = std::current_exception();
      failed_ = true;
      throw;
    }
  }

 private:
  double total_;
  const std::function<void(double)>& report_;
  std::thread::id owner_ = std::this_thread::get_id();
  std::atomic<double> done_ = 0;
  std::atomic<bool> failed_ = false;
  std::exception_ptr failure_;
};

}  // namespace gfc
