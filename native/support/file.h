#pragma once

#include <unistd.h>

#include <cstdint>

#include "support/bytes.h"

// Positioned reads and writes, so that threads can share a descriptor. Files are never mapped: a mapped file that
// shrinks kills the process.
namespace jarsmith {

class OwnedFile {
 public:
  explicit OwnedFile(int fd) : fd_(fd) {}
  OwnedFile(const OwnedFile&) = delete;
  OwnedFile& operator=(const OwnedFile&) = delete;
  ~OwnedFile() {
    if (fd_ >= 0) close(fd_);
  }
  int fd() const { return fd_; }

 private:
  int fd_;
};

uint64_t FileSize(int fd);

// Returns fewer than `size` bytes only at the end of the file.
size_t ReadUpTo(int fd, char* into, size_t size, uint64_t offset);
void ReadExactly(int fd, char* into, size_t size, uint64_t offset);
void WriteAll(int fd, Bytes bytes, uint64_t offset);
void CopyRange(int from, uint64_t from_offset, int to, uint64_t to_offset, uint64_t size);

// Claims the disk space of a file that is about to be filled, where the system can.
void Preallocate(int fd, uint64_t size);

}  // namespace jarsmith
