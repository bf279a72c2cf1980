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
    if (text.size() >= 2 && !first_pairs_[static_cast<uint8_t>(text[0]) << 8 | static_cast<uint8_t>(text[1])]) {
      return false;
    }
    return HasPrefixRule(text);
  }

  // By rule: the first name in which the rule's prefix ended in the middle of a word, or empty.
  const std::vector<std::string>& partial_matches() const { return partial_matches_; }

 private:
  // A trie of the rules' prefixes, so that the number of rules does not matter.
  struct Node {
    std::vector<std::pair<char, uint32_t>> children;
    std::vector<uint32_t> rules;
  };

  void AddToTrie(uint32_t rule);
  void MarkFirstPairs(Bytes from);
  template <typename Visit>
  void VisitPrefixRules(Bytes name, const Visit& visit) const;
  bool HasPrefixRule(Bytes text) const;
  bool AppendByRule(uint32_t rule, Bytes name, Bytes as_path, char separator, std::string& out);
  bool AppendName(Bytes name, Role role, std::string& out);
  bool AppendDelegated(Bytes text, Role role, std::string& out);

  std::vector<Rule> rules_;
  std::vector<Node> trie_{1};
  std::bitset<1 << 16> first_pairs_;
  std::vector<std::string> partial_matches_;
  std::vector<uint32_t> candidates_;
  std::string slashed_;
  Delegate delegate_;
  std::unordered_map<std::string, std::optional<std::string>> delegated_;
};

}  // namespace jarsmith
