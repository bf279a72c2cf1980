#pragma once

#include "classfile/rewriter.h"
#include "zip/packer.h"

namespace jarsmith {

// Relocates the classes among `entries` (given a rewriter) and brings each entry to the method that `levels` ask for.
// Only what changed is added to the spool. Every entry that is read whole has its CRC checked; `verify` reads all.
std::vector<Packed> RelocateEntries(Slice<Entry> entries, ClassRewriter* rewriter, Levels levels, bool verify,
                                    const Spool& spool);

}  // namespace jarsmith
