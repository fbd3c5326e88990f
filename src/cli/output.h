// Where an export goes. It is made in a hidden folder beside its place, and renamed when it is
// whole.
#pragma once

#include <filesystem>

#include "cli/archive.h"

namespace maptile::cli {

enum class Format { kPmtiles, kMbtiles, kFolder };

class Output {
 public:
  // Checks that the name is of a known form and may be written, and writes nothing.
  Output(std::string name, bool force);
  Output(const Output&) = delete;
  Output& operator=(const Output&) = delete;

  // Removes all that was not committed.
  ~Output();

  Format format() const { return format_; }

  Archive& create();

  // Finishes the archive, and puts it in its place.
  void commit(const Metadata& metadata);

 private:
  std::filesystem::path staged() const { return staging_ / "new"; }
  void check_replaceable() const;
  void sync() const;
  void replace_folder() const;

  std::string name_;
  bool force_;
  Format format_;
  std::filesystem::path path_;
  std::filesystem::path staging_;
  std::unique_ptr<Archive> archive_;
};

}  // namespace maptile::cli
