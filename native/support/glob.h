#pragma once

#include <string>
#include <vector>

#include "support/bytes.h"

namespace jarsmith {

// Ant globs, matched as src/formats/glob.ts does. One thread at a time.
class GlobSet {
 public:
  explicit GlobSet(const std::vector<std::string>& patterns = {});

  bool empty() const { return globs_.empty(); }
  bool Matches(Bytes path) const;

 private:
  struct Segment {
    std::string text;
    bool any_depth;
    bool literal;
  };
  struct Glob {
    std::vector<Segment> segments;
    bool rooted;
    bool everything;
  };

  static bool MatchesSegment(const Segment& segment, Bytes name);
  bool MatchesSegments(const Glob& glob) const;

  std::vector<Glob> globs_;
  mutable std::vector<Bytes> names_;
};

struct Selector {
  GlobSet includes;
  GlobSet excludes;

  bool Passes(Bytes path) const { return (includes.empty() || includes.Matches(path)) && !excludes.Matches(path); }
};

}  // namespace jarsmith
