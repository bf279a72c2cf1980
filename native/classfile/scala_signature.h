#pragma once

#include <optional>
#include <string>
#include <vector>

#include "classfile/relocator.h"

namespace jarsmith {

// Relocates the symbols of a Scala 2 pickle, given and returned as the texts of its annotation, each of which fits
// the constant pool. Returns nothing if no symbol moves or the pickle cannot be read.
std::optional<std::vector<std::string>> RelocateScalaSignature(const std::vector<Bytes>& chunks, Relocator& relocator);

}  // namespace jarsmith
