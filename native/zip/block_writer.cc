#include "zip/block_writer.h"

#include "support/words.h"
#include "zip/huffman.h"

namespace jarsmith::deflate {
namespace {

// A large class changes from names to code as it goes, and a new code repays its header.
constexpr size_t kBlockTokens = 8192;
// No block is larger than with the fixed code, where a distance takes at most 18 bits.
constexpr size_t kMostBytesPerToken = 3;

uint32_t SymbolOf(Token token) { return token & ((1U << kTokenShift) - 1); }

class BitWriter {
 public:
  explicit BitWriter(char* start) : next_(start) {}

  // At most 56 bits between flushes.
  void Add(uint64_t value, uint32_t width) {
    bits_ |= value << count_;
    count_ += width;
  }

  void Flush() {
    StoreWord(next_, bits_);
    next_ += count_ / 8;
    bits_ >>= count_ & 56;
    count_ &= 7;
  }

  const char* end() const { return next_ + (count_ > 0 ? 1 : 0); }

 private:
  char* next_;
  uint64_t bits_ = 0;
  uint32_t count_ = 0;
};

struct Code {
  uint16_t bits;
  uint8_t length;
  uint8_t width;  // with the extra bits
};

void AssignCodes(const uint8_t* lengths, const Meaning* meanings, uint32_t size, Code* codes) {
  std::array<uint16_t, kFirstDistance> used;
  uint32_t used_count = 0;
  for (uint32_t symbol = 0; symbol < size; ++symbol) {
    used[used_count] = static_cast<uint16_t>(symbol);
    used_count += static_cast<uint32_t>(lengths[symbol] != 0);
  }
  std::array<uint32_t, kLongestCode + 2> next{};
  for (uint32_t index = 0; index < used_count; ++index) ++next[lengths[used[index]] + 1];
  for (uint32_t length = 2; length <= kLongestCode; ++length) next[length] = (next[length] + next[length - 1]) * 2;
  for (uint32_t index = 0; index < used_count; ++index) {
    const uint32_t symbol = used[index];
    const uint8_t length = lengths[symbol];
    codes[symbol] = {static_cast<uint16_t>(Reverse(next[length]++, length)), length,
                     static_cast<uint8_t>(length + meanings[symbol].extra_bits)};
  }
}

void WriteTokens(Slice<Token> tokens, const Code* codes, BitWriter& shared_writer) {
  BitWriter writer = shared_writer;  // a copy stays in registers
  const auto add = [&](Token token) {
    const Code& code = codes[SymbolOf(token)];
    writer.Add(code.bits | (token >> kTokenShift) << code.length, code.width);
  };
  const Token* token = tokens.begin();
  for (; tokens.end() - token >= 2; token += 2) {
    add(token[0]);
    add(token[1]);
    writer.Flush();
  }
  if (token != tokens.end()) add(*token);
  writer.Flush();
  shared_writer = writer;
}

// How a dynamic block describes its code (RFC 1951, section 3.2.7).
class Header {
 public:
  explicit Header(const CodeLengths& lengths) {
    while (lengths[literal_count_ - 1] == 0) --literal_count_;
    while (lengths[kFirstDistance + distance_count_ - 1] == 0) --distance_count_;
    AddLengths(lengths.data(), literal_count_);
    AddLengths(&lengths[kFirstDistance], distance_count_);
    ChooseCodeLengths(counts_.data(), kHeaderSymbols, kLongestHeaderCode, lengths_.data());
    while (lengths_[kHeaderOrder[header_count_ - 1]] == 0) --header_count_;
  }

  uint32_t Bits() const {
    uint32_t bits = 14 + 3 * header_count_;
    for (uint32_t symbol = 0; symbol < kHeaderSymbols; ++symbol) {
      bits += counts_[symbol] * (lengths_[symbol] + kHeaderMeanings[symbol].extra_bits);
    }
    return bits;
  }

  void Write(BitWriter& writer) const {
    writer.Add(literal_count_ - kFirstLength, 5);
    writer.Add(distance_count_ - 1, 5);
    writer.Add(header_count_ - 4, 4);
    for (uint32_t index = 0; index < header_count_; ++index) {
      writer.Add(lengths_[kHeaderOrder[index]], 3);
      writer.Flush();
    }
    std::array<Code, kHeaderSymbols> codes;
    AssignCodes(lengths_.data(), kHeaderMeanings.data(), kHeaderSymbols, codes.data());
    WriteTokens({tokens_.data(), token_count_}, codes.data(), writer);
  }

