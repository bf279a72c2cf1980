#include <libdeflate.h>

#include <array>
#include <memory>

#include "zip/compression.h"

namespace jarsmith {
namespace {

struct Free {
  void operator()(libdeflate_compressor* compressor) const { libdeflate_free_compressor(compressor); }
  void operator()(libdeflate_decompressor* decompressor) const { libdeflate_free_decompressor(decompressor); }
};

}  // namespace

const char* CompressorName() { return "libdeflate " LIBDEFLATE_VERSION_STRING; }

uint32_t Crc32(Bytes bytes, uint32_t previous) {
  return bytes.empty() ? previous : libdeflate_crc32(previous, bytes.data(), bytes.size());
}

bool Inflate(Bytes packed, char* into, size_t size) {
  thread_local const std::unique_ptr<libdeflate_decompressor, Free> decompressor(libdeflate_alloc_decompressor());
  if (!decompressor) throw std::bad_alloc();
  return libdeflate_deflate_decompress(decompressor.get(), packed.data(), packed.size(), into, size, nullptr) ==
         LIBDEFLATE_SUCCESS;
}

bool DeflateIfSmaller(Bytes content, int level, Buffer& out) {
  thread_local std::array<std::unique_ptr<libdeflate_compressor, Free>, 10> compressors;
  if (content.empty()) return false;
  auto& compressor = compressors.at(static_cast<size_t>(level));
  if (!compressor) compressor.reset(libdeflate_alloc_compressor(level));
  if (!compressor) throw std::bad_alloc();
  const size_t start = out.size();
  const size_t room = content.size() - 1;
  const size_t size =
      libdeflate_deflate_compress(compressor.get(), content.data(), content.size(), out.Extend(room), room);
  out.Truncate(start + size);
  return size > 0;
}

}  // namespace jarsmith
