// Sixteen bytes compared at once, with the instructions that every processor of the architecture has.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string_view>

#if defined(__SSE2__) || defined(_M_X64)
#define JARSMITH_SSE2
#include <emmintrin.h>
#elif (defined(__aarch64__) && !defined(__AARCH64EB__)) || defined(_M_ARM64)
#define JARSMITH_NEON
#include <arm_neon.h>
#endif
#ifdef _MSC_VER
#include <intrin.h>
#endif

namespace jarsmith {

// Comparisons give a mask with one bit for each byte that passed, the first byte lowest.
class Block {
 public:
  static constexpr size_t kSize = 16;

  // The bytes from `at` on, which must lie inside `text`. Spaces stand in for those past its end.
  Block(std::string_view text, size_t at) {
    if (text.size() - at >= kSize) {
      std::memcpy(&bytes_, text.data() + at, kSize);
    } else {
      std::memset(&bytes_, ' ', kSize);
      std::memcpy(&bytes_, text.data() + at, text.size() - at);
    }
  }

  uint64_t Equal(uint8_t byte) const { return Between(byte, byte); }

#if defined(JARSMITH_SSE2)
  uint64_t Between(uint8_t low, uint8_t high) const {
    const __m128i offset = _mm_sub_epi8(bytes_, _mm_set1_epi8(static_cast<char>(low)));
    const __m128i clamped = _mm_min_epu8(offset, _mm_set1_epi8(static_cast<char>(high - low)));
    return static_cast<uint32_t>(_mm_movemask_epi8(_mm_cmpeq_epi8(offset, clamped)));
  }
#elif defined(JARSMITH_NEON)
  uint64_t Between(uint8_t low, uint8_t high) const {
    const uint8x16_t passed = vcleq_u8(vsubq_u8(bytes_, vdupq_n_u8(low)), vdupq_n_u8(high - low));
    // NEON has no byte mask; narrowing leaves four bits for each byte.
    const uint8x8_t nibbles = vshrn_n_u16(vreinterpretq_u16_u8(passed), 4);
    return vget_lane_u64(vreinterpret_u64_u8(nibbles), 0) & 0x1111111111111111;
  }
#else
  uint64_t Between(uint8_t low, uint8_t high) const {
    uint64_t mask = 0;
    for (size_t i = 0; i < kSize; i++) mask |= uint64_t{bytes_[i] >= low && bytes_[i] <= high} << i;
    return mask;
  }
#endif

  // The position of the first byte of a mask that is not zero.
  static size_t First(uint64_t mask) {
#ifdef _MSC_VER
    unsigned long bit;
    _BitScanForward64(&bit, mask);
    return bit / kBitsPerByte;
#else
    return static_cast<size_t>(__builtin_ctzll(mask)) / kBitsPerByte;
#endif
  }

 private:
#if defined(JARSMITH_SSE2)
  static constexpr size_t kBitsPerByte = 1;
  __m128i bytes_;
#elif defined(JARSMITH_NEON)
  static constexpr size_t kBitsPerByte = 4;
  uint8x16_t bytes_;
#else
  static constexpr size_t kBitsPerByte = 1;
  uint8_t bytes_[kSize];
#endif
};

}  // namespace jarsmith
