#pragma once

#include <cstddef>
#include <cstdint>

// The records of a zip file. Sections are those of PKWARE's APPNOTE.TXT.
namespace jarsmith {

struct LocalHeader {  // 4.3.7
  static constexpr uint32_t kSignature = 0x04034b50;
  static constexpr size_t kSize = 30;
  static constexpr size_t kLengthsOffset = 26;
};

struct CentralHeader {  // 4.3.12
  static constexpr uint32_t kSignature = 0x02014b50;
  static constexpr size_t kSize = 46;
};

struct Zip64End {  // 4.3.14
  static constexpr uint32_t kSignature = 0x06064b50;
  static constexpr size_t kSize = 56;
};

struct Zip64Locator {  // 4.3.15
  static constexpr uint32_t kSignature = 0x07064b50;
  static constexpr size_t kSize = 20;
};

struct EndRecord {  // 4.3.16
  static constexpr uint32_t kSignature = 0x06054b50;
  static constexpr size_t kSize = 22;
};

struct Zip64Extra {  // 4.5.3
  static constexpr uint16_t kId = 1;
  static constexpr uint64_t kMarker = 0xffffffff;  // "the value is in the extra field"
  static constexpr uint64_t kCountMarker = 0xffff;
};

constexpr uint32_t kUnixHost = 3;         // 4.4.2
constexpr uint32_t kEncryptedBit = 1;     // 4.4.4
constexpr uint32_t kUtf8NameBit = 0x800;  // 4.4.4

}  // namespace jarsmith
