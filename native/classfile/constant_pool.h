#pragma once

#include <vector>

#include "support/bytes.h"

namespace jarsmith {

// JVMS 4.4.
enum Tag : uint8_t {
  kNoTag = 0,
  kUtf8 = 1,
  kInteger = 3,
  kFloat = 4,
  kLong = 5,
  kDouble = 6,
  kClassTag = 7,
  kString = 8,
  kFieldref = 9,
  kMethodref = 10,
  kInterfaceMethodref = 11,
  kNameAndType = 12,
  kMethodHandle = 15,
  kMethodType = 16,
  kDynamic = 17,
  kInvokeDynamic = 18,
  kModule = 19,
  kPackage = 20,
};

constexpr const char* kClassOverrun = "it is not a valid class file: it ends too early";

// Where each constant of one class file lies. The version is not looked at: only the pool's tags have to be known.
class ConstantPool {
 public:
  static constexpr size_t kCountOffset = 8;
  static constexpr size_t kStart = 10;

  // `bytes` must outlive every later call.
  void Parse(Bytes bytes);

  Bytes bytes() const { return bytes_; }
  uint32_t count() const { return static_cast<uint32_t>(offsets_.size()); }
  size_t end() const { return end_; }

  Tag TagAt(uint32_t index) const {
    return index < count() && offsets_[index] != 0 ? static_cast<Tag>(bytes_[offsets_[index] - 1]) : kNoTag;
  }
  // The position just behind the constant's tag.
  uint32_t Offset(uint32_t index) const { return offsets_[index]; }
  uint32_t IndexAt(size_t position) const { return Cursor(bytes_, kClassOverrun, position).Big<2>(); }

  // These fail if the constant is of another kind.
  Bytes Text(uint32_t index) const {
    Expect(index, kUtf8);
    const char* at = bytes_.data() + offsets_[index];
    return {at + 2, static_cast<size_t>(static_cast<uint8_t>(at[0]) << 8 | static_cast<uint8_t>(at[1]))};
  }
  Bytes ClassName(uint32_t index) const {
    Expect(index, kClassTag);
    return Text(IndexAt(offsets_[index]));
  }
  void Expect(uint32_t index, Tag tag) const {
    if (TagAt(index) != tag) throw Failure("it is not a valid class file: it refers to a constant of the wrong kind");
  }

 private:
  Bytes bytes_;
  std::vector<uint32_t> offsets_;
  size_t end_ = 0;
};

}  // namespace jarsmith
