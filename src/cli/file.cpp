#include "cli/file.h"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <utility>

#include "cli/failure.h"

namespace maptile::cli {
namespace {

constexpr size_t kBufferBytes = size_t{1} << 20;

}  // namespace

File::File(const std::string& path, std::string shown)
    : shown_(std::move(shown)), descriptor_(open(path.c_str(), O_RDWR | O_CREAT | O_EXCL, 0666)) {
  if (descriptor_ < 0) throw_file_error("write", shown_);
}

File::~File() {
  if (descriptor_ >= 0) ::close(descriptor_);
}

void File::append(std::string_view bytes) {
  buffer_ += bytes;
  if (buffer_.size() >= kBufferBytes) flush();
}

void File::overwrite(uint64_t offset, std::string_view bytes) {
  flush();
  write(offset, bytes);
}

std::string File::read(uint64_t offset, size_t count) {
  if (offset >= flushed_) return buffer_.substr(offset - flushed_, count);
  if (offset + count > flushed_) flush();
  std::string bytes(std::min<uint64_t>(count, flushed_ - offset), '\0');
  for (size_t done = 0; done < bytes.size();) {
    const ssize_t got =
        pread(descriptor_, &bytes[done], bytes.size() - done, static_cast<off_t>(offset + done));
    if (got <= 0) throw_file_error("read", shown_, got < 0 ? errno : EIO);
    done += static_cast<size_t>(got);
  }
  return bytes;
}

void File::close() {
  flush();
  if (::close(std::exchange(descriptor_, -1)) != 0) throw_file_error("write", shown_);
}

void File::flush() {
  write(flushed_, buffer_);
  flushed_ += buffer_.size();
  buffer_.clear();
}

void File::write(uint64_t offset, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t put = pwrite(descriptor_, bytes.data(), bytes.size(), static_cast<off_t>(offset));
    if (put <= 0) throw_file_error("write", shown_, put < 0 ? errno : ENOSPC);
    bytes.remove_prefix(static_cast<size_t>(put));
    offset += static_cast<uint64_t>(put);
  }
}

std::string read_start(const std::string& path, size_t count) {
  std::string bytes(count, '\0');
  std::ifstream in(path, std::ios::binary);
  in.read(bytes.data(), static_cast<std::streamsize>(count));
  bytes.resize(static_cast<size_t>(in.gcount()));
  return bytes;
}

void fill_standard_descriptors() {
  // open() gives the lowest free number, which is the closed one.
  for (const int descriptor : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    if (fcntl(descriptor, F_GETFD) < 0 && open("/dev/null", O_RDWR) < 0)
      throw_file_error("open", "/dev/null");
  }
}

}  // namespace maptile::cli
