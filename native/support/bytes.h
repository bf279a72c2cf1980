#pragma once

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <new>
#include <string>
#include <string_view>

#include "support/failure.h"

namespace jarsmith {

using Bytes = std::string_view;

inline bool StartsWith(Bytes text, Bytes prefix) {
  return text.size() >= prefix.size() && text.compare(0, prefix.size(), prefix) == 0;
}

inline bool EndsWith(Bytes text, Bytes suffix) {
  return text.size() >= suffix.size() && text.compare(text.size() - suffix.size(), suffix.size(), suffix) == 0;
}

inline char LowerAscii(char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c + ('a' - 'A')) : c; }

// Growable bytes that, unlike a vector's, are not zeroed first.
class Buffer {
 public:
  Buffer() = default;
  Buffer(const Buffer&) = delete;
  Buffer& operator=(const Buffer&) = delete;
  Buffer(Buffer&& other) noexcept : data_(other.data_), size_(other.size_), capacity_(other.capacity_) {
    other.data_ = nullptr;
    other.size_ = other.capacity_ = 0;
  }
  Buffer& operator=(Buffer&&) = delete;
  ~Buffer() { std::free(data_); }

  char* data() { return data_; }
  size_t size() const { return size_; }
  Bytes view() const { return {data_, size_}; }
  void Truncate(size_t size) { size_ = std::min(size, size_); }

  void Reserve(size_t capacity) {
    if (capacity <= capacity_ && data_ != nullptr) return;
    capacity = std::max({capacity, capacity_ * 2, size_t{64}});
    void* grown = std::realloc(data_, capacity);
    if (grown == nullptr) throw std::bad_alloc();
    data_ = static_cast<char*>(grown);
    capacity_ = capacity;
  }

  // Adds `count` bytes for the caller to fill.
  char* Extend(size_t count) {
    Reserve(size_ + count);
    size_ += count;
    return data_ + size_ - count;
  }

  // Replaces the content with `count` bytes for the caller to fill.
  char* Reset(size_t count) {
    size_ = 0;
    return Extend(count);
  }

  void Append(Bytes bytes) {
    if (!bytes.empty()) std::memcpy(Extend(bytes.size()), bytes.data(), bytes.size());
  }

  template <size_t kWidth>
  void AppendLittle(uint64_t value) {
    char* at = Extend(kWidth);
    for (size_t i = 0; i < kWidth; ++i) at[i] = static_cast<char>(value >> (8 * i));
  }

  template <size_t kWidth>
  void AppendBig(uint32_t value) {
    Extend(kWidth);
    SetBig<kWidth>(size_ - kWidth, value);
  }

  template <size_t kWidth>
  void SetBig(size_t position, uint32_t value) {
    for (size_t i = 0; i < kWidth; ++i) data_[position + i] = static_cast<char>(value >> (8 * (kWidth - 1 - i)));
  }

 private:
  char* data_ = nullptr;
  size_t size_ = 0;
  size_t capacity_ = 0;
};

// A bounds-checked position in some bytes. Reading past the end fails with `overrun`.
class Cursor {
 public:
  Cursor(Bytes bytes, const char* overrun, size_t position = 0) : bytes_(bytes), overrun_(overrun) { Skip(position); }

  size_t position() const { return position_; }
  size_t remaining() const { return bytes_.size() - position_; }

  void Skip(size_t count) {
    if (count > remaining()) throw Failure(overrun_);
    position_ += count;
  }

  Bytes Take(size_t count) {
    Skip(count);
    return {bytes_.data() + position_ - count, count};
  }

  // A cursor over the next `count` bytes, whose positions stay those of the whole.
  Cursor Section(size_t count) {
    Skip(count);
    return {bytes_.substr(0, position_), overrun_, position_ - count};
  }

  template <size_t kWidth>
  uint64_t Little() {
    const char* at = Take(kWidth).data();
    uint64_t value = 0;
    for (size_t i = 0; i < kWidth; ++i) value |= uint64_t{static_cast<uint8_t>(at[i])} << (8 * i);
    return value;
  }

  template <size_t kWidth>
  uint32_t Big() {
    const char* at = Take(kWidth).data();
    uint32_t value = 0;
    for (size_t i = 0; i < kWidth; ++i) value = value << 8 | static_cast<uint8_t>(at[i]);
    return value;
  }

 private:
  Bytes bytes_;
  const char* overrun_;
  size_t position_ = 0;
};

// A run of values that belongs to somebody else.
template <typename T>
class Slice {
 public:
  Slice() = default;
  Slice(const T* data, size_t size) : data_(data), size_(size) {}

  size_t size() const { return size_; }
  const T* begin() const { return data_; }
  const T* end() const { return data_ + size_; }
  const T& operator[](size_t index) const {
    if (index >= size_) throw Failure("an index is out of range");
    return data_[index];
  }

 private:
  const T* data_ = nullptr;
  size_t size_ = 0;
};

}  // namespace jarsmith
