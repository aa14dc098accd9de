// A thin C++20 wrapper of gfc.h, which documents every call. Handles free themselves, a failure throws
// gfcpp::Error, and an exception from a callback comes out of the call that ran the callback.
#pragma once

#include <cstddef>
#include <cstdint>
#include <exception>
#include <functional>
#include <memory>
#include <new>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "gfc/gfc.h"

namespace gfcpp {

using Bytes = std::span<const uint8_t>;

class Error : public std::runtime_error {
 public:
  Error(gfc_result code, const std::string& detail) : std::runtime_error(detail), code_(code) {}
  gfc_result code() const { return code_; }

 private:
  gfc_result code_;
};

namespace detail {

inline void check(gfc_result result, const char* subject) {
  if (result != GFC_OK) throw Error(result, std::string(subject) + ": " + gfc_result_name(result));
}

template <class T, void (*Destroy)(T*)>
class Handle {
 public:
  explicit Handle(T* pointer) : pointer_(pointer) {
    if (!pointer_) throw std::bad_alloc();
  }
  T* get() const { return pointer_.get(); }

 private:
  struct Deleter {
    void operator()(T* pointer) const { Destroy(pointer); }
  };
  std::unique_ptr<T, Deleter> pointer_;
};

// The `user` of a C callback: holds the callback's exception while the library unwinds.
struct Relay {
  template <class Body>
  int run(const Body& body) noexcept {
    try {
      body();
      return 0;
    } catch (...) {
      if (!pending) pending = std::current_exception();
      return -1;
    }
  }

  void finish(gfc_result result, const char* detail) {
    if (pending) std::rethrow_exception(std::exchange(pending, nullptr));
    if (result != GFC_OK && result != GFC_END) throw Error(result, detail);
  }

  static int on_progress(void* user, double fraction) {
    auto* relay = static_cast<Relay*>(user);
    return relay->run([&] { relay->progress(fraction); });
  }

  static int on_write(void* user, const void* data, size_t size) {
    auto* relay = static_cast<Relay*>(user);
    return relay->run([&] { relay->write({static_cast<const uint8_t*>(data), size}); });
  }

  std::function<void(double)> progress;
  std::function<void(Bytes)> write;
  std::exception_ptr pending;
};

}  // namespace detail

inline bool has_signature(Bytes bytes) { return gfc_has_signature(bytes.data(), bytes.size()) != 0; }

inline void synthesize_row(const uint16_t* left, const uint16_t* right, const uint16_t* disparity, int width,
                           int channels, double disparity_scale, uint16_t* middle) {
  detail::check(gfc_synthesize_row(left, right, disparity, width, channels, disparity_scale, middle),
                "synthesising a row");
}

struct Timing {
  uint32_t numerator = 1;
  uint32_t denominator = 1;
  std::span<const int64_t> timestamps;
  int64_t last_duration = 0;
};

// A borrowed description.
class DescriptionRef {
 public:
  explicit DescriptionRef(const gfc_description* description) : description_(description) {}

  const gfc_description* handle() const { return description_; }
  // Every property's range fits an int.
  int get(gfc_property property) const { return static_cast<int>(gfc_description_get(description_, property)); }
  double get(gfc_real_property property) const { return gfc_description_get_real(description_, property); }
  bool is_present(uint32_t position) const { return gfc_description_is_present(description_, position) != 0; }
  uint32_t view_count() const { return gfc_description_view_count(description_); }
  bool has_depth(uint32_t position) const { return gfc_description_has_depth(description_, position) != 0; }

  // Nothing for the default.
  std::optional<std::vector<double>> no_reading() const {
    double values[GFC_MAX_NO_READING];
    const int count = gfc_description_no_reading(description_, values);
    return count < 0 ? std::nullopt : std::optional(std::vector<double>(values, values + count));
  }

  // Empty if there is none.
  Bytes metadata(const char* tag) const {
    size_t size = 0;
    const auto* data = static_cast<const uint8_t*>(gfc_description_metadata(description_, tag, &size));
    return data ? Bytes(data, size) : Bytes();
  }

  std::vector<std::string> metadata_tags() const {
    std::vector<std::string> tags;
    while (const char* tag = gfc_description_metadata_tag(description_, tags.size())) tags.emplace_back(tag);
    return tags;
  }

