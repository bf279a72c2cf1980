#include "support/heap.h"

#include <atomic>
#include <cstdint>
#include <cstdlib>

#ifdef __GLIBC__
#include <malloc.h>
#include <sys/mman.h>
#include <unistd.h>
#endif

namespace jarsmith {

#ifdef __GLIBC__
namespace {

constexpr int kLargestFromHeap = 32 << 20;
std::atomic<bool> tuned{false};

void UseHugePages(char* begin, char* end) {
  constexpr uintptr_t kHugePage = 2 << 20;
  char* const start = begin + (kHugePage - reinterpret_cast<uintptr_t>(begin) % kHugePage);
  if (end > start) madvise(start, static_cast<size_t>(end - start), MADV_HUGEPAGE);
}

}  // namespace

void TuneHeap() {
  constexpr int kGrowthBytes = 256 << 20;
  constexpr long kFewCores = 4;
  // NOLINTBEGIN(concurrency-mt-unsafe): glibc takes the heap's lock
  mallopt(M_MMAP_THRESHOLD, kLargestFromHeap);
  mallopt(M_TRIM_THRESHOLD, 2 * kGrowthBytes);
  mallopt(M_TOP_PAD, kGrowthBytes);
  // A few threads can share the heaps that there are; many keep their own.
  if (sysconf(_SC_NPROCESSORS_ONLN) <= kFewCores) mallopt(M_ARENA_MAX, 1);
  // NOLINTEND(concurrency-mt-unsafe)
  char* const before = static_cast<char*>(sbrk(0));
  // Grows the heap by the padding, none of which is touched yet.
  void* volatile block = std::malloc(kLargestFromHeap / 2);
  std::free(block);
  UseHugePages(before, static_cast<char*>(sbrk(0)));
  tuned = true;
}

void TuneThreadHeap() {
  thread_local bool done = false;
  if (done || !tuned) return;
  done = true;
  constexpr size_t kBytes = 30 << 20;
  // What the thread allocates from now on comes out of this block.
  char* const volatile block = static_cast<char*>(std::malloc(kBytes));
  if (block != nullptr) UseHugePages(block, block + kBytes);
  std::free(block);
}
#else
void TuneHeap() {}
void TuneThreadHeap() {}
#endif

}  // namespace jarsmith
