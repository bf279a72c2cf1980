#include "zip/match_inflater.h"

#include "support/words.h"

namespace jarsmith::deflate {
namespace {

// Both buffers end in a margin, so that a step is checked once and not for each byte. Between two checks, the reader
// refills at most four times, and the content grows by two literals and a match that is copied in pieces of 32.
constexpr size_t kPackedMargin = 64;
constexpr size_t kContentMargin = kLongestMatch + 64;

constexpr auto kDecoded = [] {
  std::array<Decoded, kSymbols> decoded{};
  for (uint32_t symbol = 0; symbol < kSymbols; ++symbol) {
    uint32_t flags = kMeanings[symbol].base == 0 ? Decoded::kInvalid : 0;
    if (symbol <= kEndOfBlock) flags = symbol == kEndOfBlock ? Decoded::kEnd : Decoded::kLiteral;
    decoded[symbol] = Decoded::Of(kMeanings[symbol], flags);
  }
  return decoded;
}();

// In a header, kLiteral marks a length, kEnd a run of zeros, and no flag a repeat of the previous length.
constexpr auto kHeaderDecoded = [] {
  std::array<Decoded, kHeaderSymbols> decoded{};
  for (uint32_t symbol = 0; symbol < kHeaderSymbols; ++symbol) {
    const uint32_t repeat = symbol == kRepeatPrevious ? 0 : Decoded::kEnd;
    decoded[symbol] = Decoded::Of(kHeaderMeanings[symbol], symbol < kRepeatPrevious ? Decoded::kLiteral : repeat);
  }
  return decoded;
}();

void CopyMatch(char* to, size_t length, size_t distance) {
  const char* from = to - distance;
  const char* end = to + length;
  if (distance >= 16) {
    for (; to < end; to += 32, from += 32) {
      std::memcpy(to, from, 16);
      std::memcpy(to + 16, from + 16, 16);
    }
  } else if (distance >= 8) {
    for (; to < end; to += 16, from += 16) {
      std::memcpy(to, from, 8);
      std::memcpy(to + 8, from + 8, 8);
    }
  } else {
    while (to < end) *to++ = *from++;
  }
}

}  // namespace

class BitReader {
 public:
  BitReader(const char* start, size_t size) : next_(start), end_(start + size) {}

  // Makes at least 56 bits ready.
  void Refill() {
    bits_ |= LoadWord(next_) << ready_;
    next_ += (63 - ready_) / 8;
    ready_ |= 56;
  }

  uint64_t bits() const { return bits_; }

  void Drop(uint32_t count) {
    bits_ >>= count;
    ready_ -= count;
  }

  uint32_t Take(uint32_t count) {
    const uint32_t value = static_cast<uint32_t>(bits_) & ((1U << count) - 1);
    Drop(count);
    return value;
  }

  uint32_t Take(Decoded decoded) {
    const uint32_t value = decoded.Value(bits_);
    Drop(decoded.width());
    return value;
  }

  // Quick, and allows for the bytes that are read ahead.
  bool IsFarPastEnd() const { return next_ > end_ + 8; }
  bool IsPastEnd() const { return next_ - ready_ / 8 > end_; }