  std::optional<Timing> timing() const {
    Timing result;
    const int64_t* timestamps =
        gfc_description_timing(description_, &result.numerator, &result.denominator, &result.last_duration);
    if (!timestamps) return std::nullopt;
    result.timestamps = {timestamps, view_count()};
    return result;
  }

 private:
  const gfc_description* description_;
};

class Description : public DescriptionRef {
 public:
  Description() : Description(gfc_description_create()) {}

  using DescriptionRef::handle;
  gfc_description* handle() { return owned_.get(); }

  void set(gfc_property property, int64_t value) {
    detail::check(gfc_description_set(owned_.get(), property, value), "setting a property");
  }
  void set(gfc_real_property property, double value) {
    detail::check(gfc_description_set_real(owned_.get(), property, value), "setting a property");
  }
  void set_present(uint32_t position, bool present) {
    detail::check(gfc_description_set_present(owned_.get(), position, present ? 1 : 0), "marking a view");
  }
  void set_has_depth(uint32_t position, bool has) {
    detail::check(gfc_description_set_has_depth(owned_.get(), position, has ? 1 : 0), "marking a view");
  }
  void set_no_reading(std::span<const double> values) {
    const double none = 0;
    detail::check(gfc_description_set_no_reading(owned_.get(), values.empty() ? &none : values.data(), values.size()),
                  "naming the holes");
  }
  void set_metadata(const char* tag, Bytes data) {
    detail::check(gfc_description_set_metadata(owned_.get(), tag, data.data(), data.size()), "setting metadata");
  }
  void set_timing(const Timing& value) {
    detail::check(gfc_description_set_timing(owned_.get(), value.numerator, value.denominator, value.timestamps.data(),
                                             value.timestamps.size(), value.last_duration),
                  "setting the timing");
  }

  // Describes the unit that the bytes start with. Returns its size, or nothing if more of its head is needed.
  std::optional<uint64_t> probe(Bytes data) {
    uint64_t unit_size = 0;
    const gfc_result result = gfc_probe(data.data(), data.size(), owned_.get(), &unit_size);
    if (result == GFC_ERROR_TRUNCATED) return std::nullopt;
    detail::check(result, "probing");
    return unit_size;
  }

 private:
  explicit Description(gfc_description* created) : DescriptionRef(created), owned_(created) {}

  detail::Handle<gfc_description, gfc_description_destroy> owned_;
};

// Samples are uint8_t or uint16_t, or have the size of their type. Unlike in C, strides count samples.
class PulledView {
 public:
  explicit PulledView(gfc_view* view) : view_(view) {}

  gfc_view* handle() const { return view_; }

  template <class Sample>
  void set_channel(int channel, const Sample* samples, ptrdiff_t pixel_stride, ptrdiff_t row_stride) const {
    constexpr int kSize = sizeof(Sample);
    detail::check(gfc_view_set_channel(view_, channel, samples, kSize, pixel_stride * kSize, row_stride * kSize),
                  "setting a channel");
  }

 private:
  gfc_view* view_;
};

// A part of a view or of a channel.
struct Region {
  uint32_t x = 0;
  uint32_t y = 0;
  uint32_t width = 0;
  uint32_t height = 0;

  bool operator==(const Region&) const = default;
};

class PushedView {
 public:
  explicit PushedView(const gfc_view* view) : view_(view) {}

  const gfc_view* handle() const { return view_; }

  Region window(int channel = 0) const {
    Region part;
    detail::check(gfc_view_window(view_, channel, &part.x, &part.y, &part.width, &part.height), "getting a window");
    return part;
  }

  template <class Sample>
  void get_channel(int channel, Sample* samples, ptrdiff_t pixel_stride, ptrdiff_t row_stride) const {
    constexpr int kSize = sizeof(Sample);
    detail::check(gfc_view_get_channel(view_, channel, samples, kSize, pixel_stride * kSize, row_stride * kSize),
                  "getting a channel");
  }

  template <class Sample>
  void get_row(int channel, int row, Sample* samples, ptrdiff_t pixel_stride) const {
    constexpr int kSize = sizeof(Sample);
    detail::check(gfc_view_get_row(view_, channel, row, samples, kSize, pixel_stride * kSize), "getting a row");
  }

