// What the maptile command exports: a tileset, or a table that counts as a tileset of one layer.
// Safe to call with C++ objects alive.
//
// A snapshot keeps the rows the same for the whole export, and locks keep the tables. Neither stops
// a tileset from being published again, a schema from being renamed or a function from being
// replaced. So the command asks for the source's version once, and each batch of tiles checks it.
#pragma once

#include "pg/publish/tileset_tile.h"

namespace maptile::pg {

// Raises an error if neither has that name, or if the current user may not read the tileset.
Tileset find_export_source(const char* name);

class ExportSource {
 public:
  // Locks its tables, and reads them from now on whatever their names come to mean. It checks
  // rights only here, so it must not outlive the call of the SQL function that made it.
  explicit ExportSource(const char* name);

  ExportSource(const ExportSource&) = delete;
  ExportSource& operator=(const ExportSource&) = delete;

  // It changes with anything but rows that could change a tile.
  const std::string& version() const { return version_; }

  // Only a tile that is drawn can tell whether it is thinned, so a cached one does not.
  RenderedTile tile(TileNumbers numbers, bool must_tell_thinning) const;

 private:
  Tileset tileset_;
  std::vector<OpenLayer> layers_;
  std::string version_;
};

}  // namespace maptile::pg