 private:
  void Add(uint32_t symbol, uint32_t extra) {
    tokens_[token_count_++] = extra << kTokenShift | symbol;
    ++counts_[symbol];
  }

  void AddLengths(const uint8_t* lengths, uint32_t size) {
    for (uint32_t at = 0; at < size;) {
      const uint8_t length = lengths[at];
      // Runs are rare, so they are ruled out with one branch.
      const bool repeats =
          at > 0 && at + 2 < size &&
          ((length ^ lengths[at + 1]) | (length ^ lengths[at + 2]) | (length == 0 ? 0 : length ^ lengths[at - 1])) == 0;
      if (!repeats) {
        Add(length, 0);
        ++at;
        continue;
      }
      const uint32_t most = std::min(size - at, length == 0 ? 138U : 6U);
      uint32_t run = 3;
      while (run < most && lengths[at + run] == length) ++run;
      const uint32_t zeros = run < kHeaderMeanings[kManyZeros].base ? kFewZeros : kManyZeros;
      const uint32_t symbol = length == 0 ? zeros : kRepeatPrevious;
      Add(symbol, run - kHeaderMeanings[symbol].base);
      at += run;
    }
  }

  uint32_t literal_count_ = kFirstLength + kLengthSymbols;
  uint32_t distance_count_ = kDistanceSymbols;
  uint32_t header_count_ = kHeaderSymbols;
  std::array<Token, kSymbols> tokens_;
  size_t token_count_ = 0;
  std::array<uint32_t, kHeaderSymbols> counts_{};
  std::array<uint8_t, kHeaderSymbols> lengths_{};
};

void WriteBlock(Slice<Token> tokens, bool last, BitWriter& writer) {
  std::array<uint32_t, kSymbols> counts{};
  for (const Token token : tokens) ++counts[SymbolOf(token)];
  counts[kEndOfBlock] = 1;
  CodeLengths lengths{};
  ChooseCodeLengths(counts.data(), kFirstLength + kLengthSymbols, kLongestCode, lengths.data());
  ChooseCodeLengths(&counts[kFirstDistance], kDistanceSymbols, kLongestCode, &lengths[kFirstDistance]);
  const Header header(lengths);
  uint32_t own_bits = header.Bits();
  uint32_t fixed_bits = 0;
  for (uint32_t symbol = 0; symbol < kSymbols; ++symbol) {
    own_bits += counts[symbol] * lengths[symbol];
    fixed_bits += counts[symbol] * kFixedLengths[symbol];
  }
  writer.Add(last ? 1 : 0, 1);
  if (own_bits < fixed_bits) {
    writer.Add(kDynamicBlock, 2);
    header.Write(writer);
  } else {
    writer.Add(kFixedBlock, 2);
    writer.Flush();
    lengths = kFixedLengths;
  }
  std::array<Code, kSymbols> codes;
  AssignCodes(lengths.data(), kMeanings.data(), kFirstDistance, codes.data());
  AssignCodes(&lengths[kFirstDistance], &kMeanings[kFirstDistance], kDistanceSymbols, &codes[kFirstDistance]);
  WriteTokens(tokens, codes.data(), writer);
  writer.Add(codes[kEndOfBlock].bits, codes[kEndOfBlock].width);
  writer.Flush();
}

}  // namespace

void WriteBlocks(Slice<Token> tokens, Buffer& out) {
  BitWriter writer(out.Extend(tokens.size() * kMostBytesPerToken + 16));
  const size_t blocks = tokens.size() / kBlockTokens + 1;
  size_t start = 0;
  for (size_t block = 1; block <= blocks; ++block) {
    size_t end = block == blocks ? tokens.size() : tokens.size() / blocks * block;
    if (block < blocks && SymbolOf(tokens[end]) >= kFirstDistance) ++end;
    WriteBlock({tokens.begin() + start, end - start}, block == blocks, writer);
    start = end;
  }
  out.Truncate(static_cast<size_t>(writer.end() - out.data()));
}

}  // namespace jarsmith::deflate
