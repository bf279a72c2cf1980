#pragma once

#include <string>
#include <vector>

namespace jarsmith {

// src/kernel/kernel.ts reads the same memory. Times are epoch milliseconds.
struct FileStatus {
  double mode;
  double size;
  double modified;
  double changed;
  double inode;
};

struct Folder {
  std::string names;  // each ends in a slash, which no name can hold
  std::vector<FileStatus> statuses;
};

// One folder's children, in byte order. A link that leads nowhere is listed as a link even with `follow_links`.
Folder ListFolder(const std::string& path, bool follow_links);

}  // namespace jarsmith
