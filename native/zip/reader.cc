#include "zip/reader.h"

#include "support/file.h"
#include "zip/compression.h"
#include "zip/records.h"

namespace jarsmith {
namespace {

constexpr uint64_t kWindowBytes = 1 << 18;
constexpr size_t kLookAheadRows = 1024;
constexpr uint64_t kLikelyExtraBytes = 64;

uint64_t LikelyEnd(const Entry& entry) {
  const uint64_t header = entry.Has(kBehindHeader) ? LocalHeader::kSize + entry.name_length + kLikelyExtraBytes : 0;
  return entry.Offset() + header + entry.PackedSize();
}

}  // namespace

uint64_t EntryReader::ReadAheadEnd(size_t row, uint64_t offset) const {
  uint64_t end = offset;
  for (size_t next = row; next < std::min(entries_.size(), row + kLookAheadRows); ++next) {
    const Entry& entry = entries_[next];
    if (entry.fd != entries_[row].fd || entry.PackedSize() == 0) continue;
    if (LikelyEnd(entry) < offset || LikelyEnd(entry) > offset + kWindowBytes) break;
    end = std::max(end, LikelyEnd(entry));
  }
  return end;
}

Bytes EntryReader::Fetch(size_t row, uint64_t offset, size_t size) {
  const int fd = entries_[row].fd;
  if (windows_[latest_].fd != fd) latest_ ^= 1U;
  Window& window = windows_[latest_];
  if (window.fd != fd || offset < window.offset || offset + size > window.offset + window.bytes.size()) {
    const size_t wanted = std::max<uint64_t>(size, ReadAheadEnd(row, offset) - offset);
    window.fd = fd;
    window.offset = offset;
    window.bytes.Truncate(ReadUpTo(fd, window.bytes.Reset(wanted), wanted, offset));
    if (window.bytes.size() < size) throw Failure("the file is cut short");
  }
  return window.bytes.view().substr(offset - window.offset, size);
}

uint64_t EntryReader::DataOffset(size_t row) {
  const Entry& entry = entries_[row];
  if (entry.Has(kEncrypted)) throw Failure("it is encrypted");
  if (entry.method != kStored && entry.method != kDeflated) {
    throw Failure("it uses compression method " + std::to_string(entry.method) + ", which Java cannot read");
  }
  if (entry.method == kStored && entry.PackedSize() != entry.Size()) throw Failure("its stated sizes disagree");
  if (!entry.Has(kBehindHeader)) return entry.Offset();
  constexpr const char* kDamaged = "its local header is damaged";
  Cursor header(Fetch(row, entry.Offset(), LocalHeader::kSize), kDamaged);
  if (header.Little<4>() != LocalHeader::kSignature) throw Failure(kDamaged);
  header.Skip(LocalHeader::kLengthsOffset - 4);
  const uint64_t name_length = header.Little<2>();
  return entry.Offset() + LocalHeader::kSize + name_length + header.Little<2>();
}

Bytes EntryReader::Packed(size_t row, uint64_t limit) {
  const uint64_t offset = DataOffset(row);
  return Fetch(row, offset, std::min(limit, entries_[row].PackedSize()));
}

Bytes EntryReader::Content(size_t row, deflate::MatchInflater* inflater) {
  const Entry& entry = entries_[row];
  if (std::max(entry.Size(), entry.PackedSize()) > kLargestWholeEntry) {
    throw Failure("it is larger than the limit of 32 MiB for entries that are changed or merged");
  }
  Bytes content = Packed(row);
  // Some writers give an empty deflated entry no stream at all.
  if (entry.method == kDeflated && !(content.empty() && entry.Size() == 0)) {
    const auto inflated = inflater != nullptr ? inflater->Inflate(content, entry.Size()) : std::nullopt;
    if (!inflated && !Inflate(content, content_.Reset(entry.Size()), entry.Size())) {
      throw Failure("its compressed data is damaged, or does not inflate to the stated size");
    }
    content = inflated.value_or(content_.view());
  }
  if (Crc32(content) != entry.crc) throw Failure("its CRC does not match its content");
  return content;
}

uint32_t FileCrc32(int fd, uint64_t size) {
  Buffer piece;
  uint32_t crc = 0;
  for (uint64_t done = 0; done < size; done += piece.size()) {
    const size_t count = std::min(kWindowBytes, size - done);
    ReadExactly(fd, piece.Reset(count), count, done);
    crc = Crc32(piece.view(), crc);
  }
  return crc;
}

}  // namespace jarsmith
