#include "zip/relocate.h"

#include "zip/reader.h"
#include "zip/redeflater.h"

namespace jarsmith {

std::vector<Packed> RelocateEntries(Slice<Entry> entries, ClassRewriter* rewriter, Levels levels, bool verify,
                                    const Spool& spool) {
  EntryReader reader(entries);
  Packer packer(levels);
  // Their buffers, a few megabytes at most, would otherwise be cleared anew for every shard.
  thread_local deflate::MatchInflater thread_inflater;
  thread_local deflate::Redeflater thread_redeflater;
  deflate::MatchInflater& inflater = thread_inflater;
  deflate::Redeflater& redeflater = thread_redeflater;
  ForEachItem(entries.size(), [&](size_t row) {
    const Entry& entry = entries[row];
    const bool stored = entry.method == kStored;
    const bool store = levels.others == 0 || (stored && (entry.Has(kKeepStored) || IsZip(reader.Packed(row, 4))));
    const bool relocate = rewriter != nullptr && entry.Has(kClass);
    if (stored == store && !relocate && !verify) return;
    // A higher level asks for a search.
    const bool reuse = relocate && !stored && !store && levels.classes == 1;
    const Bytes content = reader.Content(row, reuse ? &inflater : nullptr);
    const auto moved = relocate ? rewriter->Rewrite(content) : std::nullopt;
    const auto stream =
        moved && reuse ? redeflater.Deflate({content, entry.PackedSize(), inflater.matches()}, *moved, rewriter->kept())
                       : std::nullopt;
    if (moved && stream) {
      packer.AddDeflated(row, *moved, *stream);
    } else if (moved) {
      packer.Add(row, *moved, !store);
    } else if (stored != store) {
      packer.Add(row, content, !store);
    }
  });
  return packer.Finish(spool);
}

}  // namespace jarsmith
