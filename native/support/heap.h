#pragma once

namespace jarsmith {

// Makes the whole process's malloc keep what it has touched, and take new memory in huge pages. A first touch of a
// small page costs a microsecond on hardware and ten in some virtual machines, and a build touches tens of thousands.
// Does nothing where the C library is not glibc.
void TuneHeap();

// Does the same for the heap of the calling thread, once, if `TuneHeap` has been called.
void TuneThreadHeap();

}  // namespace jarsmith
