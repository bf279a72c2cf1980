#pragma once

#include <optional>
#include <vector>

#include "support/bytes.h"
#include "zip/decoding_table.h"

namespace jarsmith::deflate {

class BitReader;

// Inflates a stream and notes its matches. Results are valid until the next call. One thread at a time.
class MatchInflater {
 public:
  // Nothing if the stream is damaged, is not of `size` bytes, or is unusual: large, or with a stored block or an
  // incomplete code. The general `Inflate` then has the last word.
  std::optional<Bytes> Inflate(Bytes packed, size_t size);

  // None after a refusal.
  Slice<Match> matches() const { return {matches_.data(), match_count_}; }

 private:
  bool BuildTables(const CodeLengths& lengths);
  bool ReadCodes(BitReader& reader);
  bool ReadSymbols(BitReader& shared_reader, size_t size);
  bool ReadBlocks(Bytes packed, size_t size);

  Buffer packed_;
  Buffer content_;
  size_t produced_ = 0;
  std::vector<Match> matches_;
  size_t match_count_ = 0;
  DecodingTable<kLongestHeaderCode> header_;
  DecodingTable<11> literals_;
  DecodingTable<8> distances_;
};

}  // namespace jarsmith::deflate
