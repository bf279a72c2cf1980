#pragma once

#include <set>
#include <string>

#include "support/bytes.h"

namespace jarsmith {

// Adds the internal name of every class that this one uses. A class whose constants were only inlined is not used.
void AddReferences(Bytes class_file, std::set<std::string, std::less<>>& names);

}  // namespace jarsmith
