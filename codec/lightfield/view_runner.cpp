#include "lightfield/view_runner.h"

#include <atomic>
#include <list>

namespace gfc {
namespace {

class Runner {
 public:
  Runner(const ViewPlan& plan, const ViewSteps& steps, ThreadPool& pool)
      : plan_(plan), steps_(steps), pool_(pool), done_(plan.size()), errors_(plan.size()) {}
  Runner(const Runner&) = delete;
  Runner& operator=(const Runner&) = delete;

  // Tasks refer to the caller's data, so none may outlive the run.
  ~Runner() {
    stopping_ = true;
    pool_.help_until([&] { return running_ == 0; });
  }

  void prepare(int index) {
    try {
      steps_.prepare(index);
    } catch (...) {
      errors_[index] = std::current_exception();
    }
    {
      const std::lock_guard lock(mutex_);
      waiting_.push_back(index);
    }
    start_ready();
  }

  void deliver(int index) {
    pool_.help_until([&] { return done_[index].load(); });
    steps_.deliver(index, errors_[index]);
  }

 private:
  void start_ready() {
    const std::lock_guard lock(mutex_);
    waiting_.remove_if([&](int index) {
      if (!std::ranges::all_of(plan_[index].references, [&](int reference) { return done_[reference].load(); }))
        return false;
      ++running_;
      try {
        pool_.submit([this, index] { work(index); });
      } catch (const std::bad_alloc&) {
        errors_[index] = std::current_exception();
        done_[index] = true;
        --running_;
      }
      return true;
    });
  }

  void work(int index) {
    std::exception_ptr& error = errors_[index];
    for (const int reference : plan_[index].references) error = error ? error : errors_[reference];
    try {
      if (!error && !stopping_) steps_.work(index);
    } catch (...) {
      error = std::current_exception();
    }
    done_[index] = true;
    start_ready();
    --running_;
  }

  const ViewPlan& plan_;
  const ViewSteps& steps_;
  ThreadPool& pool_;
  std::vector<std::atomic<bool>> done_;
  std::vector<std::exception_ptr> errors_;
  std::mutex mutex_;
  std::list<int> waiting_;
  std::atomic<int> running_ = 0;
  std::atomic<bool> stopping_ = false;
};

}  // namespace

void run_views(const ViewPlan& plan, const std::vector<int>& indices, const ViewSteps& steps, ThreadPool& pool) {
  std::vector<int> last_use(plan.size());
  for (const int index : indices) {
    last_use[index] = index;
    for (const int reference : plan[index].references) last_use[reference] = index;
  }
  const size_t lookahead = pool.threads() == 1 ? 1 : 4 * static_cast<size_t>(pool.threads());
  Runner runner(plan, steps, pool);
  size_t prepared = 0;
  for (size_t i = 0; i < indices.size(); ++i) {
    for (; prepared < std::min(i + lookahead, indices.size()); ++prepared) runner.prepare(indices[prepared]);
    const int index = indices[i];
    runner.deliver(index);
    for (const int reference : plan[index].references) {
      if (last_use[reference] == index) steps.release(reference);
    }
    if (last_use[index] == index) steps.release(index);
  }
}

}  // namespace gfc
