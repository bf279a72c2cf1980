#include "zip/select.h"

namespace jarsmith {
namespace {

constexpr Bytes kClassSuffix = ".class";
// Every folder above an entry becomes an entry, so their names grow with the square of the depth.
constexpr ptrdiff_t kDeepestPath = 256;

bool IsSeparator(char c) { return c == '/' || c == '\\'; }

bool ClimbsOut(Bytes name) {
  for (size_t at = name.find(".."); at != Bytes::npos; at = name.find("..", at + 1)) {
    if ((at == 0 || IsSeparator(name[at - 1])) && (at + 2 == name.size() || IsSeparator(name[at + 2]))) return true;
  }
  return false;
}

bool IsAbsolute(Bytes name) {
  return IsSeparator(name[0]) || (name.size() > 2 && name[1] == ':' && IsSeparator(name[2]));
}

// The length of a leading `META-INF/versions/N/`, or 0.
size_t VersionPrefixLength(Bytes name) {
  constexpr Bytes kVersions = "META-INF/versions/";
  if (!StartsWith(name, kVersions)) return 0;
  const size_t end = name.find_first_not_of("0123456789", kVersions.size());
  return end != Bytes::npos && end > kVersions.size() && name[end] == '/' ? end + 1 : 0;
}

// Appends the relocated name; returns whether it moved below a version folder.
bool AppendRelocated(Bytes name, bool move_versioned, Relocator& relocator, std::string& out) {
  const size_t prefix = move_versioned ? VersionPrefixLength(name) : 0;
  const Bytes suffix = EndsWith(name, kClassSuffix) ? kClassSuffix : Bytes();
  const Bytes stem = name.substr(prefix, name.size() - prefix - suffix.size());
  out.append(name.substr(0, prefix));
  const bool moved = relocator.Append(stem, Role::kPath, out);
  out.append(suffix);
  return moved && prefix > 0;
}

void CheckName(Bytes name, const Selection& selection) {
  if (name.empty() || ClimbsOut(name) || (IsAbsolute(name) && !selection.allow_absolute)) {
    throw Failure("its path leads outside the target");
  }
  // A disk, a tar and most tools would end the name there, and so see another one than the selectors did.
  if (name.find('\0') != Bytes::npos) throw Failure("its name holds a zero byte");
  if (name.size() > kDeepestPath && std::count(name.begin(), name.end(), '/') > kDeepestPath) {
    throw Failure("its path is deeper than the limit of 256 folders");
  }
}

void Place(Entry& entry, const Selection& selection) {
  const auto& mode = entry.Has(kDirectory) ? selection.directory_mode : selection.file_mode;
  if (mode && (entry.mode & kTypeMask) != kLinkType) entry.mode = (entry.mode & kTypeMask) | *mode;
  if (entry.Has(kDirectory) || entry.Size() == 0) {
    if (!entry.Has(kDirectory) && entry.crc != 0) throw Failure("its stated size is 0, but its CRC is that of content");
    entry.size = entry.packed_size = 0;
    entry.crc = 0;
    entry.method = kStored;
    entry.flags &= ~(kBehindHeader | kEncrypted);
  }
  entry.flags |= selection.flags;
}

}  // namespace

Selected SelectEntries(const TableView& source, const Selection& selection, Relocator& relocator) {
  Selected selected;
  selected.table.entries.reserve(source.entries.size());
  selected.table.names.Reserve(source.names.size());
  std::string placed;
  ForEachItem(source.entries.size(), [&](size_t row) {
    Entry entry = source.entries[row];
    const Bytes name = source.Name(entry);
    if (entry.Has(kMerged | kMinimized) || (entry.Has(kDirectory) && !selection.directories)) return;
    const Bytes path = entry.Has(kDirectory) ? name.substr(0, name.size() - 1) : name;
    if (path.empty() && selection.into.empty()) return;
    for (const Selector& selector : selection.selectors) {
      if (!selector.Passes(path)) return;
    }
    placed = selection.into;
    if (!path.empty()) {
      selected.moved_versioned |= AppendRelocated(name, selection.move_versioned, relocator, placed);
      CheckName(Bytes(placed).substr(selection.into.size()), selection);
    }
    Place(entry, selection);
    if (EndsWith(name, kClassSuffix)) entry.flags |= kClass;
    entry.origin = static_cast<uint32_t>(row);
    selected.table.Add(entry, placed);
  });
  return selected;
}

std::vector<uint32_t> FindResources(const TableView& table, const GlobSet& lower_case_globs) {
  constexpr std::string_view kModuleInfo = "module-info.class";
  std::vector<uint32_t> rows;
  std::string lower;
  for (uint32_t row = 0; row < table.entries.size(); ++row) {
    const Entry& entry = table.entries[row];
    const std::string_view name = table.Name(entry);
    const bool describes_module =
        name.size() >= kModuleInfo.size() && name.substr(name.size() - kModuleInfo.size()) == kModuleInfo;
    if (entry.Has(kDirectory) || (entry.Has(kClass) && !describes_module)) continue;
    lower = name;
    std::transform(lower.begin(), lower.end(), lower.begin(), LowerAscii);
    if (lower_case_globs.Matches(lower)) rows.push_back(row);
  }
  return rows;
}

}  // namespace jarsmith
