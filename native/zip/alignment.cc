#include "zip/alignment.h"

#include "zip/deflate_format.h"

namespace jarsmith::deflate {
namespace {

constexpr size_t kTextLengthBytes = 2;
constexpr size_t kFillStep = 32;

// Where the name at `at` ends, in a descriptor or signature.
size_t NameEnd(Bytes text, size_t at) {
  const Bytes until_semicolon = text.substr(0, text.find(';', at));
  return std::min(until_semicolon.find('<', at), until_semicolon.size());
}

// How many of the last `most` bytes agree.
size_t CommonSuffix(const char* one_end, const char* other_end, size_t most) {
  if (std::memcmp(one_end - most, other_end - most, most) == 0) return most;
  size_t size = 0;
  while (*--one_end == *--other_end) ++size;
  return size;
}

}  // namespace

void Alignment::Resume(size_t old_position, size_t new_position) {
  const uint32_t shift = shifts_[settled_];
  for (size_t at = settled_; at < old_position; at += kFillStep) std::fill_n(&shifts_[at], kFillStep, shift);
  settled_ = static_cast<uint32_t>(old_position);
  shifts_[settled_] = static_cast<uint32_t>(new_position - old_position);
}

// Both contents end where the text does. Relocation changes how names start, so each pair is aligned at its end.
void Alignment::AlignText(Bytes before, size_t old_at, Bytes after, size_t new_at) {
  while (true) {
    for (; old_at < before.size() && new_at < after.size() && before[old_at] == after[new_at]; ++old_at) ++new_at;
    if (old_at >= before.size() || new_at >= after.size()) return;
    const size_t old_end = NameEnd(before, old_at);
    const size_t new_end = NameEnd(after, new_at);
    const size_t same =
        CommonSuffix(before.data() + old_end, after.data() + new_end, std::min(old_end - old_at, new_end - new_at));
    Resume(old_end - same, new_end - same);
    if (new_end - same - new_at >= kShortestMatch) {
      insertions_.push_back({static_cast<uint32_t>(new_at), static_cast<uint32_t>(new_end - same)});
    }
    // With as much left on both sides, the rest has most likely not moved.
    if (before.size() - old_end == after.size() - new_end) return;
    old_at = old_end + 1;
    new_at = new_end + 1;
  }
}

void Alignment::Align(Bytes before, Bytes after, const std::vector<KeptRange>& kept) {
  shifts_.resize(std::max(shifts_.size(), before.size() + kFillStep));
  shifts_[0] = settled_ = 0;
  insertions_.clear();
  size_t old_at = 0;
  size_t new_at = 0;
  for (const KeptRange& range : kept) {
    AlignText(before.substr(0, range.old_start), old_at + kTextLengthBytes, after.substr(0, range.new_start),
              new_at + kTextLengthBytes);
    if (NewPosition(static_cast<uint32_t>(range.old_start)) != range.new_start)
      Resume(range.old_start, range.new_start);
    old_at = range.old_start + range.size;
    new_at = range.new_start + range.size;
  }
  insertions_.push_back({UINT32_MAX, UINT32_MAX});
}

}  // namespace jarsmith::deflate
