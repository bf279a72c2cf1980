// Finds the placeholders of resource filtering. src/formats/placeholder-scanner.ts gives the same results.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace jarsmith {

// The bits of ContentTrait in src/formats/placeholder-syntax.ts.
enum ContentTrait : uint32_t {
  kNonAscii = 1,
  kInvalidUtf8 = 2,
  kBinary = 4,
  kUtf16 = 8,
};

// A delimiter with an empty side never matches.
struct Delimiter {
  std::string open, close;
};

struct PlaceholderSyntax {
  // In declared order. Where several open at one place, the last one counts.
  std::vector<Delimiter> delimiters;
  // Empty for none.
  std::string escape;
  bool multi_line;
  // The longest span with its delimiters: UTF-16 code units in valid UTF-8, bytes in anything else.
  uint32_t max_length;
};

// Byte offsets of a placeholder with its delimiters, or of an escape that stands before an opening delimiter.
struct Span {
  uint32_t start, end, line;
};

// The scan of a file stops once it has more spans than this, and the caller refuses the file.
constexpr size_t kMostSpans = 5'000'000;

// Appends the spans of `content` in order, and returns its ContentTrait bits. Content that is binary or starts like
// UTF-16 has no spans, and exactly one of those two bits. 4 GiB or more counts as binary.
// Takes linear time, and may run on any number of threads at once.
uint32_t ScanPlaceholders(std::string_view content, const PlaceholderSyntax& syntax, std::vector<Span>& spans);

}  // namespace jarsmith
