// Takes eight bytes that describe edits, and then a deflate stream. The inflater that notes matches must agree with the
// general one, and whatever is deflated from those matches must inflate to the edited content.
#include <libdeflate.h>

#include <memory>

#include "fuzz/require.h"
#include "zip/compression.h"
#include "zip/huffman.h"
#include "zip/match_inflater.h"
#include "zip/redeflater.h"

namespace jarsmith::fuzz {
namespace {

using deflate::Match;

constexpr size_t kRecipeBytes = 8;
constexpr size_t kLargestSize = 1 << 16;

// Without spare capacity, so that a read past the end is caught.
std::vector<char> Exactly(Bytes bytes) { return {bytes.begin(), bytes.end()}; }
Bytes View(const std::vector<char>& bytes) { return {bytes.data(), bytes.size()}; }

bool InflatesTo(Bytes stream, Bytes content) {
  std::vector<char> inflated(content.size() + 1);
  return Inflate(stream, inflated.data(), content.size()) && View(inflated).substr(0, content.size()) == content;
}

// The recipe holds, twice over: how much to keep, to drop and to insert, and where the inserted bytes come from.
std::string Edit(Bytes before, Bytes recipe, std::vector<KeptRange>& kept) {
  std::string after;
  for (size_t at = 0, step = 0; at < before.size(); step ^= 4) {
    const auto number = [&](size_t index) { return size_t{static_cast<uint8_t>(recipe[step + index])}; };
    const Bytes piece = before.substr(at, 1 + number(0) * number(0));
    kept.push_back({at, after.size(), piece.size()});
    after.append(piece);
    at += piece.size() + number(1);
    if (after.size() < 2 * kLargestSize) after.append(before.substr(number(3) * at % before.size(), number(2)));
  }
  return after;
}

void Redeflate(Bytes content, Slice<Match> matches, Bytes recipe) {
  std::vector<KeptRange> kept;
  const std::vector<char> before = Exactly(content);
  const std::vector<char> after = Exactly(Edit(content, recipe, kept));
  deflate::Redeflater redeflater;
  const auto stream = redeflater.Deflate({View(before), after.size(), matches}, View(after), kept);
  Require(!stream || InflatesTo(*stream, View(after)), "a stream of moved matches inflates to the edited content");
}

// Short inputs stand for counts that only long content would have.
void ChooseCode(Bytes bytes, uint32_t size, uint32_t limit) {
  std::vector<uint32_t> counts(size);
  for (size_t at = 0; at < std::min<size_t>(size, bytes.size()); ++at) {
    const uint32_t byte = static_cast<uint8_t>(bytes[at]);
    counts[at] = (byte & 15) << (byte >> 4) % 11;
  }
  std::vector<uint8_t> lengths(size);
  deflate::ChooseCodeLengths(counts.data(), size, limit, lengths.data());
  uint32_t room = 0;
  for (uint32_t symbol = 0; symbol < size; ++symbol) {
    Require(lengths[symbol] <= limit && (counts[symbol] == 0 || lengths[symbol] > 0), "each symbol has a short code");
    if (lengths[symbol] > 0) room += 1U << (limit - lengths[symbol]);
  }
  Require(room == 1U << limit, "a code is complete");
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  if (size < kRecipeBytes) return 0;
  const Bytes recipe = ToBytes(data, kRecipeBytes);
  const Bytes packed = ToBytes(data, size).substr(kRecipeBytes);
  ChooseCode(packed, deflate::kHeaderSymbols, deflate::kLongestHeaderCode);
  ChooseCode(packed, deflate::kFirstDistance, deflate::kLongestCode);

  // A mutation changes the stream's size, so that is measured. A damaged stream is tried against any size.
  static libdeflate_decompressor* const decompressor = libdeflate_alloc_decompressor();
  static std::vector<char> room(kLargestSize);
  size_t content_size = size * static_cast<uint8_t>(recipe[3]) / 32;
  const bool valid = libdeflate_deflate_decompress(decompressor, packed.data(), packed.size(), room.data(), room.size(),
                                                   &content_size) == LIBDEFLATE_SUCCESS;
  const auto inflater = std::make_unique<deflate::MatchInflater>();
  if (valid && content_size > 0) Require(!inflater->Inflate(packed, content_size - 1), "too small a size is refused");
  const auto content = inflater->Inflate(packed, content_size);
  if (!content) return 0;
  Require(InflatesTo(packed, *content), "both inflaters agree");
  Redeflate(*content, inflater->matches(), recipe);
  return 0;
}

}  // namespace jarsmith::fuzz
