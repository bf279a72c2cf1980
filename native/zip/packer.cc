#include "zip/packer.h"

#include "support/file.h"
#include "zip/compression.h"

namespace jarsmith {

bool IsZip(Bytes content) { return StartsWith(content, "PK\x03\x04"); }

void Packer::Add(size_t item, Bytes content, bool may_deflate) {
  const size_t start = data_.size();
  const int level = StartsWith(content, "\xca\xfe\xba\xbe") ? levels_.classes : levels_.others;
  const bool deflated = may_deflate && level > 0 && !IsZip(content) && DeflateIfSmaller(content, level, data_);
  if (!deflated) data_.Append(content);
  Record(item, content, start, deflated ? kDeflated : kStored);
}

void Packer::AddDeflated(size_t item, Bytes content, Bytes stream) {
  const size_t start = data_.size();
  data_.Append(stream);
  Record(item, content, start, kDeflated);
}

void Packer::Record(size_t item, Bytes content, size_t start, Method method) {
  packed_.push_back({static_cast<double>(item), static_cast<double>(start), static_cast<double>(data_.size() - start),
                     static_cast<double>(content.size()), static_cast<double>(Crc32(content)),
                     static_cast<double>(method)});
}

std::vector<Packed> Packer::Finish(const Spool& spool) {
  const uint64_t offset = spool.end->fetch_add(data_.size());
  WriteAll(spool.fd, data_.view(), offset);
  for (Packed& packed : packed_) packed.offset += static_cast<double>(offset);
  return std::move(packed_);
}

}  // namespace jarsmith
