#pragma once

#include <vector>

#include "support/bytes.h"
#include "support/kept_range.h"

namespace jarsmith::deflate {

// Guesses where each byte of a class went when it was relocated, and which bytes are new.
class Alignment {
 public:
  struct Insertion {
    uint32_t start;
    uint32_t end;
  };

  // `kept` is in order, and within both contents.
  void Align(Bytes before, Bytes after, const std::vector<KeptRange>& kept);

  // Any number at all for a byte that is gone.
  uint32_t NewPosition(uint32_t old_position) const { return old_position + shifts_[std::min(old_position, settled_)]; }

  // In the new content, in order. The last one is a sentinel beyond its end.
  const std::vector<Insertion>& insertions() const { return insertions_; }

 private:
  void AlignText(Bytes before, size_t old_at, Bytes after, size_t new_at);
  void Resume(size_t old_position, size_t new_position);

  // By old position, modulo 2^32. The one at `settled_` holds for all that follow.
  std::vector<uint32_t> shifts_;
  uint32_t settled_ = 0;
  std::vector<Insertion> insertions_;
};

}  // namespace jarsmith::deflate
