#pragma once

#include <vector>

#include "support/bytes.h"

namespace jarsmith {

// Appends the pool index of each constant that the instructions (JVMS 6.5) load or name as a class.
void ListLoadedConstants(Bytes code, std::vector<uint32_t>& indexes);

// Appends the pool index of each class that a StackMapTable (JVMS 4.7.4) names.
void ListFrameClasses(Cursor table, std::vector<uint32_t>& indexes);

}  // namespace jarsmith
