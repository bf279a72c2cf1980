// Takes any bytes as a class file, or else as the text of a Scala pickle. Whatever is rewritten must parse again.
#include "classfile/references.h"
#include "classfile/rewriter.h"
#include "classfile/scala_signature.h"
#include "fuzz/require.h"

namespace jarsmith::fuzz {
namespace {

// Names grow, shrink, lose their package and part from their neighbours.
Relocator& Rules() {
  static Relocator relocator(std::vector<Rule>{
      {"scala/collection/", "a/much/longer/name/for/collection/", {GlobSet(), GlobSet({"**/Seq*"})}, false},
      {"scala/Option", "Maybe", Selector(), false},
      {"scala", "s", Selector(), false},
      {"kotlin/", "app/kotlin/", Selector(), false},
      {"java/util/Map$", "app/Pair$1", Selector(), false},
      {"java/", "app/java/", {GlobSet({"java/*/S*", "java/util/**"}), GlobSet()}, true},
      {"com/", "", Selector(), false},
  });
  return relocator;
}

bool ListsReferences(Bytes class_file) {
  std::set<std::string, std::less<>> names;
  return Accepts([&] { AddReferences(class_file, names); });
}

void Rewrite(Bytes class_file, bool correct_metadata) {
  ClassRewriter rewriter(Rules(), correct_metadata);
  std::optional<Bytes> moved;
  const bool listed = ListsReferences(class_file);
  if (!Accepts([&] { moved = rewriter.Rewrite(class_file); }) || !moved) return;
  const auto parse = [&] {
    ConstantPool pool;
    pool.Parse(*moved);
    ClassUses uses;
    FindUses(pool, {correct_metadata, false}, uses);
  };
  Require(Accepts(parse), "a rewritten class parses");
  Require(!listed || ListsReferences(*moved), "a rewritten class still lists its references");
}

void MovePickle(Bytes text) {
  const auto chunks = RelocateScalaSignature({text}, Rules());
  if (!chunks) return;
  for (const std::string& chunk : *chunks) {
    Require(chunk.size() <= UINT16_MAX && chunk.find('\0') == std::string::npos, "a pickle fits the constant pool");
  }
  RelocateScalaSignature({chunks->begin(), chunks->end()}, Rules());
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  const Bytes bytes = ToBytes(data, size);
  if (StartsWith(bytes, "\xca\xfe")) {
    Rewrite(bytes, size % 4 != 0);
  } else {
    MovePickle(bytes);
  }
  return 0;
}

}  // namespace jarsmith::fuzz
