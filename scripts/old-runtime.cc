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

// The rest is for std::async.

// glibc 2.32. Zero is always safe: it asks for atomic reference counts.
extern "C" {
HIDDEN char __libc_single_threaded = 0;
}

// glibc 2.34 moved this from libpthread, which Node loads, and gave it a new version.
extern "C" int firstPthreadOnce(int* control, void (*routine)());
#ifdef __aarch64__
__asm__(".symver firstPthreadOnce, __pthread_once@GLIBC_2.17");
#else
__asm__(".symver firstPthreadOnce, __pthread_once@GLIBC_2.2.5");
#endif
extern "C" HIDDEN int pthread_once(int* control, void (*routine)()) { return firstPthreadOnce(control, routine); }

// libstdc++ 11 counts an exception_ptr's references with two new functions. Its old copy constructor and destructor
// do the same.
void copyExceptionPointer(void* copy, const void* pointer) __asm__("_ZNSt15__exception_ptr13exception_ptrC1ERKS0_");
void destroyExceptionPointer(void* pointer) __asm__("_ZNSt15__exception_ptr13exception_ptrD1Ev");

HIDDEN void addReference(void* pointer) __asm__("_ZNSt15__exception_ptr13exception_ptr9_M_addrefEv");
void addReference(void* pointer) {
  void* copy = nullptr;
  copyExceptionPointer(&copy, pointer);
}

HIDDEN void releaseReference(void* pointer) __asm__("_ZNSt15__exception_ptr13exception_ptr10_M_releaseEv");
void releaseReference(void* pointer) { destroyExceptionPointer(pointer); }

// libstdc++ 9. It recognizes the make_shared of code from older compilers, and the addon holds none.
HIDDEN bool isOldSharedTag(const void* type) __asm__("_ZNSt19_Sp_make_shared_tag5_S_eqERKSt9type_info");
bool isOldSharedTag(const void*) { return false; }
