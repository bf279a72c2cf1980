#pragma once

#include <napi.h>

#include <memory>
#include <string>
#include <vector>

#include "classfile/relocator.h"
#include "files/batch.h"
#include "zip/entry.h"

// Between JavaScript values and the library's types. Views stay valid for the length of one call.
namespace jarsmith::addon {

Bytes ToBytes(const Napi::Value& value);

template <typename T>
Slice<T> ToSlice(const Napi::Value& value) {
  const Bytes bytes = ToBytes(value);
  if (bytes.size() % sizeof(T) != 0 || reinterpret_cast<uintptr_t>(bytes.data()) % alignof(T) != 0) {
    throw Failure("an array has the wrong size or alignment");
  }
  return {reinterpret_cast<const T*>(bytes.data()), bytes.size() / sizeof(T)};
}

template <typename Convert>
auto ToVector(const Napi::Value& value, const Convert& convert) {
  const auto array = value.As<Napi::Array>();
  const uint32_t length = array.Length();
  std::vector<decltype(convert(value))> items;
  items.reserve(length);
  for (uint32_t index = 0; index < length; ++index) items.push_back(convert(array.Get(index)));
  return items;
}

Napi::Value Field(const Napi::Value& object, const char* name);
bool ToBool(const Napi::Value& value);
int ToInt(const Napi::Value& value);
uint32_t ToUint32(const Napi::Value& value);
uint64_t ToOffset(const Napi::Value& value);
std::string ToString(const Napi::Value& value);
std::string ToLatin1(const Napi::Value& value);
std::vector<std::string> ToStrings(const Napi::Value& value);

TableView ToTable(const Napi::Value& value);
Selector ToSelector(const Napi::Value& value);
// From an array of rules, or from a function that moves one name.
Relocator ToRelocator(const Napi::Value& value);
FileBatch ToBatch(const Napi::Value& value);
Levels ToLevels(const Napi::Value& value);
Spool ToSpool(const Napi::Value& value);

Napi::Uint8Array FromBytes(Napi::Env env, Bytes bytes);

// `Element` is the typed array's; `T` may be a struct of several.
template <typename Element, typename T>
Napi::TypedArrayOf<Element> FromVector(Napi::Env env, const std::vector<T>& items) {
  const size_t size = items.size() * sizeof(T);
  const Napi::Uint8Array bytes = FromBytes(env, {reinterpret_cast<const char*>(items.data()), size});
  return Napi::TypedArrayOf<Element>::New(env, size / sizeof(Element), bytes.ArrayBuffer(), 0);
}

Napi::Value FromLatin1(Napi::Env env, const std::string& text);

// Hands a vector or Buffer over to JavaScript. A small one is copied, which is cheaper than a finalizer.
template <typename Owner>
Napi::Uint8Array FromOwned(Napi::Env env, Owner owner) {
  constexpr size_t kWorthKeeping = 1 << 18;
  const size_t size = owner.size() * sizeof *owner.data();
  auto* const data = reinterpret_cast<char*>(owner.data());
  if (size < kWorthKeeping) return FromBytes(env, {data, size});
  // The memory goes with the finalizer, also where the buffer cannot be made.
  const auto keeper = [kept = std::make_shared<Owner>(std::move(owner))](Napi::Env, uint8_t*) {};
  return Napi::Buffer<uint8_t>::NewOrCopy(env, reinterpret_cast<uint8_t*>(data), size, keeper);
}

Napi::Object FromTable(Napi::Env env, Table table);

template <typename Items, typename Convert>
Napi::Array FromEach(Napi::Env env, const Items& items, const Convert& convert) {
  Napi::Array array = Napi::Array::New(env, items.size());
  uint32_t index = 0;
  for (const auto& item : items) array.Set(index++, convert(env, item));
  return array;
}

template <typename Items>
Napi::Array FromStrings(Napi::Env env, const Items& texts) {
  return FromEach(env, texts, [](Napi::Env in, const std::string& text) { return Napi::String::New(in, text); });
}

}  // namespace jarsmith::addon
