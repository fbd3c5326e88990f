// A new file that is written at its end, and can be read back meanwhile. Failures name the file.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace maptile::cli {

class File {
 public:
  // Messages call it `shown`, since the user knows nothing of where it is being made.
  File(const std::string& path, std::string shown);
  File(const File&) = delete;
  File& operator=(const File&) = delete;
  ~File();

  uint64_t size() const { return flushed_ + buffer_.size(); }

  void append(std::string_view bytes);
  void overwrite(uint64_t offset, std::string_view bytes);

  // Shorter if the file ends first.
  std::string read(uint64_t offset, size_t count);

  // Without this, the last writes are lost.
  void close();

 private:
  void flush();
  void write(uint64_t offset, std::string_view bytes);

  std::string shown_;
  int descriptor_;
  uint64_t flushed_ = 0;
  std::string buffer_;
};

// The first bytes of a file; none if it cannot be read.
std::string read_start(const std::string& path, size_t count);

// Opens /dev/null in place of a closed standard input, output or error. Otherwise the next socket
// or file would take that number, and with it all that is printed.
void fill_standard_descriptors();

}  // namespace maptile::cli
