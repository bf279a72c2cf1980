#pragma once

#include <array>

#include "zip/entry.h"
#include "zip/match_inflater.h"

namespace jarsmith {

// Reads the data of some entries, fetching neighbours in one call. A result is valid until the next call.
class EntryReader {
 public:
  explicit EntryReader(Slice<Entry> entries) : entries_(entries) {}

  // Where the packed data starts in the entry's file.
  uint64_t DataOffset(size_t row);
  // At most `limit` bytes of the packed data.
  Bytes Packed(size_t row, uint64_t limit = kLargestWholeEntry);
  // The content, checked against its size and CRC. An `inflater` gets the first try at a deflated entry.
  Bytes Content(size_t row, deflate::MatchInflater* inflater = nullptr);

 private:
  struct Window {
    int fd = -1;
    uint64_t offset = 0;
    Buffer bytes;
  };

  Bytes Fetch(size_t row, uint64_t offset, size_t size);
  uint64_t ReadAheadEnd(size_t row, uint64_t offset) const;

  Slice<Entry> entries_;
  // Two, because an archive's copied entries alternate with its rewritten ones, which lie in another file.
  std::array<Window, 2> windows_;
  size_t latest_ = 0;
  Buffer content_;
};

// The CRC of a file's first `size` bytes.
uint32_t FileCrc32(int fd, uint64_t size);

}  // namespace jarsmith
