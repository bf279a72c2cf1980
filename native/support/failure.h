#pragma once

#include <cerrno>
#include <cstddef>
#include <cstdint>
#include <stdexcept>
#include <string>

namespace jarsmith {

// Bad input or a refused system call. Nothing in this library exits or aborts.
class Failure : public std::runtime_error {
 public:
  explicit Failure(const std::string& message, int system_error = 0, bool writing = false)
      : std::runtime_error(message), system_error(system_error), writing(writing) {}

  int system_error;   // errno, or 0 for bad input
  bool writing;       // the output failed, not the item
  int64_t item = -1;  // the entry or file of the request that it concerns
};

[[noreturn]] inline void FailSystem(const char* call) { throw Failure(call, errno); }
[[noreturn]] inline void FailWriting(const char* call) { throw Failure(call, errno, true); }

// Runs `work` for each item, and tells a failure which one it was.
template <typename Work>
void ForEachItem(size_t count, const Work& work) {
  for (size_t item = 0; item < count; ++item) {
    try {
      work(item);
    } catch (Failure& failure) {
      failure.item = static_cast<int64_t>(item);
      throw;
    }
  }
}

}  // namespace jarsmith
