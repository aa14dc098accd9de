#pragma once

#include <functional>
#include <list>
#include <mutex>

#include "base/image.h"

namespace gfc {

// Gives the rows of a picture that is too large to be held as one Image. Several threads may ask at once.
class BandCache {
 public:
  static constexpr int kRows = 64;
  using Window = std::function<Image(const Rect& window)>;

  BandCache(const ImageFormat& format, Window window) : format_(format), window_(std::move(window)) {}

  // The picture's rows from index * kRows on.
  std::shared_ptr<const Image> band(int index) {
    constexpr size_t kMostHeld = 8;
    const std::lock_guard lock(mutex_);
    if (const auto found = std::ranges::find(held_, index, &Entry::first); found != held_.end()) return found->second;
    if (held_.size() == kMostHeld) held_.pop_front();
    const Rect rows{0, index * kRows, format_.width, std::min(kRows, format_.height - index * kRows)};
    return held_.emplace_back(index, std::make_shared<const Image>(window_(rows))).second;
  }

 private:
  using Entry = std::pair<int, std::shared_ptr<const Image>>;

  ImageFormat format_;
  Window window_;
  std::mutex mutex_;
  std::list<Entry> held_;
};

}  // namespace gfc
