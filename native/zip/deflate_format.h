#pragma once

#include <array>
#include <cstdint>

// The alphabets of RFC 1951, sections 3.2.5 to 3.2.7.
namespace jarsmith::deflate {

constexpr uint32_t kShortestMatch = 3;
constexpr uint32_t kLongestMatch = 258;
constexpr uint32_t kWindow = 32768;

enum BlockType : uint8_t { kFixedBlock = 1, kDynamicBlock = 2 };

// Both alphabets are numbered as one: literals, the end of a block, lengths, and then distances.
constexpr uint32_t kEndOfBlock = 256;
constexpr uint32_t kFirstLength = 257;
constexpr uint32_t kLengthSymbols = 29;
constexpr uint32_t kFirstDistance = 288;
constexpr uint32_t kDistanceSymbols = 30;
constexpr uint32_t kSymbols = 320;
constexpr uint32_t kLongestCode = 15;

// The alphabet in which a dynamic block's header gives the lengths of its codes.
constexpr uint32_t kRepeatPrevious = 16;
constexpr uint32_t kFewZeros = 17;
constexpr uint32_t kManyZeros = 18;
constexpr uint32_t kHeaderSymbols = 19;
constexpr uint32_t kLongestHeaderCode = 7;
constexpr std::array<uint8_t, kHeaderSymbols> kHeaderOrder{16, 17, 18, 0, 8,  7, 9,  6, 10, 5,
                                                           11, 4,  12, 3, 13, 2, 14, 1, 15};

// A symbol stands for `base` plus the number in the bits that follow its code.
struct Meaning {
  uint16_t base;
  uint8_t extra_bits;
};

inline constexpr auto kMeanings = [] {
  std::array<Meaning, kSymbols> meanings{};
  for (uint16_t literal = 0; literal < kEndOfBlock; ++literal) meanings[literal] = {literal, 0};
  const auto fill = [&](uint32_t first, uint32_t count, uint32_t base, uint32_t group) {
    for (uint32_t index = 0; index < count; ++index) {
      const uint32_t extra_bits = index < group ? 0 : index / group - 1;
      meanings[first + index] = {static_cast<uint16_t>(base), static_cast<uint8_t>(extra_bits)};
      base += 1U << extra_bits;
    }
  };
  fill(kFirstLength, kLengthSymbols - 1, kShortestMatch, 4);
  meanings[kFirstLength + kLengthSymbols - 1] = {kLongestMatch, 0};
  fill(kFirstDistance, kDistanceSymbols, 1, 2);
  return meanings;
}();

inline constexpr auto kHeaderMeanings = [] {
  std::array<Meaning, kHeaderSymbols> meanings{};
  for (uint16_t length = 0; length <= kLongestCode; ++length) meanings[length] = {length, 0};
  meanings[kRepeatPrevious] = {3, 2};
  meanings[kFewZeros] = {3, 3};
  meanings[kManyZeros] = {11, 7};
  return meanings;
}();

using CodeLengths = std::array<uint8_t, kSymbols>;

inline constexpr CodeLengths kFixedLengths = [] {
  CodeLengths lengths{};
  for (uint32_t symbol = 0; symbol < kSymbols; ++symbol) {
    lengths[symbol] = symbol < 144 ? 8 : symbol < 256 ? 9 : symbol < 280 ? 7 : symbol < kFirstDistance ? 8 : 5;
  }
  return lengths;
}();

inline constexpr auto kReversedBytes = [] {
  std::array<uint8_t, 256> reversed{};
  for (uint32_t byte = 1; byte < 256; ++byte) {
    reversed[byte] = static_cast<uint8_t>(reversed[byte >> 1] >> 1 | (byte & 1) << 7);
  }
  return reversed;
}();

// Codes are packed from their highest bit, and everything else from its lowest.
inline uint32_t Reverse(uint32_t code, uint32_t length) {
  return (uint32_t{kReversedBytes[code & 255]} << 8 | kReversedBytes[code >> 8 & 255]) >> (16 - length);
}

// Larger content is left to the general compressor, which keeps positions small and the working memory too.
constexpr uint32_t kLargestContent = 1 << 20;

// At `position` of the content, `length` bytes repeat those that lie `distance` before them.
struct Match {
  uint32_t position;
  uint16_t length;
  uint16_t distance;
};

}  // namespace jarsmith::deflate
