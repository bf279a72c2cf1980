#include "zip/combine.h"

#include <map>
#include <optional>

namespace jarsmith {
namespace {

constexpr Bytes kManifest = "META-INF/MANIFEST.MF";
constexpr uint32_t kRowsAhead = 8;

// Lowers the ASCII letters among eight bytes.
uint64_t LowerWord(uint64_t word) {
  constexpr uint64_t kEach = 0x0101010101010101;
  const uint64_t low = word & 0x7f * kEach;
  const uint64_t capitals = (low + (0x80 - 'A') * kEach) & ~(low + (0x7f - 'Z') * kEach) & ~word & 0x80 * kEach;
  return word | capitals >> 2;
}

// Ignores a trailing slash and ASCII case, so that names which would clash on a case-blind disk share a hash.
uint32_t FoldedHash(Bytes name) {
  constexpr uint64_t kMultiplier = 0x9e3779b97f4a7c15;
  if (EndsWith(name, "/")) name.remove_suffix(1);
  uint64_t hash = name.size();
  for (size_t at = 0; at < name.size(); at += 8) {
    uint64_t word = 0;
    if (name.size() - at >= 8) {
      std::memcpy(&word, name.data() + at, 8);
    } else {
      std::memcpy(&word, name.data() + at, name.size() - at);
    }
    hash = (hash ^ LowerWord(word)) * kMultiplier;
    hash ^= hash >> 29;
  }
  return static_cast<uint32_t>((hash * kMultiplier) >> 32);
}

bool ClashesByCase(Bytes a, Bytes b) {
  if (EndsWith(a, "/")) a.remove_suffix(1);
  if (EndsWith(b, "/")) b.remove_suffix(1);
  return std::equal(a.begin(), a.end(), b.begin(), b.end(),
                    [](char x, char y) { return LowerAscii(x) == LowerAscii(y); });
}

class Combiner {
 public:
  Combiner(const std::vector<TableView>& tables, const Combination& combination)
      : tables_(tables), combination_(combination) {
    size_t rows = 0;
    size_t name_bytes = 0;
    for (const TableView& table : tables) {
      rows += table.entries.size();
      name_bytes += table.names.size();
    }
    result_.table.entries.reserve(rows + rows / 8);
    result_.table.names.Reserve(name_bytes + name_bytes / 8);
    size_t capacity = 16;
    while (capacity < rows * 2) capacity *= 2;
    slots_.resize(capacity);
  }

  Combined Run() {
    const auto manifest = FindManifest();
    if (manifest) Add(manifest->first, manifest->second, FoldedHash(kManifest));
    for (uint32_t table = 0; table < tables_.size(); ++table) {
      HashNames(tables_[table]);
      for (uint32_t row = 0; row < hashes_.size(); ++row) {
        // Each slot is a cache miss, which is asked for while the rows before it are added.
        if (row + kRowsAhead < hashes_.size())
          __builtin_prefetch(&slots_[hashes_[row + kRowsAhead] & (slots_.size() - 1)]);
        if (manifest != std::make_pair(table, row)) Add(table, row, hashes_[row]);
      }
    }
    return std::move(result_);
  }

 private:
  struct Slot {
    uint32_t hash = 0;
    uint32_t row_plus_one = 0;
  };

  std::optional<std::pair<uint32_t, uint32_t>> FindManifest() const {
    for (uint32_t table = 0; table < tables_.size(); ++table) {
      for (uint32_t row = 0; row < tables_[table].entries.size(); ++row) {
        const Entry& entry = tables_[table].entries[row];
        if (entry.name_length == kManifest.size() && !entry.Has(kMerged) && tables_[table].Name(entry) == kManifest) {
          return std::make_pair(table, row);
        }
      }
    }
    return std::nullopt;
  }

  void HashNames(const TableView& table) {
    hashes_.clear();
    for (const Entry& entry : table.entries) hashes_.push_back(FoldedHash(table.Name(entry)));
  }

