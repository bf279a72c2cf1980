#pragma once

#include <optional>
#include <string>
#include <vector>

#include "classfile/relocator.h"
#include "support/glob.h"
#include "zip/entry.h"

namespace jarsmith {

// How one layer's entries reach the output. See `Selection` in src/kernel/kernel.ts.
struct Selection {
  std::vector<Selector> selectors;
  std::string into;
  bool directories = true;
  bool move_versioned = false;
  bool allow_absolute = false;
  std::optional<uint32_t> file_mode;
  std::optional<uint32_t> directory_mode;
  uint32_t flags = 0;
};

struct Selected {
  Table table;
  bool moved_versioned = false;
};

// The entries that pass the selectors, under their output names. Fails on a name that would leave the output.
Selected SelectEntries(const TableView& source, const Selection& selection, Relocator& relocator);

// The rows of files other than classes whose lower-cased names match.
std::vector<uint32_t> FindResources(const TableView& table, const GlobSet& lower_case_globs);

}  // namespace jarsmith
