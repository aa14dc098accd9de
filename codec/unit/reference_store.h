#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

namespace gfc {

// One kind of thing that each view has, such as its planes, its mask or its attached depth. It lasts as long as its
// store.
template <class View>
class Layer {
 public:
  explicit Layer(const std::vector<std::shared_ptr<void>>& views) : views_(&views) {}

  View& operator[](size_t index) const { return *static_cast<View*>((*views_)[index].get()); }
  size_t size() const { return views_->size(); }

 private:
  const std::vector<std::shared_ptr<void>>* views_;
};

// A view's layers by their names, on their way from one unit's store to the next one's.
using SharedView = std::map<std::string, std::shared_ptr<void>>;

// Holds what later views take from coded ones, until the loop over views releases it. Views are named by their index in
// the plan, and different ones may be used at once.
class ReferenceStore {
 public:
  explicit ReferenceStore(size_t views) : is_pinned_(views) {}

  // A name always goes with the same type. Views that the store does not hold are empty.
  template <class View>
  Layer<View> layer(const std::string& name) {
    std::vector<std::shared_ptr<void>>& views = views_of(name);
    for (std::shared_ptr<void>& view : views) {
      if (!view) view = std::make_shared<View>();
    }
    return Layer<View>(views);
  }

  // A pinned view is not released.
  void pin(int index, bool is_pinned = true) { is_pinned_[index] = is_pinned; }
  bool is_pinned(int index) const { return is_pinned_[index]; }

  void release(int index) {
    if (is_pinned_[index]) return;
    for (auto& [name, views] : layers_) views[index].reset();
  }

  void share(int index, SharedView& view) const {
    for (const auto& [name, views] : layers_) {
      if (views[index]) view[name] = views[index];
    }
  }

  // Also pins the view.
  void adopt(int index, const SharedView& view) {
    for (const auto& [name, layer] : view) views_of(name)[index] = layer;
    pin(index);
  }

 private:
  std::vector<std::shared_ptr<void>>& views_of(const std::string& name) {
    return layers_.try_emplace(name, is_pinned_.size()).first->second;
  }

  std::vector<bool> is_pinned_;
  std::map<std::string, std::vector<std::shared_ptr<void>>> layers_;
};

}  // namespace gfc
