#pragma once

#include "zip/entry.h"

namespace jarsmith {

constexpr uint64_t kMostEntries = 10'000'000;

// Reads the central directory of the zip at `fd`. Takes zip64, a comment, and bytes in front or behind.
Table IndexZip(int fd);

}  // namespace jarsmith
