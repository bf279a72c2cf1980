#include "zip/recode.h"

#include "zip/reader.h"

namespace jarsmith {

std::vector<Packed> RecodeEntries(Slice<Entry> entries, ClassRewriter* rewriter, Levels levels, bool verify,
                                  const Spool& spool) {
  EntryReader reader(entries);
  Packer packer(levels);
  ForEachItem(entries.size(), [&](size_t row) {
    const Entry& entry = entries[row];
    const bool stored = entry.method == kStored;
    const bool store = levels.others == 0 || (stored && (entry.Has(kKeepStored) || IsZip(reader.Packed(row, 4))));
    const bool relocate = rewriter != nullptr && entry.Has(kClass);
    if (stored == store && !relocate && !verify) return;
    const Bytes content = reader.Content(row);
    if (const auto moved = relocate ? rewriter->Rewrite(content) : std::nullopt) {
      packer.Add(row, *moved, !store);
    } else if (stored != store) {
      packer.Add(row, content, !store);
    }
  });
  return packer.Finish(spool);
}

}  // namespace jarsmith
