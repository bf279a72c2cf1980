#pragma once

#include <optional>

#include "zip/alignment.h"
#include "zip/block_writer.h"

namespace jarsmith::deflate {

// Deflates edited content without searching it, by moving the matches that its old stream had. They are only hints:
// each is compared with the new content, so a wrong one costs size and nothing else. One thread at a time.
class Redeflater {
 public:
  struct Original {
    Bytes content;
    size_t packed_size;
    Slice<Match> matches;
  };

  // The stream of `after`, valid until the next call. Nothing if a search is likely to do better.
  std::optional<Bytes> Deflate(const Original& before, Bytes after, const std::vector<KeptRange>& kept);

 private:
  Alignment alignment_;
  Buffer padded_;
  std::vector<Token> tokens_;
  Buffer stream_;
};

}  // namespace jarsmith::deflate
