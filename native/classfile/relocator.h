#pragma once

#include <bitset>
#include <functional>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "support/glob.h"

namespace jarsmith {

// See `Rule` in src/formats/relocator.ts.
struct Rule {
  std::string from;
  std::string to;
  Selector selector;
  bool skip_strings = false;
};

enum class Role : uint8_t { kPath, kConstant };

// Applies relocations to single names, as src/formats/relocator.ts does. One thread at a time.
class Relocator {
 public:
  // Gives the moved name, or nothing.
  using Delegate = std::function<std::optional<std::string>(Bytes, Role)>;

  explicit Relocator(std::vector<Rule> rules);
  // For rules that need a regular expression engine: each distinct name is handed to `delegate` once.
  explicit Relocator(Delegate delegate);

  // Appends `text`, moved if a rule applies. Returns whether it changed.
  bool Append(Bytes text, Role role, std::string& out);

  // False if no rule can apply to a name, dotted or slashed, that `text` starts with.
  bool MayMove(Bytes text) const {
    if (text.size() < sizeof(uint64_t)) return text.size() >= shortest_ && HasPrefixRule(text);
    return heads_[HeadHash(text.data())] && HasPrefixRule(text);
  }

  // By rule: the first name in which the rule's prefix ended in the middle of a word, or empty.
  const std::vector<std::string>& partial_matches() const { return partial_matches_; }

 private:
  // A trie of the rules' prefixes, so that the number of rules does not matter.
  struct Node {
    std::vector<std::pair<char, uint32_t>> children;
    std::vector<uint32_t> rules;
    std::optional<char> to_next;  // leads to the node behind this one, as most steps do
  };

  void AddToTrie(uint32_t rule);
  // Of a name's first bytes, as many as the shortest rule has, with dots and slashes alike.
  size_t HeadHash(const char* eight_bytes) const {
    uint64_t head = 0;
    std::memcpy(&head, eight_bytes, sizeof head);
    return ((head | 0x0101010101010101U) & head_mask_) * 0x9e3779b97f4a7c15U >> (64 - kHeadBits);
  }
  template <typename Visit>
  void VisitPrefixRules(Bytes name, const Visit& visit) const;
  bool HasPrefixRule(Bytes text) const;
  bool AppendByRule(uint32_t rule, Bytes name, Bytes as_path, char separator, std::string& out);
  bool AppendName(Bytes name, Role role, std::string& out);
  bool AppendDelegated(Bytes text, Role role, std::string& out);

  std::vector<Rule> rules_;
  std::vector<Node> trie_{1};
  static constexpr int kHeadBits = 14;
  size_t shortest_ = 0;
  uint64_t head_mask_ = 0;
  std::bitset<1 << kHeadBits> heads_;
  std::vector<std::string> partial_matches_;
  std::vector<uint32_t> candidates_;
  std::string slashed_;
  Delegate delegate_;
  std::unordered_map<std::string, std::optional<std::string>> delegated_;
};

}  // namespace jarsmith