 private:
  const gfc_view* view_;
};

using PullView = std::function<void(uint32_t position, PulledView view)>;
using PushView = std::function<void(uint32_t position, PushedView view)>;
using Write = std::function<void(Bytes data)>;
// Returns how many bytes it read, fewer than asked for only at the end of the data.
using Read = std::function<size_t(uint64_t offset, std::span<uint8_t> data)>;
using Progress = std::function<void(double fraction)>;

// The bytes last until the next call on the encoder.
struct Packet {
  Bytes data;
  bool starts_group = false;
};

class Encoder {
 public:
  void set(gfc_encoder_option option, double value) { finish(gfc_encoder_set(handle_.get(), option, value)); }

  void set_progress(Progress progress) {
    relay_->progress = std::move(progress);
    gfc_encoder_set_progress(handle_.get(), relay_->progress ? detail::Relay::on_progress : nullptr, user());
  }

  void set_parallel_for(gfc_parallel_for parallel_for, void* host) {
    gfc_encoder_set_parallel_for(handle_.get(), parallel_for, host);
  }
  void cancel() const { gfc_encoder_cancel(handle_.get()); }

  void set_synthesis_views(const DescriptionRef& views, PullView pull) {
    relay_->pull = std::move(pull);
    finish(gfc_encoder_set_synthesis_views(handle_.get(), views.handle(), on_pull, relay_.get()));
  }

  void encode(const DescriptionRef& description, PullView pull, Write write) {
    relay_->pull = std::move(pull);
    relay_->write = std::move(write);
    finish(gfc_encoder_encode(handle_.get(), description.handle(), on_pull, relay_.get(), detail::Relay::on_write,
                              user()));
  }

  void push_frame(const DescriptionRef& description, PullView pull) {
    relay_->pull = std::move(pull);
    finish(gfc_encoder_push_frame(handle_.get(), description.handle(), on_pull, relay_.get()));
  }
  void flush() { finish(gfc_encoder_flush(handle_.get())); }
  void reset() { gfc_encoder_reset(handle_.get()); }

  // Nothing if none is waiting.
  std::optional<Packet> pull_packet() {
    const void* data = nullptr;
    size_t size = 0;
    int starts_group = 0;
    const gfc_result result = gfc_encoder_pull_packet(handle_.get(), &data, &size, &starts_group);
    finish(result);
    if (result != GFC_OK) return std::nullopt;
    return Packet{{static_cast<const uint8_t*>(data), size}, starts_group != 0};
  }

  double outcome(gfc_outcome figure) const { return gfc_encoder_outcome(handle_.get(), figure); }

  // For C calls that this class does not wrap. `finish` throws what such a call's result stands for.
  gfc_encoder* handle() const { return handle_.get(); }
  void finish(gfc_result result) const { relay_->finish(result, gfc_encoder_error(handle_.get())); }

 private:
  struct Callbacks : detail::Relay {
    PullView pull;
  };

  static int on_pull(void* callbacks, uint32_t position, gfc_view* view) {
    auto* relay = static_cast<Callbacks*>(callbacks);
    return relay->run([&] { relay->pull(position, PulledView(view)); });
  }

  detail::Relay* user() const { return relay_.get(); }

  // On the heap, so that the library's pointer to it survives a move.
  std::unique_ptr<Callbacks> relay_ = std::make_unique<Callbacks>();
  detail::Handle<gfc_encoder, gfc_encoder_destroy> handle_{gfc_encoder_create()};
};

struct ViewCost {
  uint32_t views = 0;
  uint64_t bytes = 0;
};

struct Statistic {
  std::string name;
  double value = 0;
};

struct ExceededLimit {
  gfc_decoder_option option = GFC_DECODER_MAX_PIXELS;
  int64_t value = 0;
  int64_t limit = 0;
};

class Decoder {
 public:
  void set(gfc_decoder_option option, int64_t value) { finish(gfc_decoder_set(handle_.get(), option, value)); }

  void set_progress(Progress progress) {
    relay_->progress = std::move(progress);
    gfc_decoder_set_progress(handle_.get(), relay_->progress ? detail::Relay::on_progress : nullptr, user());
  }

  void set_parallel_for(gfc_parallel_for parallel_for, void* host) {
    gfc_decoder_set_parallel_for(handle_.get(), parallel_for, host);
  }
  void cancel() const { gfc_decoder_cancel(handle_.get()); }

  void open(Read read) {
    relay_->read = std::move(read);
    finish(gfc_decoder_open(handle_.get(), on_read, relay_.get()));
  }

