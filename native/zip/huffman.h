#pragma once

#include <cstdint>

namespace jarsmith::deflate {

// Gives `size` symbols, 2 to 288 of them, the lengths of a complete Huffman code with none longer than `limit`.
// A symbol that never occurs gets 0, unless the code would have fewer than two.
void ChooseCodeLengths(const uint32_t* counts, uint32_t size, uint32_t limit, uint8_t* lengths);

}  // namespace jarsmith::deflate
