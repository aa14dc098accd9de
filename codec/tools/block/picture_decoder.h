#pragma once

#include "base/statistics.h"
#include "tools/block/picture_coder.h"

namespace gfc {

// A picture's data is its part side and its lanes if it sends them, the sizes of all streams but the last, then the
// streams.
struct OpenParts {
  PartLayout layout;
  std::vector<BinReader> readers;
};
OpenParts open_parts(ByteSpan data, const ImageFormat& format, ToolFlags tools, const CodedPicture* parent);

// Credits the bytes that a reader takes to the statistic that is named next.
class ByteMeter {
 public:
  ByteMeter(const BinReader& reader, Statistics* statistics)
      : reader_(reader), statistics_(statistics), mark_(statistics != nullptr ? reader.bytes_read() : 0) {}

  void credit(const char* item) {
    if (statistics_ == nullptr) return;
    (*statistics_)[std::string("bytes/") + item] += reader_.bytes_read() - mark_;
    mark_ = reader_.bytes_read();
  }

 private:
  const BinReader& reader_;
  Statistics* statistics_;
  double mark_;
};

// Decodes the next plane. `statistics` may be null.
void decode_plane(PictureCoder& picture, std::vector<BinReader>& parts, Statistics* statistics);

}  // namespace gfc
