#include "classfile/relocator.h"

namespace jarsmith {
namespace {

bool IsWordCharacter(char c) {
  return (LowerAscii(c) >= 'a' && LowerAscii(c) <= 'z') || (c >= '0' && c <= '9') || c == '_';
}

char Slashed(char c) { return c == '.' ? '/' : c; }

// The length of the `[[L` in `[[Lname;`, or 0 if `text` is not of that shape.
size_t WrapperLength(Bytes text) {
  if (!EndsWith(text, ";")) return 0;
  const size_t letter = text.find_first_not_of('[');
  const bool wrapped = text[letter] == 'L' && letter + 2 < text.size() && text.find_first_of("\r\n") == Bytes::npos;
  return wrapped ? letter + 1 : 0;
}

}  // namespace

Relocator::Relocator(std::vector<Rule> rules) : rules_(std::move(rules)), partial_matches_(rules_.size()) {
  shortest_ = sizeof head_mask_;
  for (const Rule& rule : rules_) shortest_ = std::min(shortest_, rule.from.size());
  std::memset(&head_mask_, 0xff, shortest_);
  const std::string padding(sizeof head_mask_, '\0');
  for (uint32_t rule = 0; rule < rules_.size(); ++rule) {
    AddToTrie(rule);
    for (const char* lead : {"", "/"}) heads_.set(HeadHash((lead + rules_[rule].from + padding).data()));
  }
}

Relocator::Relocator(Delegate delegate) : delegate_(std::move(delegate)) { heads_.set(); }

void Relocator::AddToTrie(uint32_t rule) {
  uint32_t node = 0;
  for (const char c : rules_[rule].from) {
    auto& children = trie_[node].children;
    const auto child = std::find_if(children.begin(), children.end(), [c](auto edge) { return edge.first == c; });
    if (child != children.end()) {
      node = child->second;
      continue;
    }
    if (node + 1 == trie_.size()) trie_[node].to_next = c;
    node = static_cast<uint32_t>(trie_.size());
    children.emplace_back(c, node);
    trie_.emplace_back();
  }
  trie_[node].rules.push_back(rule);
}

template <typename Visit>
void Relocator::VisitPrefixRules(Bytes name, const Visit& visit) const {
  if (!name.empty() && Slashed(name[0]) == '/') name.remove_prefix(1);
  const Node* node = trie_.data();
  for (size_t at = 0;; ++at) {
    for (const uint32_t rule : node->rules) visit(rule);
    if (at == name.size()) return;
    const char c = Slashed(name[at]);
    if (node->to_next == c) {
      ++node;
      continue;
    }
    const auto& children = node->children;
    const auto child = std::find_if(children.begin(), children.end(), [c](auto edge) { return edge.first == c; });
    if (child == children.end()) return;
    node = &trie_[child->second];
  }
}

bool Relocator::HasPrefixRule(Bytes text) const {
  bool found = delegate_ != nullptr;
  VisitPrefixRules(text, [&](uint32_t) { found = true; });
  return found;
}

bool Relocator::AppendByRule(uint32_t rule, Bytes name, Bytes as_path, char separator, std::string& out) {
  const auto& [from, to, selector, skip_strings] = rules_[rule];
  const size_t start = StartsWith(as_path, "/") ? 1 : 0;
  Bytes bare = as_path.substr(start);
  if (EndsWith(bare, ".class")) bare.remove_suffix(Bytes(".class").size());
  if (!StartsWith(bare, from) || !selector.Passes(bare)) return false;
  const size_t end = start + from.size();
  if (end > start && end < name.size() && IsWordCharacter(name[end - 1]) && IsWordCharacter(name[end]) &&
      partial_matches_[rule].empty()) {
    partial_matches_[rule] = name;
  }
  out.append(name.substr(0, start));
  const auto target = static_cast<std::ptrdiff_t>(out.size());
  out.append(to);
  if (separator != '/') std::replace(out.begin() + target, out.end(), '/', separator);
  out.append(name.substr(end));
  return true;
}

bool Relocator::AppendName(Bytes name, Role role, std::string& out) {
  if (name.size() >= sizeof head_mask_ && !heads_[HeadHash(name.data())]) return false;
  candidates_.clear();
  VisitPrefixRules(name, [&](uint32_t rule) { candidates_.push_back(rule); });
  if (candidates_.empty()) return false;
  std::sort(candidates_.begin(), candidates_.end());
  const bool may_be_dotted = role == Role::kConstant && name.find('/') == Bytes::npos;
  if (may_be_dotted) {
    slashed_ = name;
    std::replace(slashed_.begin(), slashed_.end(), '.', '/');
  }
  return std::any_of(candidates_.begin(), candidates_.end(), [&](uint32_t rule) {
    if (role == Role::kConstant && rules_[rule].skip_strings) return false;
    return (may_be_dotted && AppendByRule(rule, name, slashed_, '.', out)) || AppendByRule(rule, name, name, '/', out);
  });
}

bool Relocator::AppendDelegated(Bytes text, Role role, std::string& out) {
  const auto [known, added] = delegated_.try_emplace(static_cast<char>(role) + std::string(text));
  if (added) known->second = delegate_(text, role);
  const std::optional<std::string>& moved = known->second;
  out.append(moved ? *moved : text);
  return moved && *moved != text;
}

bool Relocator::Append(Bytes text, Role role, std::string& out) {
  if (delegate_) return AppendDelegated(text, role, out);
  const size_t start = out.size();
  const size_t wrapper = WrapperLength(text);
  const Bytes name = wrapper > 0 ? text.substr(wrapper, text.size() - wrapper - 1) : text;
  out.append(text.substr(0, wrapper));
  if (!AppendName(name, role, out)) {
    out.append(text.substr(wrapper));
    return false;
  }
  if (wrapper > 0) out.push_back(';');
  return Bytes(out).substr(start) != text;
}

}  // namespace jarsmith
