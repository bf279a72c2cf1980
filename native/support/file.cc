#include "support/file.h"

#include <fcntl.h>
#include <sys/stat.h>

namespace jarsmith {

uint64_t FileSize(int fd) {
  struct stat status = {};
  if (fstat(fd, &status) != 0) FailSystem("fstat");
  return static_cast<uint64_t>(status.st_size);
}

size_t ReadUpTo(int fd, char* into, size_t size, uint64_t offset) {
  size_t done = 0;
  while (done < size) {
    const ssize_t count = pread(fd, into + done, size - done, static_cast<off_t>(offset + done));
    if (count == 0) break;
    if (count < 0 && errno != EINTR) FailSystem("read");
    if (count > 0) done += static_cast<size_t>(count);
  }
  return done;
}

void ReadExactly(int fd, char* into, size_t size, uint64_t offset) {
  if (ReadUpTo(fd, into, size, offset) != size) throw Failure("the file is cut short");
}

void WriteAll(int fd, Bytes bytes, uint64_t offset) {
  while (!bytes.empty()) {
    const ssize_t count = pwrite(fd, bytes.data(), bytes.size(), static_cast<off_t>(offset));
    if (count < 0 && errno != EINTR) FailWriting("write");
    if (count <= 0) continue;
    bytes.remove_prefix(static_cast<size_t>(count));
    offset += static_cast<uint64_t>(count);
  }
}

void CopyRange(int from, uint64_t from_offset, int to, uint64_t to_offset, uint64_t size) {
  uint64_t done = 0;
#ifdef __linux__
  while (done < size) {
    auto source = static_cast<off_t>(from_offset + done);
    auto target = static_cast<off_t>(to_offset + done);
    const ssize_t count = copy_file_range(from, &source, to, &target, size - done, 0);
    // The plain copy below either works too or tells which side failed.
    if (count <= 0) break;
    done += static_cast<uint64_t>(count);
  }
#endif
  constexpr uint64_t kChunkBytes = 1 << 18;
  Buffer chunk;
  for (; done < size; done += chunk.size()) {
    const size_t count = std::min(kChunkBytes, size - done);
    ReadExactly(from, chunk.Reset(count), count, from_offset + done);
    WriteAll(to, chunk.view(), to_offset + done);
  }
}

void Preallocate([[maybe_unused]] int fd, [[maybe_unused]] uint64_t size) {
#ifdef __linux__
  if (fallocate(fd, 0, 0, static_cast<off_t>(size)) != 0 && errno == ENOSPC) FailWriting("fallocate");
#endif
}

}  // namespace jarsmith
