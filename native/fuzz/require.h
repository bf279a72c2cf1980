#pragma once

#include <cstdint>
#include <cstdlib>
#include <iostream>

#include "support/bytes.h"

namespace jarsmith::fuzz {

// A broken promise is a finding, like a bad read.
inline void Require(bool holds, const char* promise) {
  if (holds) return;
  std::cerr << "Broken promise: " << promise << '\n';
  std::abort();
}

// Refusing bad input is right. Any other exception escapes, and is a finding.
template <typename Work>
bool Accepts(const Work& work) {
  try {
    work();
    return true;
  } catch (const Failure&) {
    return false;
  }
}

inline Bytes ToBytes(const uint8_t* data, size_t size) { return {reinterpret_cast<const char*>(data), size}; }

}  // namespace jarsmith::fuzz
