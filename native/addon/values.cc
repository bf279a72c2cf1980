#include "addon/values.h"

namespace jarsmith::addon {

Bytes ToBytes(const Napi::Value& value) {
  // Asked directly, because the wrapper's ArrayBuffer() refuses shared memory.
  void* data = nullptr;
  if (napi_get_typedarray_info(value.Env(), value, nullptr, nullptr, &data, nullptr, nullptr) != napi_ok) {
    throw Failure("a typed array was expected");
  }
  const size_t size = value.As<Napi::TypedArray>().ByteLength();
  return size == 0 ? Bytes() : Bytes(static_cast<const char*>(data), size);
}

Napi::Value Field(const Napi::Value& object, const char* name) { return object.As<Napi::Object>().Get(name); }
bool ToBool(const Napi::Value& value) { return value.As<Napi::Boolean>().Value(); }
int ToInt(const Napi::Value& value) { return value.As<Napi::Number>().Int32Value(); }
uint32_t ToUint32(const Napi::Value& value) { return value.As<Napi::Number>().Uint32Value(); }
uint64_t ToOffset(const Napi::Value& value) { return static_cast<uint64_t>(value.As<Napi::Number>().Int64Value()); }
std::string ToString(const Napi::Value& value) { return value.As<Napi::String>().Utf8Value(); }
std::vector<std::string> ToStrings(const Napi::Value& value) { return ToVector(value, ToString); }

std::string ToLatin1(const Napi::Value& value) {
  std::string bytes;
  for (const char16_t unit : value.As<Napi::String>().Utf16Value()) bytes.push_back(static_cast<char>(unit));
  return bytes;
}

TableView ToTable(const Napi::Value& value) {
  return {ToSlice<Entry>(Field(value, "rows")), ToBytes(Field(value, "names"))};
}

Selector ToSelector(const Napi::Value& value) {
  return {GlobSet(ToStrings(Field(value, "includes"))), GlobSet(ToStrings(Field(value, "excludes")))};
}

Relocator ToRelocator(const Napi::Value& value) {
  if (!value.IsFunction()) {
    return Relocator(ToVector(value, [](const Napi::Value& rule) {
      return Rule{ToString(Field(rule, "from")), ToString(Field(rule, "to")), ToSelector(rule),
                  ToBool(Field(rule, "skipStrings"))};
    }));
  }
  return Relocator([move = value.As<Napi::Function>()](Bytes text, Role role) -> std::optional<std::string> {
    const Napi::Env env = move.Env();
    const Napi::HandleScope scope(env);
    const Napi::Value moved =
        move.Call({FromLatin1(env, std::string(text)), Napi::Boolean::New(env, role == Role::kConstant)});
    return moved.IsString() ? std::make_optional(ToLatin1(moved)) : std::nullopt;
  });
}

FileBatch ToBatch(const Napi::Value& value) {
  return {ToStrings(Field(value, "paths")), ToSlice<double>(Field(value, "sizes")),
          ToSlice<Edit>(Field(value, "edits")), ToBytes(Field(value, "data"))};
}

Levels ToLevels(const Napi::Value& value) { return {ToInt(Field(value, "classes")), ToInt(Field(value, "others"))}; }

Spool ToSpool(const Napi::Value& value) {
  static_assert(std::atomic<uint64_t>::is_always_lock_free && sizeof(std::atomic<uint64_t>) == sizeof(uint64_t));
  const uint64_t& end = ToSlice<uint64_t>(Field(value, "end"))[0];
  return {ToInt(Field(value, "fd")), reinterpret_cast<std::atomic<uint64_t>*>(const_cast<uint64_t*>(&end))};
}

Napi::Uint8Array FromBytes(Napi::Env env, Bytes bytes) {
  // A Buffer, unlike a new ArrayBuffer, is not zeroed before it is filled.
  return Napi::Buffer<uint8_t>::Copy(env, reinterpret_cast<const uint8_t*>(bytes.empty() ? "" : bytes.data()),
                                     bytes.size());
}

Napi::Value FromLatin1(Napi::Env env, const std::string& text) {
  napi_value value = nullptr;
  if (napi_create_string_latin1(env, text.data(), text.size(), &value) != napi_ok) throw Napi::Error::New(env);
  return {env, value};
}

Napi::Object FromTable(Napi::Env env, Table table) {
  Napi::Object object = Napi::Object::New(env);
  object.Set("rows", FromOwned(env, std::move(table.entries)));
  object.Set("names", FromOwned(env, std::move(table.names)));
  return object;
}

}  // namespace jarsmith::addon
