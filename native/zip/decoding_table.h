#pragma once

#include <algorithm>

#include "zip/deflate_format.h"

namespace jarsmith::deflate {

// What a table knows about the next symbol, in one word so that one load fetches it.
struct Decoded {
  static constexpr uint32_t kLiteral = 1U << 12;
  static constexpr uint32_t kEnd = 1U << 13;
  static constexpr uint32_t kInvalid = 1U << 14;
  static constexpr uint32_t kLongCode = 1U << 15;

  static constexpr Decoded Of(Meaning meaning, uint32_t flags) {
    return {uint32_t{meaning.base} << 16 | flags | meaning.extra_bits};
  }
  Decoded WithCodeLength(uint32_t length) const { return {word + (length << 8 | length)}; }

  bool Is(uint32_t flags) const { return (word & flags) != 0; }
  uint32_t base() const { return word >> 16; }
  // Of the code and its extra bits together.
  uint32_t width() const { return word & 63; }
  uint32_t Value(uint64_t bits) const {
    return base() + ((static_cast<uint32_t>(bits) & ((1U << width()) - 1)) >> (word >> 8 & 15));
  }

  uint32_t word;
};

// Finds codes of up to kBits in one step. Longer ones, which are rare by their nature, are searched for.
template <uint32_t kBits>
class DecodingTable {
 public:
  // False unless the lengths, each at most kLongestCode, make a complete code.
  bool Build(const uint8_t* lengths, const Decoded* symbols, uint32_t count) {
    // The halves are sorted side by side: neighbours often have one length, and would wait for each other's counter.
    const uint32_t half = count / 2;
    std::array<uint32_t, kLongestCode + 1> low{};
    std::array<uint32_t, kLongestCode + 1> high{};
    for (uint32_t symbol = 0; symbol < half; ++symbol) {
      ++low[lengths[symbol]];
      ++high[lengths[half + symbol]];
    }
    if (count % 2 != 0) ++high[lengths[count - 1]];
    uint32_t code = 0;
    uint32_t rank = 0;
    for (uint32_t length = 0; length <= kLongestCode; ++length) {
      const uint32_t size = low[length] + high[length];
      groups_[length] = {code, rank, size};
      high[length] = rank + low[length];
      low[length] = rank;
      rank += size;
      if (length > 0) code = (code + size) * 2;
    }
    if (code != 2U << kLongestCode) return false;
    for (uint32_t symbol = 0; symbol < half; ++symbol) {
      sorted_[low[lengths[symbol]]++] = symbols[symbol];
      sorted_[high[lengths[half + symbol]]++] = symbols[half + symbol];
    }
    if (count % 2 != 0) sorted_[high[lengths[count - 1]]] = symbols[count - 1];
    Fill();
    return true;
  }

  // May be kLongCode, and then `FindLong` has the answer.
  Decoded Find(uint64_t bits) const { return direct_[bits & ((1U << kBits) - 1)]; }

  Decoded FindLong(uint64_t bits) const {
    const uint32_t longest = Reverse(static_cast<uint32_t>(bits) & ((1U << kLongestCode) - 1), kLongestCode);
    for (uint32_t length = kBits + 1; length <= kLongestCode; ++length) {
      const Group& group = groups_[length];
      const uint32_t index = (longest >> (kLongestCode - length)) - group.first_code;
      if (index < group.size) return sorted_[group.first_rank + index].WithCodeLength(length);
    }
    return {Decoded::kInvalid};
  }

 private:
  // The codes of one length.
  struct Group {
    uint32_t first_code;
    uint32_t first_rank;
    uint32_t size;
  };

  void Fill() {
    direct_[0] = {Decoded::kLongCode};
    for (uint32_t length = 1; length <= kBits; ++length) {
      const uint32_t filled = 1U << (length - 1);
      std::copy_n(direct_.begin(), filled, direct_.begin() + filled);
      const Group group = groups_[length];
      for (uint32_t index = 0; index < group.size; ++index) {
        direct_[Reverse(group.first_code + index, length)] = sorted_[group.first_rank + index].WithCodeLength(length);
      }
    }
  }

  std::array<Decoded, 1U << kBits> direct_;
  std::array<Decoded, kFirstDistance> sorted_;
  std::array<Group, kLongestCode + 1> groups_;
};

}  // namespace jarsmith::deflate
