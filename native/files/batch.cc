#include "files/batch.h"

#include <fcntl.h>

#include <unordered_map>

#include "files/times.h"
#include "support/file.h"

namespace jarsmith {
namespace {

// Gives each item's content with its edits made. Items must be asked for in order.
class Loader {
 public:
  explicit Loader(const FileBatch& batch) : batch_(batch) {}

  Bytes Load(size_t item) {
    Read(batch_.paths[item], static_cast<size_t>(batch_.sizes[item]));
    if (!HasEdit(item)) return original_.view();
    constexpr const char* kBadEdit = "an edit is out of range";
    Cursor rest(original_.view(), kBadEdit);
    edited_.Truncate(0);
    for (; HasEdit(item); ++next_edit_) {
      const Edit& edit = batch_.edits[next_edit_];
      edited_.Append(rest.Take(edit.start - rest.position()));
      edited_.Append(Cursor(batch_.data, kBadEdit, edit.data_offset).Take(edit.data_length));
      rest.Skip(edit.end - edit.start);
    }
    edited_.Append(rest.Take(rest.remaining()));
    return edited_.view();
  }

 private:
  bool HasEdit(size_t item) const { return next_edit_ < batch_.edits.size() && batch_.edits[next_edit_].item == item; }

  void Read(const std::string& path, size_t size) {
    original_.Reset(0);
    if (path.empty()) return;
    const OwnedFile file(open(path.c_str(), O_RDONLY | O_CLOEXEC));
    if (file.fd() < 0) FailSystem("open");
    // Asking for one byte more shows a file that grew, without a second call.
    const ssize_t count = pread(file.fd(), original_.Reset(size + 1), size + 1, 0);
    if (static_cast<size_t>(count) != size && ReadUpTo(file.fd(), original_.data(), size + 1, 0) != size) {
      throw Failure("it changed during the build");
    }
    original_.Truncate(size);
  }

  const FileBatch& batch_;
  size_t next_edit_ = 0;
  Buffer original_;
  Buffer edited_;
};

void SetAttributes(int fd, uint32_t mode, double time) {
  const timespec times[2] = {{0, UTIME_OMIT}, ToTimespec(time)};
  // Some mounted disks hold neither, which is no reason to fail a build.
  if ((fchmod(fd, static_cast<mode_t>(mode)) != 0 || futimens(fd, times) != 0) && errno != EPERM && errno != ENOTSUP) {
    FailWriting("chmod");
  }
}

bool KeepIfEqual(const std::string& path, Bytes content, uint32_t mode, double time, Buffer& scratch) {
  const OwnedFile file(open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK));
  struct stat status = {};
  if (file.fd() < 0 || fstat(file.fd(), &status) != 0 || !S_ISREG(status.st_mode)) return false;
  if (static_cast<size_t>(status.st_size) != content.size()) return false;
  scratch.Truncate(ReadUpTo(file.fd(), scratch.Reset(content.size()), content.size(), 0));
  if (scratch.view() != content) return false;
  if ((status.st_mode & 07777U) != mode || ModifiedMilliseconds(status) != time) SetAttributes(file.fd(), mode, time);
  return true;
}

int CreateFile(const std::string& path) { return open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600); }

}  // namespace

Scanned ScanFiles(const FileBatch& batch, const PlaceholderSyntax& syntax) {
  Loader loader(batch);
  Scanned scanned;
  std::unordered_map<std::string, uint32_t> text_indexes;
  std::vector<Span> spans;
  std::string text;
  ForEachItem(batch.paths.size(), [&](size_t item) {
    const Bytes content = loader.Load(item);
    spans.clear();
    const uint32_t traits = ScanPlaceholders(content, syntax, spans);
    scanned.files.insert(scanned.files.end(), {traits, static_cast<uint32_t>(spans.size())});
    for (const Span& span : spans) {
      text = content.substr(span.start, span.end - span.start);
      const auto [known, added] = text_indexes.try_emplace(text, static_cast<uint32_t>(scanned.texts.size()));
      if (added) scanned.texts.push_back(text);
      scanned.spans.insert(scanned.spans.end(), {span.start, span.end, span.line, known->second});
    }
  });
  return scanned;
}

std::vector<Packed> PackFiles(const FileBatch& batch, Levels levels, const Spool& spool) {
  Loader loader(batch);
  Packer packer(levels);
  ForEachItem(batch.paths.size(), [&](size_t item) { packer.Add(item, loader.Load(item)); });
  return packer.Finish(spool);
}

void CopyFiles(const FileBatch& batch, const Targets& targets) {
  Loader loader(batch);
  Buffer scratch;
  ForEachItem(batch.paths.size(), [&](size_t item) {
    const Bytes content = loader.Load(item);
    const std::string& path = targets.paths.at(item);
    int fd = CreateFile(path);
    if (fd < 0 && errno == EEXIST) {
      if (KeepIfEqual(path, content, targets.modes[item], targets.times[item], scratch)) return;
      if (unlink(path.c_str()) != 0) FailWriting("unlink");
      fd = CreateFile(path);
    }
    if (fd < 0) FailWriting("open");
    const OwnedFile file(fd);
    WriteAll(fd, content, 0);
    SetAttributes(fd, targets.modes[item], targets.times[item]);
  });
}

}  // namespace jarsmith
