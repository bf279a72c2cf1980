#pragma once

#include <string>
#include <vector>

#include "placeholders/scanner.h"
#include "zip/packer.h"

namespace jarsmith {

// Replaces the bytes from `start` to `end` of one item with some of the batch's `data`.
struct Edit {
  uint32_t item;
  uint32_t start;
  uint32_t end;
  uint32_t data_offset;
  uint32_t data_length;
};

// A shard of loose files. See `FileBatch` in src/kernel/kernel.ts.
struct FileBatch {
  std::vector<std::string> paths;
  Slice<double> sizes;
  Slice<Edit> edits;
  Bytes data;
};

struct Scanned {
  std::vector<uint32_t> files;  // pairs: traits, number of spans
  std::vector<uint32_t> spans;  // fours: start, end, line, index into `texts`
  std::vector<std::string> texts;
};

struct Targets {
  std::vector<std::string> paths;
  Slice<uint32_t> modes;
  Slice<double> times;
};

Scanned ScanFiles(const FileBatch& batch, const PlaceholderSyntax& syntax);
std::vector<Packed> PackFiles(const FileBatch& batch, Levels levels, const Spool& spool);

// Writes each item to its target, unless that has the content already. Never writes through a link.
void CopyFiles(const FileBatch& batch, const Targets& targets);

}  // namespace jarsmith
