#pragma once

#include <optional>
#include <vector>

#include "classfile/constant_pool.h"

namespace jarsmith {

// What a text of the pool stands for in one place.
enum class UseKind : uint8_t {
  kPlain,  // a member's, variable's or attribute's name
  kClassName,
  kSignature,
  kConstant,
  kLambdaSymbol,  // a class name or descriptor that `$deserializeLambda$` compares
  kKotlinSymbol,  // the same in the string table of Kotlin's metadata
  kSourceFile,
  kInnerName,  // the simple name of the class whose index stands four bytes earlier
};

struct Use {
  uint32_t position;  // of the two-byte index
  uint16_t index;
  UseKind kind;
};

// The annotation that holds a Scala 2 signature.
struct ScalaAnnotation {
  uint32_t attribute_length_position;
  uint32_t type_position;
  uint32_t value_start;
  uint32_t value_end;
  bool is_long;
  std::vector<uint32_t> chunks;  // indexes of its texts
};

struct ClassUses {
  std::vector<Use> uses;
  std::vector<uint32_t> constants;  // with `list_constants`: what the class names or loads, among them its classes
  std::optional<ScalaAnnotation> scala;
  bool is_kotlin = false;
};

struct UseOptions {
  bool metadata = false;  // tell lambda, Kotlin and Scala metadata apart from ordinary constants
  bool list_constants = false;
};

// Walks the whole class (JVMS 4) for every reference to a text. Unknown attributes are skipped.
void FindUses(const ConstantPool& pool, UseOptions options, ClassUses& found);

}  // namespace jarsmith
