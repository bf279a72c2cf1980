#include "zip/huffman.h"

#include <algorithm>

#include "zip/deflate_format.h"

namespace jarsmith::deflate {
namespace {

// A count above a symbol, so that leaves sort by both.
using Leaves = std::array<uint32_t, kFirstDistance + 1>;
constexpr uint32_t kSymbolBits = 9;
constexpr uint32_t kLarge = 63;

// Most counts are small, and a counting sort places them without a branch.
void Sort(const Leaves& leaves, uint32_t size, Leaves& sorted) {
  const auto bucket = [](uint32_t leaf) { return std::min(leaf >> kSymbolBits, kLarge); };
  std::array<uint32_t, kLarge + 2> starts{};
  for (uint32_t index = 0; index < size; ++index) ++starts[bucket(leaves[index]) + 1];
  for (uint32_t count = 1; count <= kLarge; ++count) starts[count] += starts[count - 1];
  const uint32_t small = starts[kLarge];
  for (uint32_t index = 0; index < size; ++index) sorted[starts[bucket(leaves[index])]++] = leaves[index];
  std::sort(sorted.begin() + small, sorted.begin() + size);
}

// Joins the two lightest of the leaves and earlier joints until one is left. False if a code is too long.
bool Assign(const Leaves& leaves, uint32_t size, uint32_t floor, uint32_t limit, uint8_t* lengths) {
  Leaves weights;
  Leaves leaf_parents;
  Leaves joint_parents;
  uint32_t leaf = 0;
  uint32_t joint = 0;
  for (uint32_t parent = 0; parent < size - 1; ++parent) {
    weights[parent] = UINT32_MAX;
    uint32_t sum = 0;
    for (int child = 0; child < 2; ++child) {
      const uint32_t leaf_weight = std::max(leaves[leaf] >> kSymbolBits, floor);
      const uint32_t joint_weight = weights[joint];
      // Both are written to spare a branch. The one that is not taken is written again when it is.
      leaf_parents[leaf] = joint_parents[joint] = parent;
      const auto takes_leaf = static_cast<uint32_t>(leaf_weight <= joint_weight);
      sum += std::min(leaf_weight, joint_weight);
      leaf += takes_leaf;
      joint += 1 - takes_leaf;
    }
    weights[parent] = sum;
  }
  Leaves depths;
  depths[size - 2] = 1;
  for (joint = size - 2; joint-- > 0;) depths[joint] = depths[joint_parents[joint]] + 1;
  if (depths[0] > limit) return false;
  for (leaf = 0; leaf < size; ++leaf) {
    lengths[leaves[leaf] & ((1U << kSymbolBits) - 1)] = static_cast<uint8_t>(depths[leaf_parents[leaf]]);
  }
  return true;
}

}  // namespace

void ChooseCodeLengths(const uint32_t* counts, uint32_t size, uint32_t limit, uint8_t* lengths) {
  Leaves leaves;
  uint32_t used = 0;
  for (uint32_t symbol = 0; symbol < size; ++symbol) {
    leaves[used] = counts[symbol] << kSymbolBits | symbol;
    used += static_cast<uint32_t>(counts[symbol] != 0);
  }
  for (uint32_t symbol = 0; used < 2; ++symbol) {
    if (counts[symbol] == 0) leaves[used++] = symbol;
  }
  Leaves sorted;
  Sort(leaves, used, sorted);
  sorted[used] = UINT32_MAX;
  std::fill_n(lengths, size, 0);
  // Taking the rarest symbols for more common than they are flattens the tree.
  uint32_t floor = 1;
  while (!Assign(sorted, used, floor, limit, lengths)) floor *= 2;
}

}  // namespace jarsmith::deflate
