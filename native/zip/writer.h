#pragma once

#include <vector>

#include "zip/entry.h"

namespace jarsmith {

struct Layout {
  std::vector<double> offsets;  // of each local header, and last of the central directory
  Buffer directory;             // with the end records
};

// Places the entries one after another from `start`. Zip64 is used where a value needs it.
Layout LayOut(const TableView& table, uint64_t start);

// Writes a run of entries at `offset`: a fresh header for each, and its packed data as it is.
// `trailer` follows the last entry.
// With `helped`, a second thread takes half of them, so that one reads while the other writes.
void WriteEntries(const TableView& table, int fd, uint64_t offset, bool helped = false, Bytes trailer = {});

}  // namespace jarsmith
