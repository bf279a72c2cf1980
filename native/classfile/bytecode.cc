#include "classfile/bytecode.h"

#include "classfile/constant_pool.h"

namespace jarsmith {
namespace {

enum Opcode : uint8_t {
  kLdc = 18,
  kLdcWide = 19,
  kIinc = 132,
  kTableSwitch = 170,
  kLookupSwitch = 171,
  kNew = 187,
  kNewReferenceArray = 189,
  kCheckCast = 192,
  kInstanceOf = 193,
  kWide = 196,
  kNewMultiArray = 197,
};

// Operand bytes by opcode, 32 to a line. Instructions of varying length have 0.
constexpr Bytes kOperandBytes =
    "00000000000000001212211111000000"
    "00000000000000000000001111100000"
    "00000000000000000000000000000000"
    "00000000000000000000000000000000"
    "00002000000000000000000002222222"
    "22222222210000000022222224421200"
    "2200032244";

void SkipSwitch(Cursor& in, bool is_table) {
  in.Skip((4 - in.position() % 4) % 4 + 4);
  const uint32_t first = in.Big<4>();
  in.Skip(is_table ? (uint64_t{in.Big<4>() - first} + 1) * 4 : uint64_t{first} * 8);
}

void ListFrameTypes(Cursor& in, uint32_t count, std::vector<uint32_t>& indexes) {
  constexpr uint32_t kObject = 7;
  constexpr uint32_t kUninitialized = 8;
  for (; count > 0; --count) {
    const uint32_t kind = in.Big<1>();
    if (kind == kObject) indexes.push_back(in.Big<2>());
    if (kind == kUninitialized) in.Skip(2);
  }
}

}  // namespace

void ListLoadedConstants(Bytes code, std::vector<uint32_t>& indexes) {
  for (Cursor in(code, kClassOverrun); in.remaining() > 0;) {
    const uint32_t opcode = in.Big<1>();
    if (opcode >= kOperandBytes.size()) throw Failure("it is not a valid class file: it has an unknown instruction");
    Cursor operands = in.Section(static_cast<size_t>(kOperandBytes[opcode] - '0'));
    switch (opcode) {
      case kLdc:
        indexes.push_back(operands.Big<1>());
        break;
      case kLdcWide:
      case kNew:
      case kNewReferenceArray:
      case kCheckCast:
      case kInstanceOf:
      case kNewMultiArray:
        indexes.push_back(operands.Big<2>());
        break;
      case kTableSwitch:
      case kLookupSwitch:
        SkipSwitch(in, opcode == kTableSwitch);
        break;
      case kWide:
        in.Skip(in.Big<1>() == kIinc ? 4 : 2);
        break;
      default:
        break;
    }
  }
}

void ListFrameClasses(Cursor table, std::vector<uint32_t>& indexes) {
  for (uint32_t frames = table.Big<2>(); frames > 0; --frames) {
    const uint32_t kind = table.Big<1>();
    if (kind >= 247) table.Skip(2);
    if ((kind >= 64 && kind < 128) || kind == 247) ListFrameTypes(table, 1, indexes);
    if (kind >= 252 && kind < 255) ListFrameTypes(table, kind - 251, indexes);
    if (kind == 255) {
      ListFrameTypes(table, table.Big<2>(), indexes);
      ListFrameTypes(table, table.Big<2>(), indexes);
    }
  }
}

}  // namespace jarsmith
