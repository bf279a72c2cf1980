#pragma once

#include "support/bytes.h"

// Raw deflate, on libdeflate or else zlib. Any thread may call these; each keeps its own working state.
namespace jarsmith {

const char* CompressorName();

uint32_t Crc32(Bytes bytes, uint32_t previous = 0);

// False unless `packed` is a valid stream of exactly `size` bytes. Never writes more than that.
bool Inflate(Bytes packed, char* into, size_t size);

// Appends the stream to `out` if it is smaller than `content`. `level` is 1 to 9.
bool DeflateIfSmaller(Bytes content, int level, Buffer& out);

}  // namespace jarsmith
