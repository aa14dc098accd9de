#pragma once

#include <atomic>
#include <condition_variable>
#include <deque>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace gfc {

class BufferPool;

// Runs work on at most `threads` threads at once, the caller's included. Workers start on first use.
class ThreadPool {
 public:
  // Calls `task` `count` times on a host's threads, as gfc_parallel_for does.
  using HostLoop = std::function<void(int count, const std::function<void()>& task)>;

  // 0 means one thread for each processor. Once `cancelled` is set, loops start no more work, and throw.
  explicit ThreadPool(int threads, const std::atomic<bool>* cancelled = nullptr, BufferPool* buffers = nullptr);
  ~ThreadPool();
  ThreadPool(const ThreadPool&) = delete;
  ThreadPool& operator=(const ThreadPool&) = delete;

  int threads() const { return threads_; }
  // For the planes of the work on these threads. May be null.
  BufferPool* buffers() const { return buffers_; }

  // Calls body(0) to body(count - 1), and rethrows the exception of the lowest index. Calls may nest.
  void parallel_for(int count, const std::function<void(int)>& body);

  // For long work that is not in a loop of this pool.
  void throw_if_cancelled() const;

  // Runs `work`, which uses this pool, on the host's threads in place of the pool's own. Only on a new pool.
  void borrow_threads(const HostLoop& host, const std::function<void()>& work);

  // Queues a task, which must not throw. With one thread it runs inside help_until.
  void submit(std::function<void()> task);

  // Runs queued tasks until `done` holds. `done` is asked again each time that a task ends.
  void help_until(const std::function<bool()>& done);

 private:
  void run_front(std::unique_lock<std::mutex>& lock);
  void stop_helpers();

  int threads_;
  const std::atomic<bool>* cancelled_;
  BufferPool* buffers_;
  bool borrows_ = false;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<std::function<void()>> queue_;
  std::vector<std::thread> workers_;
  bool stopping_ = false;
};

}  // namespace gfc
