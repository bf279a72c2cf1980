#include "support/heap.h"

#include <cstdint>
#include <cstdlib>

#ifdef __GLIBC__
#include <malloc.h>
#include <sys/mman.h>
#include <unistd.h>
#endif

namespace jarsmith {

void TuneHeap() {
#ifdef __GLIBC__
  constexpr int kLargestFromHeap = 32 << 20;
  constexpr int kGrowthBytes = 256 << 20;
  constexpr uintptr_t kHugePage = 2 << 20;
  constexpr long kFewCores = 4;
  // NOLINTBEGIN(concurrency-mt-unsafe): glibc takes the heap's lock
  mallopt(M_MMAP_THRESHOLD, kLargestFromHeap);
  mallopt(M_TRIM_THRESHOLD, 2 * kGrowthBytes);
  mallopt(M_TOP_PAD, kGrowthBytes);
  // Only the main heap gets huge pages. A few threads can share its lock; many keep their own heaps.
  if (sysconf(_SC_NPROCESSORS_ONLN) <= kFewCores) mallopt(M_ARENA_MAX, 1);
  // NOLINTEND(concurrency-mt-unsafe)
  char* const before = static_cast<char*>(sbrk(0));
  // Grows the heap by the padding, none of which is touched yet.
  void* volatile block = std::malloc(kLargestFromHeap / 2);
  std::free(block);
  char* const start = before + (kHugePage - reinterpret_cast<uintptr_t>(before) % kHugePage);
  char* const end = static_cast<char*>(sbrk(0));
  if (end > start) madvise(start, static_cast<size_t>(end - start), MADV_HUGEPAGE);
#endif
}

}  // namespace jarsmith
