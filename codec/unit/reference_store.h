#pragma once

#include <functional>
#include <memory>
#include <span>
#include <vector>

namespace gfc {

// Holds what later views take from coded ones, until the loop over views releases it. A view may have several layers,
// such as its planes, its mask and its attached depth. Views are named by their index in the plan, and different ones
// may be used at once.
class ReferenceStore {
 public:
  explicit ReferenceStore(size_t views) : views_(views) {}

  // An empty `View` for each view. The result lasts as long as the store.
  template <class View>
  std::span<View> add_layer() {
    const auto layer = std::make_shared<std::vector<View>>(views_);
    on_release([layer](int index) { (*layer)[index] = View(); });
    return *layer;
  }

  void on_release(std::function<void(int index)> release) { releasers_.push_back(std::move(release)); }

  void release(int index) {
    for (const auto& release_layer : releasers_) release_layer(index);
  }

 private:
  size_t views_;
  std::vector<std::function<void(int)>> releasers_;
};

}  // namespace gfc
