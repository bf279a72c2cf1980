#pragma once

#include <cstdint>
#include <vector>

#include "support/bytes.h"

namespace jarsmith {

enum EntryFlag : uint32_t {
  kBehindHeader = 1,  // `offset` is that of a local header, not of the data
  kDirectory = 2,
  kClass = 4,
  kMerged = 8,  // a merger took it: it is not written
  kNoParents = 16,
  kGenerated = 32,
  kKeepStored = 64,
  kEncrypted = 128,
  kLoose = 256,      // its content is not packed yet
  kMinimized = 512,  // no kept class refers to it: neither it nor its parents are written
};

enum Method : uint32_t { kStored = 0, kDeflated = 8 };

constexpr uint32_t kTypeMask = 0170000;
constexpr uint32_t kRegularType = 0100000;
constexpr uint32_t kDirectoryType = 0040000;
constexpr uint32_t kLinkType = 0120000;

// Entries up to this size are held in memory whole. The caller streams larger ones.
constexpr uint64_t kLargestWholeEntry = uint64_t{32} << 20;

// One row of a table of entries. src/kernel/entry-table.ts reads the same memory, which is why sizes are doubles.
struct Entry {
  double offset;
  double packed_size;
  double size;
  uint32_t crc;
  uint32_t name_offset;
  uint32_t name_length;
  uint32_t dos_time;
  uint32_t mode;
  uint32_t flags;
  int32_t fd;
  uint32_t layer;
  uint32_t origin;  // its row in the table that it was selected from
  uint32_t method;

  bool Has(uint32_t flag) const { return (flags & flag) != 0; }
  uint64_t Offset() const { return static_cast<uint64_t>(offset); }
  uint64_t PackedSize() const { return static_cast<uint64_t>(packed_size); }
  uint64_t Size() const { return static_cast<uint64_t>(size); }
};
static_assert(sizeof(Entry) == 64);

// Rows, and their names end to end. It may be a run of a larger table: names count from the first row's.
struct TableView {
  Slice<Entry> entries;
  Bytes names;

  Bytes Name(const Entry& entry) const {
    return Cursor(names, "a name is out of range", entry.name_offset - entries[0].name_offset).Take(entry.name_length);
  }
};

struct Table {
  std::vector<Entry> entries;
  Buffer names;

  Entry& Add(Entry entry, Bytes name) {
    if (name.size() > UINT16_MAX) throw Failure("its name is longer than the 65,535 bytes that a zip allows");
    if (names.size() + name.size() > UINT32_MAX) throw Failure("the names of all entries exceed 4 GiB");
    entry.name_offset = static_cast<uint32_t>(names.size());
    entry.name_length = static_cast<uint32_t>(name.size());
    names.Append(name);
    return entries.emplace_back(entry);
  }

  Bytes Name(const Entry& entry) const { return names.view().substr(entry.name_offset, entry.name_length); }
  TableView view() const { return {{entries.data(), entries.size()}, names.view()}; }
};

}  // namespace jarsmith
