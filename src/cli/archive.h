// The forms that an export can take. Each stores repeated tiles once.
#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "cli/metadata.h"
#include "core/tile/tile.h"

namespace maptile::cli {

class Archive {
 public:
  virtual ~Archive() = default;

  // Tiles are not empty. Those of Web Mercator come in the order of their PMTiles ids.
  virtual void add(Tile tile, std::string_view bytes) = 0;

  // After at least one tile.
  virtual void finish(const Metadata& metadata) = 0;
};

// Each is made at `path`, and called `shown` in messages. The first two take gzipped tiles.
std::unique_ptr<Archive> create_pmtiles(const std::string& path, const std::string& shown);
std::unique_ptr<Archive> create_mbtiles(const std::string& path, const std::string& shown);
std::unique_ptr<Archive> create_folder(const std::string& path, const std::string& shown);

// The first thing in a folder that no export puts there, or nothing if it may be replaced.
std::string foreign_entry(const std::string& folder);

}  // namespace maptile::cli
