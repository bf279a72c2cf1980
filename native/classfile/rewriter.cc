#include "classfile/rewriter.h"

#include <set>

#include "classfile/scala_signature.h"

namespace jarsmith {
namespace {

Bytes AfterLast(Bytes text, char separator) { return text.substr(text.rfind(separator) + 1); }

bool LooksLikeSignature(Bytes text) {
  return StartsWith(text, "(") || (EndsWith(text, ";") && Bytes("L[<").find(text[0]) != Bytes::npos);
}

}  // namespace

ClassRewriter::ClassRewriter(Relocator& relocator, bool correct_metadata)
    : relocator_(relocator),
      correct_metadata_(correct_metadata),
      append_name_([&relocator](Bytes name, std::string& out) { relocator.Append(name, Role::kPath, out); }) {}

// A name can only start a text or follow an `L`, so most classes are dismissed without walking their members.
bool ClassRewriter::MarkMovableTexts() {
  slots_.assign(pool_.count(), {});
  const Bytes pool = pool_.bytes().substr(0, pool_.end());
  size_t letter = pool.find('L');
  bool any = false;
  for (uint32_t index = 1; index < pool_.count(); ++index) {
    if (pool_.TagAt(index) != kUtf8) continue;
    const Bytes text = pool_.Text(index);
    const size_t start = pool_.Offset(index) + 2;
    bool may_move = relocator_.MayMove(text);
    for (; letter < start + text.size(); letter = pool.find('L', letter + 1)) {
      may_move = may_move || (letter >= start && relocator_.MayMove(text.substr(letter - start + 1)));
    }
    slots_[index].may_move = may_move;
    any = any || may_move || (correct_metadata_ && text == "ScalaSig");
  }
  return any;
}

void ClassRewriter::AppendSymbol(Bytes text, Correction correction, std::string& out) {
  if (LooksLikeSignature(text) && AppendSignature(text, append_name_, out)) {
    if (text[0] == '(' && out != text) corrections_ |= correction;
  } else if (text.find('/') != Bytes::npos) {
    append_name_(text, out);
  } else {
    out.append(text);
  }
}

void ClassRewriter::AppendConstant(Bytes text, std::string& out) {
  // Kotlin's callable references carry `name(descriptor)`, which reflection compares with the metadata.
  const size_t parenthesis = found_.is_kotlin ? text.find('(') : Bytes::npos;
  if (parenthesis != Bytes::npos && parenthesis > 0) {
    out.append(text.substr(0, parenthesis));
    if (AppendSignature(text.substr(parenthesis), append_name_, out)) {
      if (out != text) corrections_ |= kKotlinCorrection;
      return;
    }
    out.clear();
  }
  relocator_.Append(text, Role::kConstant, out);
}

void ClassRewriter::AppendSourceFile(Bytes text, std::string& out) {
  const Bytes name = pool_.ClassName(pool_.IndexAt(pool_.end() + 2));
  std::string moved;
  const bool changed =
      relocator_.Append(std::string(name.substr(0, name.rfind('/') + 1)).append(text), Role::kPath, moved);
  out.append(changed ? AfterLast(moved, '/') : text);
}

void ClassRewriter::AppendInnerName(const Use& use, Bytes text, std::string& out) {
  const Bytes name = pool_.ClassName(pool_.IndexAt(use.position - 4));
  std::string moved;
  append_name_(name, moved);
  if (AfterLast(moved, '/') != AfterLast(name, '/') && moved.find('$') != std::string::npos) {
    text = AfterLast(moved, '$');
    text.remove_prefix(std::min(text.find_first_not_of("0123456789"), text.size()));
  }
  out.append(text);
}

Bytes ClassRewriter::ValueFor(const Use& use) {
  const Bytes text = pool_.Text(use.index);
  const bool from_class_name = use.kind == UseKind::kSourceFile || use.kind == UseKind::kInnerName;
  if (!slots_[use.index].may_move && !from_class_name) return text;
  scratch_.clear();
  switch (use.kind) {
    case UseKind::kPlain:
      return text;
    case UseKind::kClassName:
      if (!StartsWith(text, "[") || !AppendSignature(text, append_name_, scratch_)) append_name_(text, scratch_);
      break;
    case UseKind::kSignature:
      if (!AppendSignature(text, append_name_, scratch_)) return text;
      break;
    case UseKind::kConstant:
      AppendConstant(text, scratch_);
      break;
    case UseKind::kLambdaSymbol:
      AppendSymbol(text, kLambdaCorrection, scratch_);
      break;
    case UseKind::kKotlinSymbol:
      AppendSymbol(text, kKotlinCorrection, scratch_);
      break;
    case UseKind::kSourceFile:
      AppendSourceFile(text, scratch_);
      break;
    case UseKind::kInnerName:
      AppendInnerName(use, text, scratch_);
      break;
  }
  return scratch_;
}

Bytes ClassRewriter::Current(uint32_t index) const {
  const Slot& slot = slots_[index];
  return slot.changed ? Bytes(values_).substr(slot.offset, slot.length) : pool_.Text(index);
}

void ClassRewriter::Decide(uint32_t index, Bytes value) {
  Slot& slot = slots_[index];
  slot.decided = true;
  slot.changed = value != pool_.Text(index);
  if (!slot.changed) return;
  changed_ = true;
  slot.offset = static_cast<uint32_t>(values_.size());
  slot.length = static_cast<uint32_t>(value.size());
  values_.append(value);
}

uint16_t ClassRewriter::AddText(Bytes text) {
  if (const auto known = added_indexes_.find(text); known != added_indexes_.end()) return known->second;
  const size_t index = pool_.count() + added_.size();
  if (index >= UINT16_MAX) throw Failure("relocating it needs more constants than a class file can hold");
  changed_ = true;
  added_.emplace_back(text);
  return added_indexes_[added_.back()] = static_cast<uint16_t>(index);
}

void ClassRewriter::ApplyUse(const Use& use) {
  Slot& slot = slots_[use.index];
  if (!slot.decided) {
    slot.kind = use.kind;
    Decide(use.index, ValueFor(use));
  } else if (slot.kind != use.kind || use.kind == UseKind::kInnerName) {
    const Bytes value = ValueFor(use);
    if (value != Current(use.index)) repointed_.emplace_back(use.position, AddText(value));
  }
}

// Left over by a compiler, or used by an attribute that only its language knows. Tools that scan pools still see it.
void ClassRewriter::MoveUnusedText(uint32_t index) {
  const Bytes text = pool_.Text(index);
  scratch_.clear();
  if (LooksLikeSignature(text) ? AppendSignature(text, append_name_, scratch_)
                               : text.find('/') != Bytes::npos && relocator_.Append(text, Role::kPath, scratch_)) {
    Decide(index, scratch_);
  }
}

void ClassRewriter::MoveScalaSignature(const ScalaAnnotation& scala) {
  std::vector<Bytes> texts;
  texts.reserve(scala.chunks.size());
  for (const uint32_t index : scala.chunks) texts.push_back(pool_.Text(index));
  // No compiler repeats a chunk, and a small class that does could stand for gigabytes.
  if (std::set<uint32_t>(scala.chunks.begin(), scala.chunks.end()).size() < texts.size()) return;
  const auto chunks = RelocateScalaSignature(texts, relocator_);
  if (!chunks) return;
  corrections_ |= kScalaCorrection;
  for (size_t chunk = 0; chunk < texts.size(); ++chunk) {
    Decide(scala.chunks[chunk], chunk < chunks->size() ? Bytes((*chunks)[chunk]) : Bytes());
  }
  if (chunks->size() <= texts.size()) return;
  scala_value_.Append("[");
  scala_value_.AppendBig<2>(static_cast<uint32_t>(chunks->size()));
  for (size_t chunk = 0; chunk < chunks->size(); ++chunk) {
    scala_value_.Append("s");
    scala_value_.AppendBig<2>(chunk < texts.size() ? scala.chunks[chunk] : AddText((*chunks)[chunk]));
  }
  if (scala.is_long) return;
  const Bytes type = Current(pool_.IndexAt(scala.type_position));
  const std::string long_type = std::string(type.substr(0, type.rfind('/') + 1)) + "ScalaLongSignature;";
  repointed_.emplace_back(scala.type_position, AddText(long_type));
}

void ClassRewriter::EmitText(Bytes text) {
  if (text.size() > UINT16_MAX)
    throw Failure("a relocated name is longer than the 65,535 bytes that a class file allows");
  out_.AppendBig<2>(static_cast<uint32_t>(text.size()));
  out_.Append(text);
}

void ClassRewriter::Emit() {
  Bytes source = pool_.bytes();
  const ScalaAnnotation* grown = scala_value_.size() > 0 && found_.scala ? &*found_.scala : nullptr;
  if (!repointed_.empty() || grown != nullptr) {
    patched_.Truncate(0);
    patched_.Append(source);
    for (const auto& [position, index] : repointed_) patched_.SetBig<2>(position, index);
    if (grown != nullptr) {
      const uint32_t length = Cursor(source, kClassOverrun, grown->attribute_length_position).Big<4>();
      const auto growth = static_cast<uint32_t>(scala_value_.size()) - (grown->value_end - grown->value_start);
      patched_.SetBig<4>(grown->attribute_length_position, length + growth);
    }
    source = patched_.view();
  }
  out_.Truncate(0);
  kept_.clear();
  size_t copied = 0;
  const auto copy_until = [&](size_t end, size_t resume) {
    kept_.push_back({copied, out_.size(), end - copied});
    out_.Append(source.substr(copied, end - copied));
    copied = resume;
  };
  for (uint32_t index = 1; index < pool_.count(); ++index) {
    if (!slots_[index].changed) continue;
    copy_until(pool_.Offset(index), pool_.Offset(index) + 2 + pool_.Text(index).size());
    EmitText(Current(index));
  }
  copy_until(pool_.end(), pool_.end());
  out_.SetBig<2>(ConstantPool::kCountOffset, pool_.count() + static_cast<uint32_t>(added_.size()));
  for (const std::string& text : added_) {
    out_.AppendBig<1>(kUtf8);
    EmitText(text);
  }
  if (grown != nullptr) {
    copy_until(grown->value_start, grown->value_end);
    out_.Append(scala_value_.view());
  }
  copy_until(source.size(), source.size());
}

std::optional<Bytes> ClassRewriter::Rewrite(Bytes class_file) {
  pool_.Parse(class_file);
  if (!MarkMovableTexts()) return std::nullopt;
  FindUses(pool_, {correct_metadata_, false}, found_);
  changed_ = false;
  values_.clear();
  added_.clear();
  added_indexes_.clear();
  repointed_.clear();
  scala_value_.Truncate(0);
  for (const Use& use : found_.uses) ApplyUse(use);
  for (uint32_t index = 1; index < pool_.count(); ++index) {
    if (slots_[index].may_move && !slots_[index].decided) MoveUnusedText(index);
  }
  if (found_.scala) MoveScalaSignature(*found_.scala);
  if (!changed_) return std::nullopt;
  Emit();
  return out_.view();
}

}  // namespace jarsmith
