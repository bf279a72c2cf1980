#pragma once

#include <vector>

#include "zip/entry.h"

namespace jarsmith {

// See `Combination` in src/kernel/kernel.ts.
struct Combination {
  bool parents = true;
  bool merged_have_parents = false;
  bool find_case_clashes = false;
  Slice<uint32_t> directory_modes;  // by table
};

struct Combined {
  Table table;
  std::vector<uint32_t> shadowed;      // triples: the winner's row, the loser's table, its row there
  std::vector<uint32_t> case_clashes;  // pairs of rows
};

// Joins tables into the output's order: the manifest, then the first holder of each name, each after its parents.
Combined CombineTables(const std::vector<TableView>& tables, const Combination& combination);

}  // namespace jarsmith
