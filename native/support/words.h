#pragma once

#include <cstdint>
#include <cstring>

// Eight bytes at a time, the first in the lowest bits. Unchecked: the caller's buffer has a margin.
namespace jarsmith {

inline uint64_t LittleEndian(uint64_t word) {
  return __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? word : __builtin_bswap64(word);
}

inline uint64_t LoadWord(const char* at) {
  uint64_t word = 0;
  std::memcpy(&word, at, sizeof word);
  return LittleEndian(word);
}

inline void StoreWord(char* at, uint64_t word) {
  word = LittleEndian(word);
  std::memcpy(at, &word, sizeof word);
}

}  // namespace jarsmith
