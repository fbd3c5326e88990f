#include "cli/output.h"

#include <fcntl.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/failure.h"
#include "cli/stop.h"

namespace maptile::cli {
namespace {

namespace fs = std::filesystem;

Format format_of(const std::string& name) {
  if (name.back() == '/') return Format::kFolder;
  const fs::path suffix = fs::path(name).extension();
  if (strcasecmp(suffix.c_str(), ".pmtiles") == 0) return Format::kPmtiles;
  if (strcasecmp(suffix.c_str(), ".mbtiles") == 0) return Format::kMbtiles;
  throw UsageError("output " + in_quotes(name) +
                   " must end in .pmtiles, .mbtiles or, for a folder, a slash");
}

// Absolute, through any symbolic links, and with no slash at its end.
fs::path resolve(std::string name) {
  const std::string shown = name;
  while (name.size() > 1 && name.back() == '/') name.pop_back();
  std::error_code error;
  fs::path path = fs::weakly_canonical(fs::absolute(name), error);
  if (error) throw_file_error("write", shown, error.value());
  return path.has_filename() ? path : path.parent_path();
}

bool is_mount_point(const fs::path& path) {
  struct stat own {};
  struct stat parent {};
  return stat(path.c_str(), &own) == 0 && S_ISDIR(own.st_mode) &&
         stat(path.parent_path().c_str(), &parent) == 0 && own.st_dev != parent.st_dev;
}

}  // namespace

Output::Output(std::string name, bool force)
    : name_(std::move(name)), force_(force), format_(format_of(name_)), path_(resolve(name_)) {
  if (access((path_.parent_path() / "").c_str(), W_OK | X_OK) != 0)
    throw_file_error("write", name_);
  check_replaceable();
}

Output::~Output() {
  archive_.reset();
  std::error_code error;
  if (!staging_.empty()) fs::remove_all(staging_, error);
  if (error) warn("could not remove " + in_quotes(staging_) + ": " + error.message());
}

void Output::check_replaceable() const {
  const fs::file_status status = fs::symlink_status(path_);
  if (!fs::exists(status)) return;
  const bool is_folder = format_ == Format::kFolder;
  if (status.type() != (is_folder ? fs::file_type::directory : fs::file_type::regular))
    throw Failure(in_quotes(name_) + " exists and is not a " + (is_folder ? "folder" : "file"));
  if (is_mount_point(path_)) {
    throw Failure(in_quotes(name_) + " is a mount point, which cannot be replaced",
                  "Name an output within a mounted folder.");
  }
  if (!force_) throw Failure(in_quotes(name_) + " already exists", "Use --force to replace it.");
  const std::string foreign = is_folder ? foreign_entry(path_) : "";
  if (foreign.empty()) return;
  throw Failure(in_quotes(name_) + " does not look like an export: it holds " + in_quotes(foreign),
                "Choose another folder, or remove this one yourself.");
}

Archive& Output::create() {
  std::string staging = path_.parent_path() / ".maptile-XXXXXX";
  if (mkdtemp(staging.data()) == nullptr) throw_file_error("write", name_);
  staging_ = staging;
  const auto create_archive = format_ == Format::kPmtiles   ? create_pmtiles
                              : format_ == Format::kMbtiles ? create_mbtiles
                                                            : create_folder;
  archive_ = create_archive(staged(), name_);
  return *archive_;
}

void Output::commit(const Metadata& metadata) {
  archive_->finish(metadata);
  archive_.reset();
  sync();
  check_replaceable();  // again, since much time has passed
  check_stop();
  if (format_ == Format::kFolder && fs::exists(path_)) {
    replace_folder();
  } else if (std::rename(staged().c_str(), path_.c_str()) != 0) {
    throw_file_error("write", name_);
  }
}

// So that not even a power cut leaves a part under the final name.
void Output::sync() const {
  const int descriptor = open(staged().c_str(), O_RDONLY);
  if (descriptor < 0) throw_file_error("write", name_);
#ifdef __linux__
  const int status = format_ == Format::kFolder ? syncfs(descriptor) : fsync(descriptor);
#else
  const int status = fsync(descriptor);
#endif
  const int number = errno;
  close(descriptor);
  if (status != 0 && number != EINVAL) throw_file_error("write", name_, number);
}

// The old one ends up in the staging folder, and goes with it.
void Output::replace_folder() const {
#ifdef RENAME_EXCHANGE
  if (renameat2(AT_FDCWD, staged().c_str(), AT_FDCWD, path_.c_str(), RENAME_EXCHANGE) == 0) return;
#endif
  const fs::path old = staging_ / "old";
  if (std::rename(path_.c_str(), old.c_str()) != 0) throw_file_error("replace", name_);
  if (std::rename(staged().c_str(), path_.c_str()) == 0) return;
  const int number = errno;
  std::rename(old.c_str(), path_.c_str());
  throw_file_error("replace", name_, number);
}

}  // namespace maptile::cli
