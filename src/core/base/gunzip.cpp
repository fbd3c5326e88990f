#include "core/base/gunzip.h"

#define ZLIB_CONST
#include <zlib.h>

#include <array>
#include <memory>

#include "core/base/error.h"
#include "core/base/interrupt.h"

namespace maptile {

bool is_compressed(std::string_view bytes) {
  if (bytes.size() < 2) return false;
  const int header =
      static_cast<unsigned char>(bytes[0]) << 8 | static_cast<unsigned char>(bytes[1]);
  return header == 0x1f8b || (header >> 8 == 0x78 && header % 31 == 0);
}

std::string gunzip(const char* what, std::string_view bytes, size_t most) {
  constexpr int kEitherHeader = 32;
  z_stream stream{};
  if (inflateInit2(&stream, MAX_WBITS + kEitherHeader) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_stream*)> ender(&stream, inflateEnd);
  stream.next_in = reinterpret_cast<const Bytef*>(bytes.data());
  stream.avail_in = static_cast<uInt>(bytes.size());

  std::string result;
  std::array<char, 32768> piece{};
  while (true) {
    stream.next_out = reinterpret_cast<Bytef*>(piece.data());
    stream.avail_out = piece.size();
    const int status = inflate(&stream, Z_NO_FLUSH);
    if (status == Z_MEM_ERROR) throw std::bad_alloc();
    if (status != Z_OK && status != Z_STREAM_END) {
      throw Error(ErrorCode::kMalformedBinary,
                  std::string("invalid compressed ") + what + ": " +
                      (stream.msg != nullptr ? stream.msg : "it is cut short"));
    }
    const size_t size = piece.size() - stream.avail_out;
    if (size > most - result.size()) {
      throw Error(ErrorCode::kPastLimit, std::string(what) +
                                             " is too large when decompressed: the limit is " +
                                             std::to_string(most) + " bytes");
    }
    result.append(piece.data(), size);
    if (status == Z_STREAM_END && stream.avail_in == 0) return result;
    if (status == Z_STREAM_END) inflateReset(&stream);
    poll_interrupt();
  }
}

}  // namespace maptile
