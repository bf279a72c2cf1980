#include "zip/writer.h"

#include <future>

#include "support/file.h"
#include "zip/reader.h"
#include "zip/records.h"

namespace jarsmith {
namespace {

constexpr size_t kFlushBytes = 1 << 19;
constexpr uint64_t kCopyInKernelBytes = 1 << 17;
constexpr uint32_t kZip64Version = 45;
constexpr uint32_t kDosDirectoryBit = 0x10;
constexpr size_t kZip64SizesBytes = 16;

bool HasWideSizes(const Entry& entry) { return std::max(entry.Size(), entry.PackedSize()) >= Zip64Extra::kMarker; }

uint32_t VersionNeeded(const Entry& entry, bool zip64) {
  if (zip64) return kZip64Version;
  return entry.method == kDeflated ? 20 : 10;
}

// The fields that local and central headers share, from the version to the extra field's length.
void AppendSharedFields(const Entry& entry, size_t zip64_bytes, Buffer& out) {
  out.AppendLittle<2>(VersionNeeded(entry, zip64_bytes > 0));
  out.AppendLittle<2>(kUtf8NameBit);
  out.AppendLittle<2>(entry.method);
  out.AppendLittle<4>(entry.dos_time);
  out.AppendLittle<4>(entry.crc);
  out.AppendLittle<4>(HasWideSizes(entry) ? Zip64Extra::kMarker : entry.PackedSize());
  out.AppendLittle<4>(HasWideSizes(entry) ? Zip64Extra::kMarker : entry.Size());
  out.AppendLittle<2>(entry.name_length);
  out.AppendLittle<2>(zip64_bytes > 0 ? zip64_bytes + 4 : 0);
}

void AppendZip64Sizes(const Entry& entry, size_t zip64_bytes, Buffer& out) {
  if (zip64_bytes == 0) return;
  out.AppendLittle<2>(Zip64Extra::kId);
  out.AppendLittle<2>(zip64_bytes);
  if (!HasWideSizes(entry)) return;
  out.AppendLittle<8>(entry.Size());
  out.AppendLittle<8>(entry.PackedSize());
}

void AppendLocalHeader(const Entry& entry, Bytes name, Buffer& out) {
  const size_t zip64_bytes = HasWideSizes(entry) ? kZip64SizesBytes : 0;
  out.AppendLittle<4>(LocalHeader::kSignature);
  AppendSharedFields(entry, zip64_bytes, out);
  out.Append(name);
  AppendZip64Sizes(entry, zip64_bytes, out);
}

void AppendCentralHeader(const Entry& entry, Bytes name, uint64_t offset, Buffer& out) {
  const bool wide_offset = offset >= Zip64Extra::kMarker;
  const size_t zip64_bytes = (HasWideSizes(entry) ? kZip64SizesBytes : 0) + (wide_offset ? 8 : 0);
  out.AppendLittle<4>(CentralHeader::kSignature);
  out.AppendLittle<2>(kUnixHost << 8 | (zip64_bytes > 0 ? kZip64Version : 20));
  AppendSharedFields(entry, zip64_bytes, out);
  out.AppendLittle<6>(0);  // no comment, disk 0, no internal attributes
  out.AppendLittle<4>(entry.mode << 16 | (entry.Has(kDirectory) ? kDosDirectoryBit : 0));
  out.AppendLittle<4>(std::min(offset, Zip64Extra::kMarker));
  out.Append(name);
  AppendZip64Sizes(entry, zip64_bytes, out);
  if (wide_offset) out.AppendLittle<8>(offset);
}

void AppendEndRecords(uint64_t count, uint64_t offset, Buffer& out) {
  const uint64_t size = out.size();
  if (count >= Zip64Extra::kCountMarker || std::max(offset, size) >= Zip64Extra::kMarker) {
    out.AppendLittle<4>(Zip64End::kSignature);
    out.AppendLittle<8>(Zip64End::kSize - 12);
    out.AppendLittle<2>(kZip64Version);
    out.AppendLittle<2>(kZip64Version);
    for (const uint64_t value : {uint64_t{0}, count, count, size, offset}) out.AppendLittle<8>(value);
    out.AppendLittle<4>(Zip64Locator::kSignature);
    out.AppendLittle<4>(0);
    out.AppendLittle<8>(offset + size);
    out.AppendLittle<4>(1);
  }
  out.AppendLittle<4>(EndRecord::kSignature);
  out.AppendLittle<4>(0);
  out.AppendLittle<2>(std::min(count, Zip64Extra::kCountMarker));
  out.AppendLittle<2>(std::min(count, Zip64Extra::kCountMarker));
  out.AppendLittle<4>(std::min(size, Zip64Extra::kMarker));
  out.AppendLittle<4>(std::min(offset, Zip64Extra::kMarker));
  out.AppendLittle<2>(0);
}

// With its local header.
uint64_t StoredSize(const Entry& entry) {
  return LocalHeader::kSize + entry.name_length + (HasWideSizes(entry) ? kZip64SizesBytes + 4 : 0) + entry.PackedSize();
}

void WriteRows(const TableView& table, size_t first, size_t end, int fd, uint64_t offset) {
  EntryReader reader(table.entries);
  Buffer pending;
  const auto flush = [&] {
    WriteAll(fd, pending.view(), offset);
    offset += pending.size();
    pending.Truncate(0);
  };
  ForEachItem(end, [&](size_t row) {
    if (row < first) return;
    const Entry& entry = table.entries[row];
    AppendLocalHeader(entry, table.Name(entry), pending);
    if (entry.PackedSize() >= kCopyInKernelBytes) {
      flush();
      CopyRange(entry.fd, reader.DataOffset(row), fd, offset, entry.PackedSize());
      offset += entry.PackedSize();
    } else if (entry.PackedSize() > 0 || entry.Size() > 0) {
      pending.Append(reader.Packed(row));
    }
    if (pending.size() >= kFlushBytes) flush();
  });
  flush();
}

}  // namespace

Layout LayOut(const TableView& table, uint64_t start) {
  Layout layout;
  layout.offsets.reserve(table.entries.size() + 1);
  layout.directory.Reserve(table.entries.size() * CentralHeader::kSize + table.names.size() + 128);
  uint64_t offset = start;
  for (const Entry& entry : table.entries) {
    layout.offsets.push_back(static_cast<double>(offset));
    AppendCentralHeader(entry, table.Name(entry), offset, layout.directory);
    offset += StoredSize(entry);
  }
  layout.offsets.push_back(static_cast<double>(offset));
  AppendEndRecords(table.entries.size(), offset, layout.directory);
  return layout;
}

void WriteEntries(const TableView& table, int fd, uint64_t offset, bool helped, Bytes trailer) {
  const size_t count = table.entries.size();
  const size_t middle = helped ? count / 2 : count;
  std::future<void> second_half;
  if (middle < count) {
    uint64_t second_offset = offset;
    for (size_t row = 0; row < middle; ++row) second_offset += StoredSize(table.entries[row]);
    // Where no thread can be had, it runs when it is waited for.
    second_half =
        std::async(std::launch::async | std::launch::deferred, WriteRows, table, middle, count, fd, second_offset);
  }
  WriteRows(table, 0, middle, fd, offset);
  if (second_half.valid()) second_half.get();
  for (const Entry& entry : table.entries) offset += StoredSize(entry);
  WriteAll(fd, trailer, offset);
}

}  // namespace jarsmith