 private:
  const char* next_;
  const char* end_;
  uint64_t bits_ = 0;
  uint32_t ready_ = 0;
};

bool MatchInflater::BuildTables(const CodeLengths& lengths) {
  return literals_.Build(lengths.data(), kDecoded.data(), kFirstDistance) &&
         distances_.Build(&lengths[kFirstDistance], &kDecoded[kFirstDistance], kSymbols - kFirstDistance);
}

bool MatchInflater::ReadCodes(BitReader& reader) {
  const uint32_t literal_count = kFirstLength + reader.Take(5);
  const uint32_t distance_count = 1 + reader.Take(5);
  const uint32_t header_count = 4 + reader.Take(4);
  if (literal_count > kFirstLength + kLengthSymbols || distance_count > kDistanceSymbols) return false;
  std::array<uint8_t, kHeaderSymbols> header_lengths{};
  for (uint32_t index = 0; index < header_count; ++index) {
    if (index % 16 == 0) reader.Refill();
    header_lengths[kHeaderOrder[index]] = static_cast<uint8_t>(reader.Take(3));
  }
  if (!header_.Build(header_lengths.data(), kHeaderDecoded.data(), kHeaderSymbols)) return false;

  // Zeros need no writing, and a repeat of another length is at most six long.
  std::array<uint8_t, kSymbols + 8> listed{};
  uint32_t count = 0;
  while (count < literal_count + distance_count) {
    if (reader.IsFarPastEnd()) return false;
    reader.Refill();
    const Decoded decoded = header_.Find(reader.bits());
    const uint32_t value = reader.Take(decoded);
    if (decoded.Is(Decoded::kLiteral)) {
      listed[count++] = static_cast<uint8_t>(value);
      continue;
    }
    if (!decoded.Is(Decoded::kEnd)) {
      if (count == 0) return false;
      std::fill_n(&listed[count], value, listed[count - 1]);
    }
    count += value;
  }
  CodeLengths lengths{};
  std::copy_n(listed.begin(), literal_count, lengths.begin());
  std::copy_n(&listed[literal_count], distance_count, &lengths[kFirstDistance]);
  return count == literal_count + distance_count && BuildTables(lengths);
}

bool MatchInflater::ReadSymbols(BitReader& shared_reader, size_t size) {
  // Copies, which stay in registers: a write to the content might change a member, for all that the compiler knows.
  BitReader reader = shared_reader;
  char* const content = content_.data();
  size_t at = produced_;
  Match* match = matches_.data() + match_count_;
  const auto take_literal = [&](Decoded literal) {
    reader.Drop(literal.width());
    content[at++] = static_cast<char>(literal.base());
  };
  reader.Refill();
  Decoded next = literals_.Find(reader.bits());
  while (at <= size && !reader.IsFarPastEnd()) {
    reader.Refill();
    if (next.Is(Decoded::kLiteral)) {
      take_literal(next);
      next = literals_.Find(reader.bits());
      if (next.Is(Decoded::kLiteral)) {
        take_literal(next);
        next = literals_.Find(reader.bits());
        if (next.Is(Decoded::kLiteral)) {
          take_literal(next);
          next = literals_.Find(reader.bits());
          continue;
        }
      }
      reader.Refill();
    }
    if (next.Is(Decoded::kLongCode | Decoded::kEnd | Decoded::kInvalid)) {
      if (next.Is(Decoded::kLongCode)) next = literals_.FindLong(reader.bits());
      if (next.Is(Decoded::kLiteral)) {
        take_literal(next);
        next = literals_.Find(reader.bits());
        continue;
      }
      if (next.Is(Decoded::kEnd | Decoded::kInvalid)) {
        reader.Drop(next.width());
        shared_reader = reader;
        produced_ = at;
        match_count_ = static_cast<size_t>(match - matches_.data());
        return next.Is(Decoded::kEnd) && at <= size && !reader.IsPastEnd();
      }
    }
    const uint32_t length = reader.Take(next);
    next = distances_.Find(reader.bits());
    if (next.Is(Decoded::kLongCode)) next = distances_.FindLong(reader.bits());
    const uint32_t distance = reader.Take(next);
    if (next.Is(Decoded::kInvalid) || distance > at) return false;
    // A refill loads 64 bits though it counts fewer, and a match takes at most 48: the next code is there.
    next = literals_.Find(reader.bits());
    *match++ = {static_cast<uint32_t>(at), static_cast<uint16_t>(length), static_cast<uint16_t>(distance)};
    CopyMatch(content + at, length, distance);
    at += length;
  }
  return false;
}

bool MatchInflater::ReadBlocks(Bytes packed, size_t size) {
  std::fill_n(std::copy(packed.begin(), packed.end(), packed_.Reset(packed.size() + kPackedMargin)), kPackedMargin, 0);
  content_.Reset(size + kContentMargin);
  matches_.resize(std::max(matches_.size(), size / kShortestMatch + 1));
  produced_ = match_count_ = 0;
  BitReader reader(packed_.data(), packed.size());
  for (bool last = false; !last;) {
    reader.Refill();
    last = reader.Take(1) != 0;
    const uint32_t type = reader.Take(2);
    const bool has_codes =
        type == kFixedBlock ? BuildTables(kFixedLengths) : type == kDynamicBlock && ReadCodes(reader);
    if (!has_codes || !ReadSymbols(reader, size)) return false;
  }
  return produced_ == size;
}

std::optional<Bytes> MatchInflater::Inflate(Bytes packed, size_t size) {
  if (std::max(size, packed.size()) <= kLargestContent && ReadBlocks(packed, size))
    return content_.view().substr(0, size);
  match_count_ = 0;
  return std::nullopt;
}

}  // namespace jarsmith::deflate
