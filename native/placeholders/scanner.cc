#include "scanner.h"

#include "block.h"

namespace jarsmith {
namespace {

uint8_t ByteAt(std::string_view text, size_t at) { return static_cast<uint8_t>(text[at]); }

bool IsContinuation(uint8_t byte) { return (byte & 0xc0) == 0x80; }

bool HasAt(std::string_view text, size_t at, std::string_view part) {
  if (part.empty() || at > text.size() || part.size() > text.size() - at) return false;
  for (size_t i = 0; i < part.size(); i++) {
    if (text[at + i] != part[i]) return false;
  }
  return true;
}

// The length of the multi-byte sequence at `at`, or 0 if it is not well-formed (Unicode, table 3-7).
size_t SequenceLength(std::string_view text, size_t at) {
  const uint8_t lead = ByteAt(text, at);
  const size_t length = lead < 0xc2 ? 0 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : lead < 0xf5 ? 4 : 0;
  if (length == 0 || length > text.size() - at) return 0;
  const uint8_t low = lead == 0xe0 ? 0xa0 : lead == 0xf0 ? 0x90 : 0x80;
  const uint8_t high = lead == 0xed ? 0x9f : lead == 0xf4 ? 0x8f : 0xbf;
  if (ByteAt(text, at + 1) < low || ByteAt(text, at + 1) > high) return 0;
  for (size_t i = 2; i < length; i++) {
    if (!IsContinuation(ByteAt(text, at + i))) return 0;
  }
  return length;
}

bool IsUtf8(std::string_view text) {
  for (size_t at = 0; at < text.size();) {
    if (ByteAt(text, at) < 0x80) {
      const uint64_t high = Block(text, at).Between(0x80, 0xff);
      at += high ? Block::First(high) : Block::kSize;
      continue;
    }
    const size_t length = SequenceLength(text, at);
    if (length == 0) return false;
    at += length;
  }
  return true;
}

bool StartsLikeUtf16(std::string_view text) {
  if (HasAt(text, 0, "\xff\xfe") || HasAt(text, 0, "\xfe\xff")) return true;
  if (text.size() < 4 || text.size() % 2 != 0) return false;
  return !text[0] == !text[2] && !text[1] == !text[3] && !text[0] != !text[1];
}

uint32_t Classify(std::string_view content) {
  if (StartsLikeUtf16(content)) return kUtf16;
  if (content.size() > UINT32_MAX || HasAt(content, 0, "%PDF-")) return kBinary;
  uint64_t high = 0, control = 0;
  for (size_t at = 0; at < content.size(); at += Block::kSize) {
    const Block block(content, at);
    if (block.Equal(0)) return kBinary;
    high |= block.Between(0x80, 0xff);
    control |= block.Between(0x01, 0x06) | block.Between(0x0e, 0x19) | block.Between(0x1c, 0x1f);
  }
  if (!high) return 0;
  if (IsUtf8(content)) return kNonAscii;
  return control ? kBinary : kNonAscii | kInvalidUtf8;
}

class Scanner {
 public:
  Scanner(std::string_view content, const PlaceholderSyntax& syntax, bool multi_byte)
      : content_(content), syntax_(syntax), multi_byte_(multi_byte) {
    for (const Delimiter& delimiter : syntax.delimiters) {
      if (delimiter.open.empty() || delimiter.close.empty()) continue;
      searches_.push_back({&delimiter});
      AddTrigger(delimiter.open[0]);
    }
    if (!syntax.escape.empty()) AddTrigger(syntax.escape[0]);
  }

