// Takes any bytes as a syntax followed by a resource. Every span must be one that the syntax allows.
#include "fuzz/require.h"
#include "placeholders/scanner.h"

namespace jarsmith::fuzz {
namespace {

std::string ReadText(Cursor& in) { return std::string(in.Take(in.Big<1>() % 4)); }

PlaceholderSyntax ReadSyntax(Cursor& in) {
  PlaceholderSyntax syntax{{}, ReadText(in), in.Big<1>() % 2 == 1, in.Big<1>()};
  for (uint32_t count = in.Big<1>() % 4; count > 0; --count) syntax.delimiters.push_back({ReadText(in), ReadText(in)});
  return syntax;
}

void Scan(Bytes content, const PlaceholderSyntax& syntax) {
  std::vector<Span> spans;
  const uint32_t traits = ScanPlaceholders(content, syntax, spans);
  Require(spans.empty() || (traits & (kBinary | kUtf16)) == 0, "only text has spans");
  Span previous{0, 0, 1};
  for (const Span& span : spans) {
    Require(previous.end <= span.start && span.start < span.end && span.end <= content.size(), "spans are in order");
    const Bytes between = content.substr(previous.start, span.start - previous.start);
    Require(span.line == previous.line + std::count(between.begin(), between.end(), '\n'), "lines are counted");
    previous = span;
    const Bytes text = content.substr(span.start, span.end - span.start);
    if (text == syntax.escape) continue;
    const auto encloses = [&](const Delimiter& pair) {
      return StartsWith(text, pair.open) && EndsWith(text, pair.close);
    };
    Require(std::any_of(syntax.delimiters.begin(), syntax.delimiters.end(), encloses), "a span has delimiters");
    Require(syntax.multi_line || text.find('\n') == Bytes::npos, "a span stays on its line");
    Require(traits == kNonAscii || text.size() <= syntax.max_length, "a span is short enough");
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  Accepts([&] {
    Cursor in(ToBytes(data, size), "the syntax is cut short");
    const PlaceholderSyntax syntax = ReadSyntax(in);
    Scan(in.Take(in.remaining()), syntax);
  });
  return 0;
}

}  // namespace jarsmith::fuzz
