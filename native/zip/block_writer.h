#pragma once

#include "support/bytes.h"
#include "zip/deflate_format.h"

namespace jarsmith::deflate {

// A symbol in the low bits, and the number for its extra bits above them. A match is two tokens.
using Token = uint32_t;
constexpr uint32_t kTokenShift = 16;

inline constexpr auto kLengthTokens = [] {
  std::array<Token, kLongestMatch + 1> tokens{};
  uint32_t symbol = kFirstLength;
  for (uint32_t length = kShortestMatch; length <= kLongestMatch; ++length) {
    if (length == kMeanings[symbol + 1].base) ++symbol;
    tokens[length] = (length - kMeanings[symbol].base) << kTokenShift | symbol;
  }
  return tokens;
}();

inline Token DistanceToken(uint32_t distance) {
  const uint32_t offset = distance - 1;
  const auto extra_bits = static_cast<uint32_t>(30 - __builtin_clz(offset | 2));
  return (offset & ((1U << extra_bits) - 1)) << kTokenShift |
         (kFirstDistance + 2 * extra_bits + (offset >> extra_bits));
}

// Appends a stream of these tokens to `out`. Each block gets the fixed code or one of its own, whichever is smaller.
void WriteBlocks(Slice<Token> tokens, Buffer& out);

}  // namespace jarsmith::deflate
