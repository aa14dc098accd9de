// Decodes the frames of a group in the order of display, and holds what later frames lean on.
#pragma once

#include <deque>

#include "dispatch/modes.h"

namespace gfc {

class GroupDecoder {
 public:
  // Unless the source can seek, each segment is read once and in order, and kept while a frame may need it.
  void set_source_seeks(bool seeks) { source_seeks_ = seeks; }

  void forget();
  // Makes the unit the current one. It must have Tool::kTime.
  void enter(std::shared_ptr<const Unit> unit, const Limits& limits);
  // Before the source moves on to the next head.
  void leave(Source& source);

  // What is still to be decoded for the view at this position of a frame of the current unit, or for all its views.
  ViewCost cost(int frame, std::optional<int> position) const;
  void decode(Source& source, int frame, const DecodeRequest& request, ThreadPool& pool);
  Bytes read_segment(Source& source, int index) { return read_segment(source, members_.back(), index); }

 private:
  // A view that was released is decoded again if it is needed again.
  struct Member {
    explicit Member(std::shared_ptr<const Unit> its_unit);

    // Keeps just the views that the test names.
    void hold_only(const std::function<bool(int index)>& is_of_use);
    bool lacks_taken_views() const;

    std::shared_ptr<const Unit> unit;
    ReferenceStore store;
    std::vector<bool> is_held;
    std::vector<bool> was_decoded;
    std::vector<std::exception_ptr> failures;  // Only damage lasts beyond a call.
    std::vector<Bytes> segments;               // So far, from a source that cannot seek.
    uint64_t size = 0;                         // About how much memory it takes, beside its views.
  };

  // For the last members, the last first: the indices of the views that they lack.
  std::vector<std::vector<int>> lacking(std::vector<int> wanted) const;
  std::vector<int> views_of(int first_frame, int last_frame, std::optional<int> position) const;
  void take_over(size_t member);
  void drop_finished();
  void read_up_to(Source& source, Member& member, int segment);
  Bytes read_segment(Source& source, Member& member, int index);
  void run(Source& source, Member& member, DecodeRun views, const DecodeRequest& request, ThreadPool& pool);
  void decode_earlier(Source& source, std::span<const std::vector<int>> lists, const DecodeRequest& request,
                      ThreadPool& pool);

  bool source_seeks_ = false;
  std::deque<Member> members_;
  uint64_t size_ = 0;         // Of all members.
  std::exception_ptr fault_;  // Why no frame of the group can be decoded any more.
  bool is_playing_ = false;   // The last call decoded a whole frame, and the next one will want the one after it.
  int next_frame_ = 0;
};

}  // namespace gfc
