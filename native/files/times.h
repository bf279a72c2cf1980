#pragma once

#include <sys/stat.h>

#include <cmath>
#include <ctime>

namespace jarsmith {

inline double Milliseconds(const timespec& time) {
  return static_cast<double>(time.tv_sec) * 1e3 + static_cast<double>(time.tv_nsec) / 1e6;
}

// Whole milliseconds only.
inline timespec ToTimespec(double milliseconds) {
  const double seconds = std::floor(milliseconds / 1e3);
  return {static_cast<time_t>(seconds), static_cast<long>(milliseconds - seconds * 1e3) * 1'000'000};
}

#ifdef __APPLE__
inline double ModifiedMilliseconds(const struct stat& status) { return Milliseconds(status.st_mtimespec); }
inline double ChangedMilliseconds(const struct stat& status) { return Milliseconds(status.st_ctimespec); }
#else
inline double ModifiedMilliseconds(const struct stat& status) { return Milliseconds(status.st_mtim); }
inline double ChangedMilliseconds(const struct stat& status) { return Milliseconds(status.st_ctim); }
#endif

}  // namespace jarsmith
