// Turns what a source says of itself into what is true of its export, by watching the tiles pass.
#pragma once

#include "cli/bounds.h"
#include "cli/field_census.h"
#include "cli/gdal_grid.h"
#include "cli/source.h"

namespace maptile::cli {

class Describer {
 public:
  Describer(Metadata of_source, const Options& options);

  // Takes a tile that is neither empty nor compressed.
  void add(Tile tile, std::string_view bytes);

  // After at least one tile. It warns of what the metadata cannot say.
  Metadata finish(Connection& connection, const Source& source) const;

 private:
  Metadata metadata_;
  FieldCensus census_;
  BoundsFinder bounds_;
  TileRanges ranges_;
};

}  // namespace maptile::cli
