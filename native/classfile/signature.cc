#include "classfile/signature.h"

namespace jarsmith {
namespace {

constexpr int kDeepestNesting = 256;

class SignatureCopier {
 public:
  SignatureCopier(Bytes text, const AppendClassName& append_name, std::string& out)
      : rest_(text), append_name_(append_name), out_(out) {}

  bool Copy() {
    if (Accept('<') && !TypeParameters()) return false;
    if (Accept('(')) {
      while (!Accept(')')) {
        if (!Type(0)) return false;
      }
    }
    do {
      Accept('^');
      if (!Type(0)) return false;
    } while (!rest_.empty());
    return true;
  }

 private:
  bool Accept(char c) {
    if (rest_.empty() || rest_[0] != c) return false;
    out_.push_back(c);
    rest_.remove_prefix(1);
    return true;
  }

  Bytes TakeName() {
    size_t end = 0;
    while (end < rest_.size() && rest_[end] != ';' && rest_[end] != '<' && rest_[end] != '.' && rest_[end] != ':')
      ++end;
    const Bytes name = rest_.substr(0, end);
    rest_.remove_prefix(end);
    return name;
  }

  bool TypeParameters() {
    do {
      out_.append(TakeName());
      if (!Accept(':') || (!StartsWith(rest_, ":") && !Type(0))) return false;
      while (Accept(':')) {
        if (!Type(0)) return false;
      }
    } while (!Accept('>'));
    return true;
  }

  bool Type(int depth) {
    while (Accept('[')) {
    }
    if (rest_.empty() || depth > kDeepestNesting) return false;
    if (Accept('L')) return ClassType(depth);
    if (Accept('T')) {
      out_.append(TakeName());
      return Accept(';');
    }
    return Bytes("BCDFIJSZV").find(rest_[0]) != Bytes::npos && Accept(rest_[0]);
  }

  bool TypeArguments(int depth) {
    if (!Accept('<')) return true;
    while (!Accept('>')) {
      if (Accept('*')) continue;
      if (!Accept('+')) Accept('-');
      if (!Type(depth + 1)) return false;
    }
    return true;
  }

  // In `Outer<T>.Inner`, the inner part is what remains of the moved `Outer$Inner`.
  void InnerName(std::string& binary_name) {
    std::string outer;
    std::string inner;
    append_name_(binary_name, outer);
    binary_name.append("$").append(TakeName());
    append_name_(binary_name, inner);
    out_.append(inner, StartsWith(inner, outer + "$") ? outer.size() + 1 : inner.rfind('$') + 1);
  }

  bool ClassType(int depth) {
    const Bytes name = TakeName();
    if (name.empty()) return false;
    append_name_(name, out_);
    if (!TypeArguments(depth)) return false;
    std::string binary_name;
    while (Accept('.')) {
      if (binary_name.empty()) binary_name = name;
      InnerName(binary_name);
      if (++depth > kDeepestNesting || !TypeArguments(depth)) return false;
    }
    return Accept(';');
  }

  Bytes rest_;
  const AppendClassName& append_name_;
  std::string& out_;
};

}  // namespace

bool AppendSignature(Bytes text, const AppendClassName& append_name, std::string& out) {
  const size_t start = out.size();
  if (SignatureCopier(text, append_name, out).Copy()) return true;
  out.resize(start);
  return false;
}

}  // namespace jarsmith
