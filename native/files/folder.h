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

struct Listing {
  std::string names;  // each ends in a slash, which no name can hold
  std::vector<FileStatus> statuses;
};

struct FolderRequest {
  std::string path;
  bool follow_links;
};

// Each folder's children, in byte order. A link that leads nowhere is listed as a link even with `follow_links`.
Listing ListFolders(const std::vector<FolderRequest>& folders);

}  // namespace jarsmith