  // The bytes must last while the decoder uses them.
  void open(Bytes data) { finish(gfc_decoder_open_memory(handle_.get(), data.data(), data.size())); }

  // Returns false at the end of the source.
  bool next_unit() {
    const gfc_result result = gfc_decoder_next_unit(handle_.get());
    finish(result);
    return result == GFC_OK;
  }

  DescriptionRef description() const {
    const gfc_description* current = gfc_decoder_description(handle_.get());
    if (!current) throw Error(GFC_ERROR_ARGUMENT, "there is no current unit");
    return DescriptionRef(current);
  }

  uint64_t unit_offset() const { return gfc_decoder_unit_offset(handle_.get()); }
  uint64_t unit_size() const { return gfc_decoder_unit_size(handle_.get()); }

  // Nothing if the fact does not apply.
  std::optional<int64_t> coding(gfc_coding_fact fact) const {
    const int64_t value = gfc_decoder_coding(handle_.get(), fact);
    return value < 0 ? std::nullopt : std::optional(value);
  }

  double error_bound(bool of_attached_depth = false) const {
    return gfc_decoder_error_bound(handle_.get(), of_attached_depth ? 1 : 0);
  }

  // An empty one removes it.
  void set_region(const Region& region) {
    finish(gfc_decoder_set_region(handle_.get(), region.x, region.y, region.width, region.height));
  }

  void decode(PushView push = nullptr) {
    relay_->push = std::move(push);
    finish(gfc_decoder_decode(handle_.get(), relay_->push ? on_push : nullptr, relay_.get()));
  }

  void decode_view(uint32_t position, PushView push = nullptr) {
    relay_->push = std::move(push);
    finish(gfc_decoder_decode_view(handle_.get(), position, relay_->push ? on_push : nullptr, relay_.get()));
  }

  ViewCost view_cost(uint32_t position) {
    ViewCost cost;
    finish(gfc_decoder_view_cost(handle_.get(), position, &cost.views, &cost.bytes));
    return cost;
  }

  std::vector<uint32_t> super_rays(uint32_t position) {
    std::vector<uint32_t> labels(static_cast<size_t>(description().get(GFC_WIDTH)) * description().get(GFC_HEIGHT));
    finish(gfc_decoder_super_rays(handle_.get(), position, labels.data(), labels.size()));
    return labels;
  }

  std::vector<Statistic> statistics() const {
    std::vector<Statistic> all;
    double value = 0;
    while (const char* name = gfc_decoder_statistic(handle_.get(), all.size(), &value)) all.push_back({name, value});
    return all;
  }

  void copy_retimed(const Timing& timing, Write write) {
    relay_->write = std::move(write);
    finish(gfc_decoder_copy_retimed(handle_.get(), timing.numerator, timing.denominator, timing.timestamps.data(),
                                    timing.timestamps.size(), timing.last_duration, detail::Relay::on_write, user()));
  }

  // Nothing unless the last call that failed met a limit.
  std::optional<ExceededLimit> exceeded_limit() const {
    ExceededLimit found;
    if (gfc_decoder_exceeded_limit(handle_.get(), &found.option, &found.value, &found.limit) == 0) return std::nullopt;
    return found;
  }

  // As for the encoder.
  gfc_decoder* handle() const { return handle_.get(); }
  void finish(gfc_result result) const { relay_->finish(result, gfc_decoder_error(handle_.get())); }

 private:
  struct Callbacks : detail::Relay {
    Read read;
    PushView push;
  };

  static int64_t on_read(void* callbacks, uint64_t offset, void* data, size_t size) {
    auto* relay = static_cast<Callbacks*>(callbacks);
    size_t count = 0;
    const int status = relay->run([&] { count = relay->read(offset, {static_cast<uint8_t*>(data), size}); });
    return status == 0 ? static_cast<int64_t>(count) : -1;
  }

  static int on_push(void* callbacks, uint32_t position, const gfc_view* view) {
    auto* relay = static_cast<Callbacks*>(callbacks);
    return relay->run([&] { relay->push(position, PushedView(view)); });
  }

  detail::Relay* user() const { return relay_.get(); }

  std::unique_ptr<Callbacks> relay_ = std::make_unique<Callbacks>();
  detail::Handle<gfc_decoder, gfc_decoder_destroy> handle_{gfc_decoder_create()};
};

}  // namespace gfcpp
