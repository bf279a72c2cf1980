// Takes any bytes as a jar through every stage. Whatever is written must read back as what went in.
#include <cstdio>
#include <optional>

#include "fuzz/require.h"
#include "support/file.h"
#include "zip/combine.h"
#include "zip/index.h"
#include "zip/reader.h"
#include "zip/relocate.h"
#include "zip/select.h"
#include "zip/writer.h"

namespace jarsmith::fuzz {
namespace {

// The input, the spool and the output.
template <int kWhich>
int EmptyFile() {
  static FILE* const file = std::tmpfile();
  Require(file != nullptr && ftruncate(fileno(file), 0) == 0, "there is a scratch file");
  return fileno(file);
}

std::optional<std::string> ContentOf(EntryReader& reader, size_t row) {
  std::optional<std::string> content;
  Accepts([&] { content = reader.Content(row); });
  return content;
}

void WriteAndReadBack(const Table& table) {
  const int fd = EmptyFile<2>();
  const Layout layout = LayOut(table.view(), 0);
  WriteEntries(table.view(), fd, 0);
  const auto end = static_cast<uint64_t>(layout.offsets.back());
  Require(FileSize(fd) == end, "the entries fill their layout");
  WriteAll(fd, layout.directory.view(), end);
  const auto compare = [&] {
    const Table written = IndexZip(fd);
    Require(written.entries.size() == table.entries.size(), "every entry is written");
    EntryReader before(table.view().entries);
    EntryReader after(written.view().entries);
    for (size_t row = 0; row < table.entries.size(); ++row) {
      Require(written.Name(written.entries[row]) == table.Name(table.entries[row]), "names are kept");
      Require(ContentOf(before, row) == ContentOf(after, row), "content is kept");
    }
  };
  Require(Accepts(compare), "what is written can be read");
}

void Merge(Bytes jar) {
  static Relocator relocator(
      std::vector<Rule>{{"org/", "shaded/org/", Selector(), false}, {"a", "", Selector(), false}});
  static const GlobSet resources({"meta-inf/services/*", "**/*.?x*"});
  const int fd = EmptyFile<0>();
  WriteAll(fd, jar, 0);
  const Table source = IndexZip(fd);

  Selection plain;
  plain.move_versioned = plain.allow_absolute = true;
  Selection nested;
  nested.into = "META-INF/";
  nested.selectors.push_back({GlobSet({"**/*a*/**", "*.?F"}), GlobSet({"org/**/B*"})});
  const Selected first = SelectEntries(source.view(), plain, relocator);
  const Selected second = SelectEntries(source.view(), nested, relocator);
  FindResources(first.table.view(), resources);
  const std::array<uint32_t, 2> modes = {0755, 0700};
  const Combined combined =
      CombineTables({first.table.view(), second.table.view()}, {true, true, true, {modes.data(), modes.size()}});

  std::atomic<uint64_t> spool_end{0};
  ClassRewriter rewriter(relocator, true);
  const int level = static_cast<int>(jar.size() % 2);
  Accepts([&] {
    RelocateEntries(combined.table.view().entries, &rewriter, {level, level}, true, {EmptyFile<1>(), &spool_end});
  });
  WriteAndReadBack(combined.table);
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  Accepts([&] { Merge(ToBytes(data, size)); });
  return 0;
}

}  // namespace jarsmith::fuzz