  Bytes NameAt(const Slot& slot) const { return result_.table.Name(result_.table.entries[slot.row_plus_one - 1]); }

  // The slot that holds the first spelling of `name`, or the free one where it belongs.
  Slot& Probe(Bytes name, uint32_t hash) {
    for (size_t at = hash & (slots_.size() - 1);; at = (at + 1) & (slots_.size() - 1)) {
      Slot& slot = slots_[at];
      if (slot.row_plus_one == 0) return slot;
      if (slot.hash == hash && (NameAt(slot) == name || ClashesByCase(NameAt(slot), name))) return slot;
    }
  }

  void Grow() {
    std::vector<Slot> old(slots_.size() * 2);
    old.swap(slots_);
    for (const Slot& slot : old) {
      if (slot.row_plus_one != 0) Probe(NameAt(slot), slot.hash) = slot;
    }
  }

  // Returns the row that holds the name already, if one does.
  std::optional<uint32_t> Insert(const Entry& entry, Bytes name, uint32_t hash) {
    if (result_.table.entries.size() * 4 >= slots_.size() * 3) Grow();
    Slot& slot = Probe(name, hash);
    const auto row = static_cast<uint32_t>(result_.table.entries.size());
    if (slot.row_plus_one == 0) {
      slot = {hash, row + 1};
    } else {
      const uint32_t first = slot.row_plus_one - 1;
      if (NameAt(slot) == name) return first;
      if (const auto [known, added] = later_spellings_.try_emplace(name, row); !added) return known->second;
      if (combination_.find_case_clashes) result_.case_clashes.insert(result_.case_clashes.end(), {first, row});
    }
    result_.table.Add(entry, name);
    return std::nullopt;
  }

  void AddParents(const Entry& child, Bytes name, uint32_t mode) {
    const size_t last_slash = name.substr(0, name.size() - 1).rfind('/');
    const Bytes folder = name.substr(0, last_slash + 1);
    const auto differs = std::mismatch(folder.begin(), folder.end(), known_folder_.begin(), known_folder_.end()).first;
    const auto known = static_cast<size_t>(differs - folder.begin());
    Entry parent{};
    parent.dos_time = child.dos_time;
    parent.mode = kDirectoryType | mode;
    parent.flags = kDirectory | kGenerated;
    parent.layer = child.layer;
    for (size_t end = folder.find('/', std::max<size_t>(known, 1)); end != Bytes::npos;
         end = folder.find('/', end + 1)) {
      const Bytes parent_name = folder.substr(0, end + 1);
      Insert(parent, parent_name, FoldedHash(parent_name));
    }
    known_folder_ = folder;
  }

  void Add(uint32_t table, uint32_t row, uint32_t hash) {
    Entry entry = tables_[table].entries[row];
    if (entry.Has(kMinimized)) return;
    entry.layer = table;
    const Bytes name = tables_[table].Name(entry);
    if (combination_.parents && !entry.Has(kNoParents) && (!entry.Has(kMerged) || combination_.merged_have_parents)) {
      AddParents(entry, name, combination_.directory_modes[table]);
    }
    if (entry.Has(kMerged)) return;
    const auto winner = Insert(entry, name, hash);
    if (winner && !entry.Has(kDirectory)) result_.shadowed.insert(result_.shadowed.end(), {*winner, table, row});
  }

  const std::vector<TableView>& tables_;
  const Combination& combination_;
  Combined result_;
  std::vector<Slot> slots_;
  std::vector<uint32_t> hashes_;               // of the table that is being added
  std::map<Bytes, uint32_t> later_spellings_;  // kept out of the slots, where they would all share one hash
  Bytes known_folder_;                         // it and its parents are in the result
};

}  // namespace

Combined CombineTables(const std::vector<TableView>& tables, const Combination& combination) {
  return Combiner(tables, combination).Run();
}

}  // namespace jarsmith
