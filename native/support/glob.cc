#include "support/glob.h"

namespace jarsmith {
namespace {

void Split(Bytes path, std::vector<Bytes>& names) {
  names.clear();
  while (!path.empty()) {
    const size_t end = std::min(path.find('/'), path.size());
    if (end > 0) names.push_back(path.substr(0, end));
    path.remove_prefix(std::min(end + 1, path.size()));
  }
}

bool IsContinuation(char byte) { return (static_cast<uint8_t>(byte) & 0xc0) == 0x80; }

// Backtracks only to the latest star, so the work is bounded by the product of the lengths.
// `step` gives how much of the subject a pattern item takes at a position, or 0.
template <typename IsStar, typename Step>
bool MatchWithStars(size_t pattern_size, size_t subject_size, const IsStar& is_star, const Step& step) {
  size_t at = 0;
  size_t next = 0;
  size_t after_star = 0;
  size_t resume = 0;
  while (at < subject_size) {
    if (next < pattern_size && is_star(next)) {
      after_star = ++next;
      resume = at;
    } else if (const size_t taken = next < pattern_size ? step(next, at) : 0; taken > 0) {
      ++next;
      at += taken;
    } else if (after_star > 0) {
      next = after_star;
      at = ++resume;
    } else {
      return false;
    }
  }
  while (next < pattern_size && is_star(next)) ++next;
  return next == pattern_size;
}

}  // namespace

GlobSet::GlobSet(const std::vector<std::string>& patterns) {
  for (const std::string& pattern : patterns) {
    Glob glob{{}, StartsWith(pattern, "/"), pattern == "**" || pattern == "**/**"};
    Split(pattern, names_);
    for (const Bytes name : names_) {
      glob.segments.push_back({std::string(name), name == "**", name.find_first_of("*?") == Bytes::npos});
    }
    globs_.push_back(std::move(glob));
  }
}

bool GlobSet::MatchesSegment(const Segment& segment, Bytes name) {
  const std::string& pattern = segment.text;
  if (segment.literal) return name == pattern;
  if (pattern.back() != '*' && pattern.back() != '?' && pattern.back() != name.back()) return false;
  const auto step = [&](size_t next, size_t at) -> size_t {
    if (pattern[next] != '?') return pattern[next] == name[at] ? 1 : 0;
    if (IsContinuation(name[at])) return 0;
    size_t end = at + 1;
    while (end < name.size() && IsContinuation(name[end])) ++end;
    return end - at;
  };
  return MatchWithStars(
      pattern.size(), name.size(), [&](size_t next) { return pattern[next] == '*'; }, step);
}

bool GlobSet::MatchesSegments(const Glob& glob) const {
  const std::vector<Segment>& segments = glob.segments;
  if (!segments.empty() && !segments.back().any_depth &&
      (names_.empty() || !MatchesSegment(segments.back(), names_.back()))) {
    return false;
  }
  return MatchWithStars(
      segments.size(), names_.size(), [&](size_t next) { return segments[next].any_depth; },
      [&](size_t next, size_t at) -> size_t { return MatchesSegment(segments[next], names_[at]) ? 1 : 0; });
}

bool GlobSet::Matches(Bytes path) const {
  const bool rooted = StartsWith(path, "/");
  bool split = false;
  for (const Glob& glob : globs_) {
    if (glob.everything) return true;
    if (glob.rooted != rooted) continue;
    // Most patterns start with a plain folder, which rules out most paths before they are split.
    if (!rooted && !glob.segments.empty() && glob.segments[0].literal && !StartsWith(path, glob.segments[0].text)) {
      continue;
    }
    if (!split) Split(path, names_);
    split = true;
    if (MatchesSegments(glob)) return true;
  }
  return false;
}

}  // namespace jarsmith