  void Run(std::vector<Span>& spans) {
    const size_t most = spans.size() + kMostSpans;
    for (size_t at = NextTrigger(0); at < content_.size() && spans.size() <= most; at = NextTrigger(at)) {
      if (HasAt(content_, at, syntax_.escape)) {
        const size_t after = at + syntax_.escape.size();
        if (OpenerAt(after)) spans.push_back(MakeSpan(at, after));
        at = after + 1;
        continue;
      }
      Search* search = OpenerAt(at);
      const size_t end = search ? SpanEnd(at, *search) : 0;
      if (end == 0) {
        at++;
        continue;
      }
      const size_t empty_length = search->delimiter->open.size() + search->delimiter->close.size();
      if (end - at > empty_length) spans.push_back(MakeSpan(at, end));
      at = end;
    }
  }

 private:
  // What is known of a delimiter's next closer. Openers that share it do not search again, which keeps time linear.
  struct Search {
    const Delimiter* delimiter;
    size_t closer = 0;
    // The earliest start of a span that ends with that closer and is short enough; npos until it is needed.
    size_t earliest = std::string_view::npos;
  };

  void AddTrigger(char byte) {
    if (!is_trigger_[static_cast<uint8_t>(byte)]) triggers_.push_back(byte);
    is_trigger_[static_cast<uint8_t>(byte)] = true;
  }

  size_t NextTrigger(size_t at) const {
    for (; at < content_.size(); at += Block::kSize) {
      if (is_trigger_[ByteAt(content_, at)]) return at;
      const Block block(content_, at);
      uint64_t found = 0;
      for (const char trigger : triggers_) found |= block.Equal(static_cast<uint8_t>(trigger));
      if (found) return at + Block::First(found);
    }
    return content_.size();
  }

  Search* OpenerAt(size_t at) {
    for (auto search = searches_.rbegin(); search != searches_.rend(); ++search) {
      if (HasAt(content_, at, search->delimiter->open)) return &*search;
    }
    return nullptr;
  }

  // Where the span that opens at `start` ends, or 0 if it does not close in time.
  size_t SpanEnd(size_t start, Search& search) {
    const std::string& close = search.delimiter->close;
    const size_t from = start + search.delimiter->open.size();
    if (search.closer < from) {
      search.closer = HasAt(content_, from, close) ? from : content_.find(close, from);
      search.earliest = std::string_view::npos;
    }
    if (search.closer == std::string_view::npos) return 0;
    const size_t end = search.closer + close.size();
    if (!syntax_.multi_line && LineEnd(start) < end) return 0;
    if (end - start <= syntax_.max_length) return end;
    if (!multi_byte_) return 0;
    if (search.earliest == std::string_view::npos) search.earliest = EarliestStart(end);
    return start >= search.earliest ? end : 0;
  }

  size_t EarliestStart(size_t end) const {
    size_t at = end;
    for (uint64_t units = 0; at > 0; at--) {
      const uint8_t byte = ByteAt(content_, at - 1);
      units += IsContinuation(byte) ? 0 : byte >= 0xf0 ? 2 : 1;
      if (units > syntax_.max_length) break;
    }
    return at;
  }

  // Moves on to the line that holds `at`, and returns the position of its line feed.
  size_t LineEnd(size_t at) {
    for (; line_end_ < at; line_++) line_end_ = content_.find('\n', line_end_ + 1);
    return line_end_;
  }

  Span MakeSpan(size_t start, size_t end) {
    LineEnd(start);
    return {static_cast<uint32_t>(start), static_cast<uint32_t>(end), line_};
  }

  const std::string_view content_;
  const PlaceholderSyntax& syntax_;
  const bool multi_byte_;
  std::vector<Search> searches_;
  // The bytes at which a span can start.
  std::string triggers_;
  bool is_trigger_[256] = {};
  uint32_t line_ = 1;
  size_t line_end_ = content_.find('\n');
};

}  // namespace

uint32_t ScanPlaceholders(std::string_view content, const PlaceholderSyntax& syntax, std::vector<Span>& spans) {
  const uint32_t traits = Classify(content);
  if (!(traits & (kBinary | kUtf16))) Scanner(content, syntax, traits == kNonAscii).Run(spans);
  return traits;
}

}  // namespace jarsmith
