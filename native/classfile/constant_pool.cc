#include "classfile/constant_pool.h"

#include <array>

namespace jarsmith {
namespace {

// The bytes that follow each tag; for a text, only its length. 0 marks an unknown tag.
constexpr std::array<uint8_t, kPackage + 1> kSizes = {0, 2, 0, 4, 4, 8, 8, 2, 2, 4, 4, 4, 4, 0, 0, 3, 2, 4, 4, 2, 2};

}  // namespace

void ConstantPool::Parse(Bytes bytes) {
  if (!StartsWith(bytes, "\xca\xfe\xba\xbe")) throw Failure("it is not a valid class file: it starts with other bytes");
  bytes_ = bytes;
  Cursor in(bytes, kClassOverrun, kCountOffset);
  const uint32_t count = in.Big<2>();
  offsets_.assign(count, 0);
  for (uint32_t index = 1; index < count; ++index) {
    const uint32_t tag = in.Big<1>();
    if (tag >= kSizes.size() || kSizes[tag] == 0) {
      throw Failure("it is not a valid class file: it has a constant of the unknown kind " + std::to_string(tag));
    }
    offsets_[index] = static_cast<uint32_t>(in.position());
    in.Skip(tag == kUtf8 ? in.Big<2>() : kSizes[tag]);
    // An added constant would be taken for that slot.
    if ((tag == kLong || tag == kDouble) && ++index == count) {
      throw Failure("it is not a valid class file: its last constant lacks its second slot");
    }
  }
  end_ = in.position();
}

}  // namespace jarsmith
