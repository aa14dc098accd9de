#include "unit/view_loop.h"

#include <atomic>
#include <list>

namespace gfc {
namespace {

std::exception_ptr attempt(const std::function<void(int)>& step, int index) {
  try {
    if (step) step(index);
    return nullptr;
  } catch (...) {
    return std::current_exception();
  }
}

// On the calling thread, which is the only one that may report progress from within the work.
void run_alone(int index, const ViewSteps& steps, ReferenceStore& store) {
  std::exception_ptr error = attempt(steps.prepare, index);
  if (!error) error = attempt(steps.analyse, index);
  steps.deliver(index, error ? error : attempt(steps.work, index));
  store.release(index);
}

class Runner {
 public:
  Runner(const ViewPlan& plan, const std::vector<int>& indices, const ViewSteps& steps, ThreadPool& pool)
      : plan_(plan), steps_(steps), pool_(pool), done_(plan.size()), errors_(plan.size()) {
    for (const int index : all_views(plan)) done_[index] = !std::ranges::binary_search(indices, index);
  }
  Runner(const Runner&) = delete;
  Runner& operator=(const Runner&) = delete;

  // Tasks refer to the caller's data, so none may outlive the run.
  ~Runner() {
    stopping_ = true;
    pool_.help_until([&] { return running_ == 0; });
  }

  // Returns whether it succeeded.
  bool prepare(int index) {
    const std::exception_ptr error = errors_[index] = attempt(steps_.prepare, index);
    {
      const std::lock_guard lock(mutex_);
      unready_.push_back(index);
    }
    if (error || !steps_.analyse) {
      let_wait(index);
    } else if (!start(index, &Runner::analyse)) {
      return false;
    }
    return !error;
  }

  void deliver(int index) {
    pool_.help_until([&] { return done_[index].load(); });
    steps_.deliver(index, errors_[index]);
  }

 private:
  // Returns whether the task was queued; if not, the view has failed.
  bool start(int index, void (Runner::*task)(int)) {
    ++running_;
    try {
      pool_.submit([this, index, task] {
        (this->*task)(index);
        --running_;
      });
      return true;
    } catch (const std::bad_alloc&) {
      errors_[index] = std::current_exception();
      done_[index] = true;
      --running_;
      return false;
    }
  }

  void start_ready() {
    const std::lock_guard lock(mutex_);
    waiting_.remove_if([&](int index) {
      if (!std::ranges::all_of(plan_[index].references, [&](int reference) { return done_[reference].load(); }))
        return false;
      start(index, &Runner::work);
      return true;
    });
  }

  // Moves a node between lists, because a task must not throw.
  void let_wait(int index) {
    {
      const std::lock_guard lock(mutex_);
      waiting_.splice(waiting_.end(), unready_, std::ranges::find(unready_, index));
    }
    start_ready();
  }

  void analyse(int index) {
    if (!stopping_) errors_[index] = attempt(steps_.analyse, index);
    let_wait(index);
  }

  void work(int index) {
    std::exception_ptr& error = errors_[index];
    for (const int reference : plan_[index].references) error = error ? error : errors_[reference];
    if (!error && !stopping_) error = attempt(steps_.work, index);
    done_[index] = true;
    start_ready();
  }

  const ViewPlan& plan_;
  const ViewSteps& steps_;
  ThreadPool& pool_;
  std::vector<std::atomic<bool>> done_;
  std::vector<std::exception_ptr> errors_;
  std::mutex mutex_;
  std::list<int> unready_;  // For their analysis.
  std::list<int> waiting_;  // For their references.
  std::atomic<int> running_ = 0;
  std::atomic<bool> stopping_ = false;
};

}  // namespace

void run_views(const ViewPlan& plan, const std::vector<int>& indices, const ViewSteps& steps, ReferenceStore& store,
               ThreadPool& pool) {
  if (indices.size() == 1) return run_alone(indices[0], steps, store);
  std::vector<int> last_use(plan.size());
  for (const int index : indices) {
    last_use[index] = index;
    for (const int reference : plan[index].references) last_use[reference] = index;
  }
  const size_t lookahead = views_ahead(pool.threads());
  Runner runner(plan, indices, steps, pool);
  size_t prepared = 0;
  size_t resume_at = 0;  // A failed callback is not called again until `deliver` has let the failure pass.
  for (size_t i = 0; i < indices.size(); ++i) {
    while (i >= resume_at && prepared < std::min(i + lookahead, indices.size())) {
      if (!runner.prepare(indices[prepared++])) resume_at = prepared;
    }
    const int index = indices[i];
    runner.deliver(index);
    for (const int reference : plan[index].references) {
      if (last_use[reference] == index) store.release(reference);
    }
    if (last_use[index] == index) store.release(index);
  }
}

}  // namespace gfc
