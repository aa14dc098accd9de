#include "tools/block/wavefront.h"

#include <algorithm>
#include <chrono>

namespace gfc {
namespace {

constexpr int kFailed = INT32_MAX;

// Returns false if the row has failed. To fall asleep and wake takes longer than most superblocks take to decode.
bool wait_for(const std::atomic<int>& done, int count) {
  int seen = done.load(std::memory_order_acquire);
  if (seen < count) {
    const auto patience = std::chrono::steady_clock::now() + std::chrono::microseconds(200);
    while ((seen = done.load(std::memory_order_acquire)) < count) {
      std::chrono::steady_clock::now() < patience ? std::this_thread::yield() : done.wait(seen);
    }
  }
  return seen != kFailed;
}

}  // namespace

void run_wavefront(int columns, int rows, int lanes, ThreadPool& pool, const std::function<void(int, int)>& visit) {
  std::vector<std::atomic<int>> done(rows);
  std::vector<std::exception_ptr> errors(rows);
  const auto report = [&](int row, int count) {
    done[row] = count;
    done[row].notify_all();
  };
  const auto run_row = [&](int row) {
    if (row >= lanes && !wait_for(done[row - lanes], columns)) return report(row, kFailed);
    for (int column = 0; column < columns; ++column) {
      if (row > 0 && !wait_for(done[row - 1], std::min(column + 2, columns))) return report(row, kFailed);
      visit(column, row);
      report(row, column + 1);
    }
  };
  // Rows are taken in order, so each waits only for those that are under way.
  std::atomic<int> next_row = 0;
  pool.parallel_for(std::min(lanes, rows), [&](int /*helper*/) {
    for (int row = next_row++; row < rows; row = next_row++) {
      try {
        run_row(row);
      } catch (...) {
        errors[row] = std::current_exception();
        report(row, kFailed);
      }
    }
  });
  for (const std::exception_ptr& error : errors) {
    if (error) std::rethrow_exception(error);
  }
}

}  // namespace gfc
