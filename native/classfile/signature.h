#pragma once

#include <functional>
#include <string>

#include "support/bytes.h"

namespace jarsmith {

// Appends what stands for one internal class name.
using AppendClassName = std::function<void(Bytes name, std::string& out)>;

// Appends a descriptor (JVMS 4.3) or a generic signature (4.7.9.1) with each class name passed through `append_name`.
// Returns false, and appends nothing, if the text is neither.
bool AppendSignature(Bytes text, const AppendClassName& append_name, std::string& out);

}  // namespace jarsmith
