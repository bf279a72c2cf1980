// Linked into the prebuilt addon alone. It defines what current headers expect of a glibc or libstdc++ that is newer
// than the oldest that Node 20 runs on. The definitions are hidden, so the rest of the process never sees them.
#include <sys/syscall.h>
#include <unistd.h>

#include <new>

#define HIDDEN __attribute__((visibility("hidden")))

// glibc 2.33. On x64 and arm64 the kernel's `struct stat` is glibc's.
extern "C" HIDDEN int fstat64(int descriptor, void* status) {
  return static_cast<int>(syscall(SYS_fstat, descriptor, status));
}

extern "C" HIDDEN int fstatat64(int folder, const char* name, void* status, int flags) {
  return static_cast<int>(syscall(SYS_newfstatat, folder, name, status, flags));
}

// libstdc++ 11. Its header declares the function as visible, so it is defined under its mangled name.
[[noreturn]] HIDDEN void throwBadArrayLength() __asm__("_ZSt28__throw_bad_array_new_lengthv");
void throwBadArrayLength() { throw std::bad_array_new_length(); }
