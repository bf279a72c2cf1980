#include "classfile/scala_signature.h"

#include <map>

// A pickle is a table of tagged entries that refer to each other by number. A symbol starts with its name and its
// owner, so moving one means pointing it at a new chain of owners. New entries go last, which keeps every number valid.
namespace jarsmith {
namespace {

enum PickleTag : uint8_t {
  kTermName = 1,
  kTypeName = 2,
  kClassSymbol = 6,
  kModuleSymbol = 7,
  kExternal = 9,
  kPackage = 10
};

constexpr int kDeepestOwner = 256;
constexpr const char* kUnreadable = "unreadable pickle";

// The annotation holds seven bits a character, each plus one, with zero in its two-byte form.
std::string Unpack(const std::vector<Bytes>& chunks) {
  std::string pickle;
  uint32_t bits = 0;
  uint32_t count = 0;
  for (const Bytes chunk : chunks) {
    for (const char c : chunk) {
      if (c == '\xc0') continue;
      bits |= ((static_cast<uint8_t>(c) - 1U) & 0x7fU) << count;
      count += 7;
      if (count < 8) continue;
      pickle.push_back(static_cast<char>(bits));
      bits >>= 8;
      count -= 8;
    }
  }
  return pickle;
}

std::vector<std::string> Pack(Bytes pickle) {
  std::vector<std::string> chunks(1);
  const auto put = [&](uint32_t seven) {
    if (chunks.back().size() + 2 > UINT16_MAX) chunks.emplace_back();
    if (seven == 0x7f) chunks.back().push_back('\xc0');
    chunks.back().push_back(static_cast<char>(seven + 1));
  };
  uint32_t bits = 0;
  uint32_t count = 0;
  for (const char c : pickle) {
    bits |= uint32_t{static_cast<uint8_t>(c)} << count;
    for (count += 8; count >= 7; count -= 7, bits >>= 7) put(bits & 0x7fU);
  }
  if (count > 0) put(bits);
  return chunks;
}

uint32_t ReadNatural(Cursor& in) {
  uint32_t value = 0;
  for (int length = 0; length < 4; ++length) {
    const uint32_t byte = in.Big<1>();
    value = value << 7 | (byte & 0x7fU);
    if (byte < 0x80) return value;
  }
  throw Failure(kUnreadable);
}

std::string Natural(size_t value) {
  std::string bytes(1, static_cast<char>(value & 0x7fU));
  for (value >>= 7; value > 0; value >>= 7) bytes.insert(bytes.begin(), static_cast<char>(value | 0x80U));
  return bytes;
}

class Pickle {
 public:
  Pickle(Bytes bytes, Relocator& relocator) : relocator_(relocator) {
    Cursor in(bytes, kUnreadable);
    ReadNatural(in);
    ReadNatural(in);
    version_ = bytes.substr(0, in.position());
    for (uint32_t count = ReadNatural(in); count > 0; --count) {
      const auto tag = static_cast<uint8_t>(in.Big<1>());
      original_.push_back({tag, std::string(in.Take(ReadNatural(in)))});
    }
  }

  std::optional<std::string> Relocate() {
    entries_ = original_;
    bool changed = false;
    for (uint32_t number = 0; number < original_.size(); ++number) changed |= MoveSymbol(number);
    if (!changed) return std::nullopt;
    std::string bytes = version_ + Natural(entries_.size());
    for (const Item& item : entries_) bytes += static_cast<char>(item.tag) + Natural(item.data.size()) + item.data;
    return bytes;
  }

 private:
  struct Item {
    uint8_t tag;
    std::string data;
  };
  struct Symbol {
    const Item* name;
    std::optional<uint32_t> owner;
    Bytes rest;
  };

  const Item& At(uint32_t number) const {
    if (number >= original_.size()) throw Failure(kUnreadable);
    return original_[number];
  }

  Symbol SymbolAt(uint32_t number) const {
    Cursor in(At(number).data, kUnreadable);
    Symbol symbol{&At(ReadNatural(in)), std::nullopt, {}};
    if (in.remaining() > 0) symbol.owner = ReadNatural(in);
    symbol.rest = in.Take(in.remaining());
    return symbol;
  }

  // The slashed path of a package with a slash behind it, or nothing if `owner` is not a chain of packages.
  std::optional<std::string> Folder(std::optional<uint32_t> owner) const {
    std::string path;
    for (int depth = 0; owner; ++depth) {
      if (At(*owner).tag != kPackage || depth > kDeepestOwner) return std::nullopt;
      const Symbol symbol = SymbolAt(*owner);
      if (symbol.name->data == "<empty>") return std::nullopt;
      if (symbol.name->data != "<root>") path.insert(0, symbol.name->data + "/");
      owner = symbol.owner;
    }
    return path;
  }

  std::string Moved(const std::string& path, bool may_be_package) {
    std::string moved;
    if (relocator_.Append(path, Role::kPath, moved) || !may_be_package) return moved;
    // A pattern that ends in a dot matches a package only with its slash.
    moved.clear();
    relocator_.Append(path + "/", Role::kPath, moved);
    return moved.size() > 1 && moved.back() == '/' ? moved.substr(0, moved.size() - 1) : path;
  }

  std::string Add(uint8_t tag, std::string data) {
    entries_.push_back({tag, std::move(data)});
    return Natural(entries_.size() - 1);
  }

  // The name and owner references for `path`, adding the packages above it.
  std::string References(Bytes path, uint8_t name_tag) {
    std::string owner;
    size_t start = 0;
    for (size_t end = path.find('/'); end != Bytes::npos; start = end + 1, end = path.find('/', start)) {
      std::string& package = packages_[std::string(path.substr(0, end))];
      if (package.empty())
        package = Add(kPackage, Add(kTermName, std::string(path.substr(start, end - start))) + owner);
      owner = package;
    }
    return Add(name_tag, std::string(path.substr(start))) + owner;
  }

  bool MoveSymbol(uint32_t number) {
    const uint8_t tag = At(number).tag;
    const bool external = tag == kExternal || tag == kPackage;
    if (!external && tag != kClassSymbol && tag != kModuleSymbol) return false;
    const Symbol symbol = SymbolAt(number);
    const auto folder = Folder(symbol.owner);
    if (!folder || StartsWith(symbol.name->data, "<")) return false;
    const std::string moved =
        Moved(*folder + symbol.name->data, external && (tag == kPackage || symbol.name->tag == kTermName));
    const std::string moved_folder = folder->empty() ? "" : Moved(folder->substr(0, folder->size() - 1), true) + "/";
    // Usually a symbol just follows its owner. A defined one must keep having an owner.
    if (moved == moved_folder + symbol.name->data || (!external && moved.find('/') == std::string::npos)) return false;
    std::string data = References(moved, symbol.name->tag);
    entries_[number].data = data.append(symbol.rest);
    return true;
  }

  Relocator& relocator_;
  std::string version_;
  std::vector<Item> original_;
  std::vector<Item> entries_;
  std::map<std::string, std::string> packages_;
};

}  // namespace

std::optional<std::vector<std::string>> RelocateScalaSignature(const std::vector<Bytes>& chunks, Relocator& relocator) {
  try {
    const auto moved = Pickle(Unpack(chunks), relocator).Relocate();
    return moved ? std::make_optional(Pack(*moved)) : std::nullopt;
  } catch (const Failure&) {
    // The JVM never reads it, so a class with a broken pickle still runs.
    return std::nullopt;
  }
}

}  // namespace jarsmith
