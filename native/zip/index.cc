#include "zip/index.h"

#include <optional>

#include "support/file.h"
#include "zip/records.h"

namespace jarsmith {
namespace {

constexpr const char* kDamaged = "its central directory is damaged";
constexpr uint64_t kLargestDirectory = uint64_t{2} << 30;
constexpr uint64_t kLargestSize = uint64_t{1} << 52;

struct Directory {
  uint64_t position;  // where it really is
  uint64_t size;
  uint64_t shift;  // the length of a preamble that the stored offsets leave out
};

bool HasSignature(int fd, uint64_t position, uint32_t signature) {
  char bytes[4];
  return ReadUpTo(fd, bytes, sizeof bytes, position) == sizeof bytes &&
         Cursor({bytes, sizeof bytes}, kDamaged).Little<4>() == signature;
}

// Where the zip64 end record is, if a locator precedes the end record at `end`.
std::optional<uint64_t> FindZip64End(int fd, uint64_t end) {
  if (end < Zip64Locator::kSize + Zip64End::kSize) return std::nullopt;
  char bytes[Zip64Locator::kSize];
  const uint64_t locator_position = end - sizeof bytes;
  ReadExactly(fd, bytes, sizeof bytes, locator_position);
  Cursor locator({bytes, sizeof bytes}, kDamaged);
  if (locator.Little<4>() != Zip64Locator::kSignature) return std::nullopt;
  locator.Skip(4);
  // A preamble makes the stated place wrong; the record then lies right before the locator.
  const uint64_t adjacent = locator_position - Zip64End::kSize;
  for (const uint64_t position : {locator.Little<8>(), adjacent}) {
    if (position <= adjacent && HasSignature(fd, position, Zip64End::kSignature)) return position;
  }
  return std::nullopt;
}

// Whether what starts at `position` is the data of an entry, and so a zip inside another.
bool FollowsLocalHeader(int fd, uint64_t position) {
  const size_t size = std::min<uint64_t>(position, LocalHeader::kSize + 2 * UINT16_MAX);
  Buffer before;
  ReadExactly(fd, before.Reset(size), size, position - size);
  constexpr Bytes kSignature = "PK\x03\x04";
  const Bytes bytes = before.view();
  for (size_t at = bytes.find(kSignature); at != Bytes::npos && size - at >= LocalHeader::kSize;
       at = bytes.find(kSignature, at + 1)) {
    Cursor lengths(bytes, kDamaged, at + LocalHeader::kLengthsOffset);
    const uint64_t name_length = lengths.Little<2>();
    const uint64_t extra_length = lengths.Little<2>();
    if (name_length + extra_length == lengths.remaining()) return true;
  }
  return false;
}

// The signature also occurs in comments and stored zips, so a record counts only if a directory is where it says.
std::optional<Directory> ReadEndRecord(int fd, Cursor record, uint64_t position) {
  record.Skip(12);
  uint64_t size = record.Little<4>();
  uint64_t offset = record.Little<4>();
  const bool ends_file = record.Little<2>() == record.remaining();
  if (const auto zip64 = FindZip64End(fd, position)) {
    char bytes[Zip64End::kSize];
    position = *zip64;
    ReadExactly(fd, bytes, sizeof bytes, position);
    Cursor wide({bytes, sizeof bytes}, kDamaged, 40);
    size = wide.Little<8>();
    offset = wide.Little<8>();
  }
  if (size > position || offset > position - size) return std::nullopt;
  const Directory directory{position - size, size, position - size - offset};
  if (size == 0 ? !ends_file : !HasSignature(fd, directory.position, CentralHeader::kSignature)) return std::nullopt;
  // A jar that is cut short may end in a stored jar, which must not pass for the whole.
  if (directory.shift > 0 && (HasSignature(fd, 0, LocalHeader::kSignature) || FollowsLocalHeader(fd, directory.shift)))
    return std::nullopt;
  return directory;
}

Directory FindDirectory(int fd) {
  const uint64_t file_size = FileSize(fd);
  Buffer tail;
  // Nearly every zip has no comment, so look at a short tail first.
  for (const uint64_t reach : {uint64_t{256}, uint64_t{EndRecord::kSize + UINT16_MAX}}) {
    const size_t size = std::min(reach, file_size);
    if (size < EndRecord::kSize) break;
    ReadExactly(fd, tail.Reset(size), size, file_size - size);
    for (size_t at = size - EndRecord::kSize + 1; at-- > 0;) {
      if (Cursor(tail.view(), kDamaged, at).Little<4>() != EndRecord::kSignature) continue;
      const auto directory = ReadEndRecord(fd, Cursor(tail.view(), kDamaged, at), file_size - size + at);
      if (directory) return *directory;
    }
  }
  throw Failure("it is cut short or is not a zip: it has no central directory");
}

void ReadZip64Fields(Cursor extra, uint64_t& size, uint64_t& packed_size, uint64_t& offset) {
  while (extra.remaining() >= 4) {
    const uint64_t id = extra.Little<2>();
    const uint64_t length = extra.Little<2>();
    Cursor field = extra.Section(std::min<uint64_t>(length, extra.remaining()));
    if (id != Zip64Extra::kId) continue;
    for (uint64_t* value : {&size, &packed_size, &offset}) {
      if (*value == Zip64Extra::kMarker) *value = field.Little<8>();
    }
    return;
  }
}

uint32_t ModeOf(uint64_t host, uint64_t attributes, bool is_directory) {
  const auto stated = static_cast<uint32_t>(host == kUnixHost ? attributes >> 16 : 0);
  const uint32_t permissions = stated & 07777;
  if (is_directory) return kDirectoryType | (permissions != 0 ? permissions : 0755);
  return ((stated & kTypeMask) == kLinkType ? kLinkType : kRegularType) | (permissions != 0 ? permissions : 0644);
}

void ReadCentralHeader(Cursor& in, const Directory& directory, int fd, Table& table) {
  if (in.Little<4>() != CentralHeader::kSignature) throw Failure(kDamaged);
  Entry entry{};
  const uint64_t host = in.Little<2>() >> 8;
  in.Skip(2);
  entry.flags = kBehindHeader | ((in.Little<2>() & kEncryptedBit) != 0 ? kEncrypted : 0U);
  entry.method = static_cast<uint32_t>(in.Little<2>());
  entry.dos_time = static_cast<uint32_t>(in.Little<4>());
  entry.crc = static_cast<uint32_t>(in.Little<4>());
  uint64_t packed_size = in.Little<4>();
  uint64_t size = in.Little<4>();
  const uint64_t name_length = in.Little<2>();
  const uint64_t extra_length = in.Little<2>();
  const uint64_t comment_length = in.Little<2>();
  in.Skip(4);
  const uint64_t attributes = in.Little<4>();
  uint64_t offset = in.Little<4>();
  const Bytes name = in.Take(name_length);
  ReadZip64Fields(in.Section(extra_length), size, packed_size, offset);
  in.Skip(comment_length);

  const uint64_t room = directory.position - directory.shift;
  if (offset > room || packed_size > room - offset || size > kLargestSize) throw Failure(kDamaged);
  const bool is_directory = EndsWith(name, "/");
  if (is_directory) entry.flags |= kDirectory;
  entry.offset = static_cast<double>(offset + directory.shift);
  entry.packed_size = static_cast<double>(packed_size);
  entry.size = static_cast<double>(size);
  entry.mode = ModeOf(host, attributes, is_directory);
  entry.fd = fd;
  table.Add(entry, name);
}

}  // namespace

Table IndexZip(int fd) {
  const Directory directory = FindDirectory(fd);
  if (directory.size > kLargestDirectory) throw Failure("its central directory is larger than the limit of 2 GiB");
  Buffer bytes;
  ReadExactly(fd, bytes.Reset(directory.size), directory.size, directory.position);
  Table table;
  table.entries.reserve(directory.size / (2 * CentralHeader::kSize));
  table.names.Reserve(directory.size);
  uint64_t claimed = 0;
  // The stated count is not used: writers without zip64 let it wrap around.
  for (Cursor in(bytes.view(), kDamaged); in.remaining() > 0;) {
    if (table.entries.size() == kMostEntries) throw Failure("it has more than the limit of 10,000,000 entries");
    ReadCentralHeader(in, directory, fd, table);
    // Entries that share their data would let a small file fill any disk.
    claimed += LocalHeader::kSize + table.entries.back().PackedSize();
    if (claimed > directory.position) throw Failure("its entries overlap: they claim more bytes than it has");
  }
  return table;
}

}  // namespace jarsmith
