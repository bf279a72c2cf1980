#include "classfile/references.h"

#include "classfile/signature.h"
#include "classfile/uses.h"

namespace jarsmith {

void AddReferences(Bytes class_file, std::set<std::string, std::less<>>& names) {
  ConstantPool pool;
  pool.Parse(class_file);
  ClassUses found;
  FindUses(pool, {false, true}, found);
  const AppendClassName add = [&](Bytes name, std::string& out) {
    if (names.find(name) == names.end()) names.emplace(name);
    out.append(name);
  };
  std::string unused;
  std::vector<bool> seen(pool.count());
  for (const Use& use : found.uses) {
    if (use.kind != UseKind::kSignature || seen[use.index]) continue;
    seen[use.index] = true;
    unused.clear();
    AppendSignature(pool.Text(use.index), add, unused);
  }
  for (const uint32_t index : found.constants) {
    if (pool.TagAt(index) != kClassTag || seen[index]) continue;
    seen[index] = true;
    unused.clear();
    const Bytes name = pool.ClassName(index);
    if (!StartsWith(name, "[") || !AppendSignature(name, add, unused)) add(name, unused);
  }
}

}  // namespace jarsmith
