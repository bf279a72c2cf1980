#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "classfile/relocator.h"
#include "classfile/signature.h"
#include "classfile/uses.h"
#include "support/kept_range.h"

namespace jarsmith {

// What was moved beyond the names that Maven Shade moves. The same bits are in src/kernel/kernel.ts.
enum Correction : uint32_t { kLambdaCorrection = 1, kKotlinCorrection = 2, kScalaCorrection = 4 };

// Relocates classes in their constant pools. A text changes in place; only one whose uses disagree is split, by adding
// a constant. No index moves, so code is never touched. One thread at a time.
class ClassRewriter {
 public:
  ClassRewriter(Relocator& relocator, bool correct_metadata);

  // The relocated class, valid until the next call, or nothing if it stays as it is.
  std::optional<Bytes> Rewrite(Bytes class_file);

  // What the latest relocated class has from its original, but for a few indexes and counts.
  const std::vector<KeptRange>& kept() const { return kept_; }

  uint32_t corrections() const { return corrections_; }

 private:
  // A text's new value in `values_`, once its first use has decided it.
  struct Slot {
    bool may_move = false;
    bool decided = false;
    bool changed = false;
    UseKind kind = UseKind::kPlain;
    uint32_t offset = 0;
    uint32_t length = 0;
  };

  bool MarkMovableTexts();
  void AppendSymbol(Bytes text, Correction correction, std::string& out);
  void AppendConstant(Bytes text, std::string& out);
  void AppendSourceFile(Bytes text, std::string& out);
  void AppendInnerName(const Use& use, Bytes text, std::string& out);
  Bytes ValueFor(const Use& use);
  Bytes Current(uint32_t index) const;
  void Decide(uint32_t index, Bytes value);
  uint16_t AddText(Bytes text);
  void ApplyUse(const Use& use);
  void MoveUnusedText(uint32_t index);
  void MoveScalaSignature(const ScalaAnnotation& scala);
  void EmitText(Bytes text);
  void Emit();

  Relocator& relocator_;
  bool correct_metadata_;
  AppendClassName append_name_;
  uint32_t corrections_ = 0;

  ConstantPool pool_;
  ClassUses found_;
  std::vector<Slot> slots_;
  std::string values_;
  std::string scratch_;
  bool changed_ = false;
  std::vector<std::string> added_;
  std::map<std::string, uint16_t, std::less<>> added_indexes_;
  std::vector<std::pair<uint32_t, uint16_t>> repointed_;  // position, new index
  Buffer scala_value_;                                    // replaces the annotation's value when it needs more texts
  Buffer patched_;
  Buffer out_;
  std::vector<KeptRange> kept_;
};

}  // namespace jarsmith
