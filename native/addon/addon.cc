// The kernel's functions for Node. src/kernel/kernel.ts states their contracts.
#include "addon/background.h"
#include "addon/values.h"
#include "classfile/references.h"
#include "files/folder.h"
#include "support/file.h"
#include "support/heap.h"
#include "zip/combine.h"
#include "zip/compression.h"
#include "zip/index.h"
#include "zip/reader.h"
#include "zip/relocate.h"
#include "zip/select.h"
#include "zip/writer.h"

namespace jarsmith::addon {
namespace {

using Call = const Napi::CallbackInfo&;

std::optional<uint32_t> ToMode(const Napi::Value& value) {
  return value.IsUndefined() ? std::nullopt : std::make_optional(ToUint32(value));
}

Napi::Value Nothing(Napi::Env env) { return env.Undefined(); }

Napi::Value CallTuneHeap(Call call) {
  TuneHeap();
  return call.Env().Undefined();
}

Napi::Value CallCrc32(Call call) { return Napi::Number::New(call.Env(), Crc32(ToBytes(call[0]), ToUint32(call[1]))); }

Napi::Value CallIndexZip(Call call) { return FromTable(call.Env(), IndexZip(ToInt(call[0]))); }

Napi::Value CallSelectEntries(Call call) {
  Selection selection;
  selection.selectors = ToVector(Field(call[1], "selectors"), ToSelector);
  selection.into = ToString(Field(call[1], "into"));
  selection.directories = ToBool(Field(call[1], "directories"));
  selection.move_versioned = ToBool(Field(call[1], "moveVersioned"));
  selection.allow_absolute = ToBool(Field(call[1], "allowAbsolute"));
  selection.file_mode = ToMode(Field(call[1], "fileMode"));
  selection.directory_mode = ToMode(Field(call[1], "directoryMode"));
  selection.flags = ToUint32(Field(call[1], "flags"));
  Relocator relocator = ToRelocator(call[2]);
  Selected selected = SelectEntries(ToTable(call[0]), selection, relocator);
  Napi::Object result = Napi::Object::New(call.Env());
  result.Set("table", FromTable(call.Env(), std::move(selected.table)));
  result.Set("movedVersioned", selected.moved_versioned);
  result.Set("partialMatches", FromStrings(call.Env(), relocator.partial_matches()));
  return result;
}

Napi::Value CallFindResources(Call call) {
  return FromVector<uint32_t>(call.Env(), FindResources(ToTable(call[0]), GlobSet(ToStrings(call[1]))));
}

Job CombineJob(Call call) {
  const Combination combination{ToBool(Field(call[1], "parents")), ToBool(Field(call[1], "mergedHaveParents")),
                                ToBool(Field(call[1], "findCaseClashes")),
                                ToSlice<uint32_t>(Field(call[1], "directoryModes"))};
  return [tables = ToVector(call[0], ToTable), combination] {
    return [combined = std::make_shared<Combined>(CombineTables(tables, combination))](Napi::Env env) {
      Napi::Object result = Napi::Object::New(env);
      result.Set("table", FromTable(env, std::move(combined->table)));
      result.Set("shadowed", FromVector<uint32_t>(env, combined->shadowed));
      result.Set("caseClashes", FromVector<uint32_t>(env, combined->case_clashes));
      return result;
    };
  };
}

Napi::Value CallReadEntries(Call call) {
  const Slice<Entry> entries = ToSlice<Entry>(call[0]);
  EntryReader reader(entries);
  Napi::Array contents = Napi::Array::New(call.Env(), entries.size());
  ForEachItem(entries.size(), [&](size_t row) {
    contents.Set(static_cast<uint32_t>(row), FromBytes(call.Env(), reader.Content(row)));
  });
  return contents;
}

Napi::Value CallDataOffset(Call call) {
  return Napi::Number::New(call.Env(), static_cast<double>(EntryReader(ToSlice<Entry>(call[0])).DataOffset(0)));
}

Napi::Value CallRelocateEntries(Call call) {
  Relocator relocator = ToRelocator(call[2]);
  ClassRewriter rewriter(relocator, ToBool(Field(call[1], "correctMetadata")));
  const bool relocates = call[2].IsFunction() || call[2].As<Napi::Array>().Length() > 0;
  const std::vector<Packed> packed =
      RelocateEntries(ToSlice<Entry>(call[0]), relocates ? &rewriter : nullptr, ToLevels(Field(call[1], "levels")),
                      ToBool(Field(call[1], "verify")), ToSpool(Field(call[1], "spool")));
  Napi::Object result = Napi::Object::New(call.Env());
  result.Set("packed", FromVector<double>(call.Env(), packed));
  result.Set("corrections", rewriter.corrections());
  result.Set("partialMatches", FromStrings(call.Env(), relocator.partial_matches()));
  return result;
}

Napi::Value CallClassReferences(Call call) {
  const Slice<Entry> entries = ToSlice<Entry>(call[0]);
  EntryReader reader(entries);
  std::set<std::string, std::less<>> names;
  ForEachItem(entries.size(), [&](size_t row) { AddReferences(reader.Content(row), names); });
  return FromStrings(call.Env(), names);
}

Job ScanJob(Call call) {
  const auto to_delimiter = [](const Napi::Value& value) {
    return Delimiter{ToLatin1(Field(value, "open")), ToLatin1(Field(value, "close"))};
  };
  const PlaceholderSyntax syntax{ToVector(Field(call[1], "delimiters"), to_delimiter),
                                 ToLatin1(Field(call[1], "escape")), ToBool(Field(call[1], "multiLine")),
                                 ToUint32(Field(call[1], "maxLength"))};
  return [batch = ToBatch(call[0]), syntax] {
    return [scanned = ScanFiles(batch, syntax)](Napi::Env env) {
      Napi::Object result = Napi::Object::New(env);
      result.Set("files", FromVector<uint32_t>(env, scanned.files));
      result.Set("spans", FromVector<uint32_t>(env, scanned.spans));
      result.Set("texts", FromEach(env, scanned.texts, FromLatin1));
      return result;
    };
  };
}

Job PackJob(Call call) {
  return [batch = ToBatch(call[0]), levels = ToLevels(call[1]), spool = ToSpool(call[2])] {
    return [packed = PackFiles(batch, levels, spool)](Napi::Env env) { return FromVector<double>(env, packed); };
  };
}

Job CopyJob(Call call) {
  const Targets targets{ToStrings(Field(call[1], "paths")), ToSlice<uint32_t>(Field(call[1], "modes")),
                        ToSlice<double>(Field(call[1], "times"))};
  return [batch = ToBatch(call[0]), targets] {
    CopyFiles(batch, targets);
    return Nothing;
  };
}

Job LayOutJob(Call call) {
  return [table = ToTable(call[0]), start = ToOffset(call[1])] {
    return [layout = std::make_shared<Layout>(LayOut(table, start))](Napi::Env env) {
      Napi::Object result = Napi::Object::New(env);
      result.Set("offsets", FromVector<double>(env, layout->offsets));
      result.Set("directory", FromOwned(env, std::move(layout->directory)));
      return result;
    };
  };
}

Napi::Value CallPreallocate(Call call) {
  Preallocate(ToInt(call[0]), ToOffset(call[1]));
  return call.Env().Undefined();
}

Job WriteJob(Call call) {
  return [table = ToTable(call[0]), fd = ToInt(call[1]), offset = ToOffset(call[2]),
          helped = ToBool(Field(call[3], "helped")), trailer = ToBytes(Field(call[3], "trailer"))] {
    WriteEntries(table, fd, offset, helped, trailer);
    return Nothing;
  };
}

Job ListJob(Call call) {
  const auto to_request = [](const Napi::Value& value) {
    return FolderRequest{ToString(Field(value, "path")), ToBool(Field(value, "followLinks"))};
  };
  return [folders = ToVector(call[0], to_request)] {
    return [listing = ListFolders(folders)](Napi::Env env) {
      Napi::Object result = Napi::Object::New(env);
      result.Set("names", listing.names);
      result.Set("statuses", FromVector<double>(env, listing.statuses));
      return result;
    };
  };
}

Job ChecksumJob(Call call) {
  return [fd = ToInt(call[0]), size = ToOffset(call[1])] {
    return [crc = FileCrc32(fd, size)](Napi::Env env) { return Napi::Number::New(env, crc); };
  };
}

template <Job (*kJob)(Call)>
Napi::Value Now(Call call) {
  return kJob(call)()(call.Env());
}

template <Job (*kJob)(Call)>
Napi::Value Later(Call call) {
  return RunInBackground(call, kJob(call));
}

// Every C++ exception becomes a JavaScript one: ours here, the rest in node-addon-api.
template <Napi::Value (*kFunction)(Call)>
Napi::Value Guarded(Call call) {
  try {
    return kFunction(call);
  } catch (const Failure& failure) {
    ToError(call.Env(), failure).ThrowAsJavaScriptException();
    return {};
  }
}

template <Napi::Value (*kFunction)(Call)>
void Export(Napi::Object exports, const char* name) {
  exports.Set(name, Napi::Function::New<Guarded<kFunction>>(exports.Env(), name));
}

template <Job (*kJob)(Call)>
void ExportJob(Napi::Object exports, Napi::Object background, const char* name) {
  Export<Now<kJob>>(exports, name);
  Export<Later<kJob>>(background, name);
}

Napi::Object Initialize(Napi::Env env, Napi::Object exports) {
  // Each worker loads the addon.
  TuneThreadHeap();
  exports.Set("compressor", CompressorName());
  Export<CallTuneHeap>(exports, "tuneHeap");
  Export<CallCrc32>(exports, "crc32");
  Export<CallIndexZip>(exports, "indexZip");
  Export<CallSelectEntries>(exports, "selectEntries");
  Export<CallFindResources>(exports, "findResources");
  Export<CallReadEntries>(exports, "readEntries");
  Export<CallDataOffset>(exports, "dataOffset");
  Export<CallRelocateEntries>(exports, "relocateEntries");
  Export<CallClassReferences>(exports, "classReferences");
  Export<CallPreallocate>(exports, "preallocate");
  const Napi::Object background = Napi::Object::New(env);
  exports.Set("background", background);
  ExportJob<ChecksumJob>(exports, background, "checksum");
  ExportJob<ListJob>(exports, background, "listFolders");
  ExportJob<ScanJob>(exports, background, "scanFiles");
  ExportJob<PackJob>(exports, background, "packFiles");
  ExportJob<CopyJob>(exports, background, "copyFiles");
  ExportJob<CombineJob>(exports, background, "combineTables");
  ExportJob<LayOutJob>(exports, background, "layOut");
  ExportJob<WriteJob>(exports, background, "writeEntries");
  return exports;
}

}  // namespace

NODE_API_MODULE(jarsmith, Initialize)

}  // namespace jarsmith::addon
