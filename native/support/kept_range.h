#pragma once

#include <cstddef>

namespace jarsmith {

// A run of bytes that an edit carried over from the old content to the new.
struct KeptRange {
  size_t old_start;
  size_t new_start;
  size_t size;
};

}  // namespace jarsmith
