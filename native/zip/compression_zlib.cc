#define ZLIB_CONST
#include <zlib.h>

#include <array>
#include <memory>

#include "zip/compression.h"

namespace jarsmith {
namespace {

constexpr int kRawWindowBits = -15;

// One stream per thread and level, reset between entries. Level 0 inflates.
class Stream {
 public:
  explicit Stream(int level) : inflates_(level == 0) {
    const int status = inflates_ ? inflateInit2(&stream_, kRawWindowBits)
                                 : deflateInit2(&stream_, level, Z_DEFLATED, kRawWindowBits, 8, Z_DEFAULT_STRATEGY);
    if (status != Z_OK) throw std::bad_alloc();
  }
  Stream(const Stream&) = delete;
  Stream& operator=(const Stream&) = delete;
  ~Stream() { inflates_ ? inflateEnd(&stream_) : deflateEnd(&stream_); }

  static Stream& For(int level) {
    thread_local std::array<std::unique_ptr<Stream>, 10> streams;
    auto& stream = streams.at(static_cast<size_t>(level));
    if (!stream) stream = std::make_unique<Stream>(level);
    return *stream;
  }

  // False if the result does not fit in `room`, which is left holding what remains of it.
  bool Run(Bytes input, char* output, size_t& room) {
    inflates_ ? inflateReset(&stream_) : deflateReset(&stream_);
    stream_.next_in = reinterpret_cast<const Bytef*>(input.data());
    stream_.avail_in = static_cast<uInt>(input.size());
    stream_.next_out = reinterpret_cast<Bytef*>(output);
    stream_.avail_out = static_cast<uInt>(room);
    const int status = inflates_ ? inflate(&stream_, Z_FINISH) : deflate(&stream_, Z_FINISH);
    room = stream_.avail_out;
    return status == Z_STREAM_END;
  }

 private:
  z_stream stream_{};
  bool inflates_;
};

}  // namespace

const char* CompressorName() { return "zlib " ZLIB_VERSION; }

uint32_t Crc32(Bytes bytes, uint32_t previous) {
  if (bytes.empty()) return previous;
  return static_cast<uint32_t>(crc32_z(previous, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size()));
}

bool Inflate(Bytes packed, char* into, size_t size) { return Stream::For(0).Run(packed, into, size) && size == 0; }

bool DeflateIfSmaller(Bytes content, int level, Buffer& out) {
  if (content.empty()) return false;
  const size_t start = out.size();
  size_t room = content.size() - 1;
  char* output = out.Extend(room);
  const bool fits = Stream::For(level).Run(content, output, room);
  out.Truncate(fits ? out.size() - room : start);
  return fits;
}

}  // namespace jarsmith
