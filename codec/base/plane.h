#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>

#include "base/buffer_pool.h"
#include "base/integer.h"

namespace gfc {

struct Rect {
  int x = 0;
  int y = 0;
  int width = 0;
  int height = 0;

  int right() const { return x + width; }
  int bottom() const { return y + height; }
  int area() const { return width * height; }
  bool contains(int px, int py) const { return px >= x && py >= y && px < right() && py < bottom(); }
  Rect subsampled(int shift_x, int shift_y) const {
    return {x >> shift_x, y >> shift_y, width >> shift_x, height >> shift_y};
  }
  Rect clipped_to(const Rect& outer) const {
    return {x, y, std::min(width, outer.right() - x), std::min(height, outer.bottom() - y)};
  }
};

// A borrowed corner of a two-dimensional array.
template <class T>
struct Window {
  T* data = nullptr;
  ptrdiff_t stride = 0;

  T* operator[](ptrdiff_t y) const { return data + y * stride; }
  Window at(int x, int y) const { return {data + y * stride + x, stride}; }
  operator Window<const T>() const { return {data, stride}; }  // NOLINT(google-explicit-constructor)
};

template <class T>
void copy_block(std::type_identity_t<Window<const T>> from, Window<T> to, int width, int height) {
  for (int y = 0; y < height; ++y) std::copy_n(from[y], width, to[y]);
}

template <class T>
void fill_block(Window<T> to, int width, int height, const std::type_identity_t<T>& value) {
  for (int y = 0; y < height; ++y) std::fill_n(to[y], width, value);
}

// A two-dimensional array that starts as zeros, with an optional margin on all four sides.
template <class T>
class Plane {
 public:
  Plane() = default;
  Plane(int width, int height, int margin = 0) : Plane(width, height, margin, nullptr) {
    std::uninitialized_fill_n(data(), size(), T{});
  }

  // For a plane that is written before it is read.
  static Plane unset(int width, int height, int margin = 0, BufferPool* pool = nullptr) {
    return {width, height, margin, pool};
  }

  Plane clone() const {
    Plane copy = unset(width_, height_, margin_);
    std::copy_n(data(), size(), copy.data());
    return copy;
  }

  int width() const { return width_; }
  int height() const { return height_; }
  Rect bounds() const { return {0, 0, width_, height_}; }
  bool empty() const { return width_ == 0; }

  T* operator[](int y) { return data() + (y + margin_) * stride_ + margin_; }
  const T* operator[](int y) const { return data() + (y + margin_) * stride_ + margin_; }
  Window<T> at(int x, int y) { return {(*this)[y] + x, stride_}; }
  Window<const T> at(int x, int y) const { return {(*this)[y] + x, stride_}; }

  void fill(const Rect& rect, const T& value) { fill_block(at(rect.x, rect.y), rect.width, rect.height, value); }

  // Repeats the outermost samples of the top left `width` x `height` over all that lies around them.
  void extend_edges(int width, int height) {
    for (int y = 0; y < height; ++y) {
      T* row = (*this)[y];
      std::fill(row - margin_, row, row[0]);
      std::fill(row + width, row + width_ + margin_, row[width - 1]);
    }
    for (int y = -margin_; y < 0; ++y) std::copy_n((*this)[0] - margin_, stride_, (*this)[y] - margin_);
    for (int y = height; y < height_ + margin_; ++y) {
      std::copy_n((*this)[height - 1] - margin_, stride_, (*this)[y] - margin_);
    }
  }
  void extend_edges() { extend_edges(width_, height_); }

 private:
  static_assert(std::is_trivially_copyable_v<T>);

  Plane(int width, int height, int margin, BufferPool* pool)
      : width_(width),
        height_(height),
        margin_(margin),
        stride_(width + 2 * margin),
        storage_(BufferPool::take(pool, size() * sizeof(T))) {}

  T* data() const { return static_cast<T*>(storage_.get()); }
  size_t size() const { return static_cast<size_t>(stride_) * (height_ + 2 * margin_); }

  int width_ = 0;
  int height_ = 0;
  int margin_ = 0;
  ptrdiff_t stride_ = 0;
  BufferPool::Buffer storage_;
};

}  // namespace gfc
