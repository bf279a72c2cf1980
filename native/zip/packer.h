#pragma once

#include <atomic>
#include <vector>

#include "zip/entry.h"

namespace jarsmith {

// The scratch file that holds everything compressed during a run. Threads take room in it through `end`.
struct Spool {
  int fd;
  std::atomic<uint64_t>* end;
};

// Deflate levels; 0 stores.
struct Levels {
  int classes;
  int others;
};

// Where one item's new data is in the spool. src/kernel/kernel.ts reads the same memory.
struct Packed {
  double item;
  double offset;
  double packed_size;
  double size;
  double crc;
  double method;
};

bool IsZip(Bytes content);

// Compresses a shard's items into memory, and adds them to the spool in one piece.
class Packer {
 public:
  explicit Packer(Levels levels) : levels_(levels) {}

  // Stores what is a zip already, or would not shrink.
  void Add(size_t item, Bytes content, bool may_deflate = true);
  void AddDeflated(size_t item, Bytes content, Bytes stream);
  std::vector<Packed> Finish(const Spool& spool);

 private:
  void Record(size_t item, Bytes content, size_t start, Method method);

  Levels levels_;
  Buffer data_;
  std::vector<Packed> packed_;
};

}  // namespace jarsmith
