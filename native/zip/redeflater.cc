#include "zip/redeflater.h"

#include "support/words.h"

namespace jarsmith::deflate {
namespace {

// Literals are copied and matches compared in pieces, which may reach this far beyond either end of the content.
constexpr uint32_t kMargin = 16;
constexpr size_t kNewNameBytes = 48;

// Turns content into tokens from left to right. Whatever no match covers becomes literals.
class Tokenizer {
 public:
  Tokenizer(Bytes content, Token* tokens, const Alignment::Insertion* insertions)
      : content_(content.data()),
        size_(static_cast<uint32_t>(content.size())),
        token_(tokens),
        first_insertion_(insertions),
        insertion_(insertions) {}

  uint32_t done() const { return done_; }

  // Takes the match around `position` at this distance, if there is one.
  [[gnu::always_inline]] void Try(uint32_t position, uint32_t distance) {
    const Match match = Measure(std::max(position, done_), distance);
    if (match.length < kShortestMatch) return;
    if (insertion_->start < match.position) CoverInsertions(match.position);
    Add(match);
  }

  Token* Finish() {
    CoverInsertions(size_);
    AddLiterals(size_);
    return token_;
  }

 private:
  // Stretches both ways, which takes in a new prefix whenever the earlier name has gained it too.
  [[gnu::always_inline]] Match Measure(uint32_t position, uint32_t distance) const {
    if (position >= size_ || distance - 1 >= std::min(position, kWindow)) return {};
    const char* here = content_ + position;
    const char* there = here - distance;
    uint32_t back = 0;
    if (here[-1] == there[-1]) {
      const uint32_t most = std::min({position - done_, position - distance, kLongestMatch});
      while (back < most) {
        const uint64_t difference = LoadWord(here - back - 8) ^ LoadWord(there - back - 8);
        back += difference == 0 ? 8 : static_cast<uint32_t>(__builtin_clzll(difference)) / 8;
        if (difference != 0) break;
      }
      back = std::min(back, most);
    }
    const uint32_t most = std::min(size_ - position, kLongestMatch - back);
    uint32_t ahead = 0;
    while (ahead < most) {
      const uint64_t difference = LoadWord(here + ahead) ^ LoadWord(there + ahead);
      ahead += difference == 0 ? 8 : static_cast<uint32_t>(__builtin_ctzll(difference)) / 8;
      if (difference != 0) break;
    }
    return {position - back, static_cast<uint16_t>(back + std::min(ahead, most)), static_cast<uint16_t>(distance)};
  }

  // New bytes that no old match has reached most likely repeat the new bytes before them.
  [[gnu::always_inline]] void CoverInsertions(uint32_t end) {
    for (; insertion_->start < end; ++insertion_) {
      if (insertion_->end < done_ + kShortestMatch || insertion_ == first_insertion_) continue;
      Match match = Measure(std::max(insertion_->start, done_), insertion_->start - insertion_[-1].start);
      if (match.position + kShortestMatch > end) continue;
      match.length = static_cast<uint16_t>(std::min<uint32_t>(match.length, end - match.position));
      if (match.length >= kShortestMatch) Add(match);
    }
  }

  void AddLiterals(uint32_t end) {
    uint32_t at = done_;
    Token* token = token_;
    do {
      std::array<uint8_t, kMargin> piece;
      std::memcpy(piece.data(), content_ + at, kMargin);
      token = std::copy(piece.begin(), piece.end(), token);
      at += kMargin;
    } while (at < end);
    token_ += end - done_;
  }

  [[gnu::always_inline]] void Add(Match match) {
    AddLiterals(match.position);
    *token_++ = kLengthTokens[match.length];
    *token_++ = DistanceToken(match.distance);
    done_ = match.position + match.length;
  }

  const char* content_;
  uint32_t size_;
  uint32_t done_ = 0;
  Token* token_;
  const Alignment::Insertion* first_insertion_;
  const Alignment::Insertion* insertion_;
};

}  // namespace

std::optional<Bytes> Redeflater::Deflate(const Original& before, Bytes after, const std::vector<KeptRange>& kept) {
  if (before.matches.size() == 0 || after.size() > kLargestContent) return std::nullopt;
  alignment_.Align(before.content, after, kept);
  char* const start = std::fill_n(padded_.Reset(kMargin + after.size() + kMargin), kMargin, 0);
  std::fill_n(std::copy(after.begin(), after.end(), start), kMargin, 0);
  tokens_.resize(std::max(tokens_.size(), after.size() + kMargin));
  Tokenizer tokenizer({start, after.size()}, tokens_.data(), alignment_.insertions().data());
  for (const Match match : before.matches) {
    // An edit may have broken the match, and then what is left of it is tried again.
    const uint32_t last = match.position + match.length - kShortestMatch;
    const uint32_t new_last = alignment_.NewPosition(last);
    for (uint32_t old = match.position; old <= last && tokenizer.done() <= new_last;) {
      const uint32_t position = alignment_.NewPosition(old);
      tokenizer.Try(position, position - alignment_.NewPosition(old - match.distance));
      if (tokenizer.done() > new_last) break;
      ++old;
      while (old < last && alignment_.NewPosition(old) < tokenizer.done()) ++old;
    }
  }
  stream_.Truncate(0);
  WriteBlocks({tokens_.data(), static_cast<size_t>(tokenizer.Finish() - tokens_.data())}, stream_);
  // More growth than new names explain means that the matches were lost, as when a Scala signature is encoded anew.
  const size_t expected = before.packed_size + before.packed_size / 16 + kNewNameBytes;
  if (stream_.size() > expected || stream_.size() >= after.size()) return std::nullopt;
  return stream_.view();
}

}  // namespace jarsmith::deflate
