#include "files/folder.h"

#include <dirent.h>
#include <fcntl.h>

#include <algorithm>
#include <memory>

#include "files/times.h"
#include "support/failure.h"

namespace jarsmith {
namespace {

struct CloseFolder {
  void operator()(DIR* folder) const { closedir(folder); }
};

std::vector<std::string> SortedNames(DIR* folder) {
  std::vector<std::string> names;
  while (true) {
    errno = 0;
    // NOLINTNEXTLINE(concurrency-mt-unsafe): safe while each thread has its own stream
    const dirent* child = readdir(folder);
    if (child == nullptr) break;
    std::string name = child->d_name;
    if (name != "." && name != "..") names.push_back(std::move(name));
  }
  if (errno != 0) FailSystem("readdir");
  std::sort(names.begin(), names.end());
  return names;
}

void AddChildren(const FolderRequest& folder, Listing& listing) {
  const std::unique_ptr<DIR, CloseFolder> handle(opendir(folder.path.c_str()));
  if (!handle) FailSystem("scandir");
  const int fd = dirfd(handle.get());
  for (const std::string& name : SortedNames(handle.get())) {
    struct stat status = {};
    if ((!folder.follow_links || fstatat(fd, name.c_str(), &status, 0) != 0) &&
        fstatat(fd, name.c_str(), &status, AT_SYMLINK_NOFOLLOW) != 0) {
      if (errno == ENOENT) continue;
      FailSystem("stat");
    }
    listing.names.append(name).push_back('/');
    listing.statuses.push_back({static_cast<double>(status.st_mode), static_cast<double>(status.st_size),
                                ModifiedMilliseconds(status), ChangedMilliseconds(status),
                                static_cast<double>(status.st_ino)});
  }
}

}  // namespace

Listing ListFolders(const std::vector<FolderRequest>& folders) {
  Listing listing;
  for (const FolderRequest& folder : folders) AddChildren(folder, listing);
  return listing;
}

}  // namespace jarsmith
