// Compresses whole buffers. The same input always gives the same bytes.
#pragma once

#include <libdeflate.h>

#include <memory>
#include <new>
#include <string>
#include <string_view>

namespace maptile::cli {

// For one thread at a time.
class Gzip {
 public:
  Gzip() : compressor_(libdeflate_alloc_compressor(kLevel), libdeflate_free_compressor) {
    if (!compressor_) throw std::bad_alloc();
  }

  std::string compress(std::string_view bytes) {
    const size_t most = libdeflate_gzip_compress_bound(compressor_.get(), bytes.size());
    if (buffer_.size() < most) buffer_.resize(most);
    return buffer_.substr(0, libdeflate_gzip_compress(compressor_.get(), bytes.data(), bytes.size(),
                                                      buffer_.data(), most));
  }

 private:
  // Vector tiles come out within 3% of their size at the usual 6, in about half the time.
  static constexpr int kLevel = 2;

  std::unique_ptr<libdeflate_compressor, decltype(&libdeflate_free_compressor)> compressor_;
  std::string buffer_;
};

}  // namespace maptile::cli
