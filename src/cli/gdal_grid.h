// Tells GDAL where the tiles of a folder in another grid than Web Mercator are.
#pragma once

#include <map>

#include "cli/connection.h"
#include "cli/metadata.h"

namespace maptile::cli {

// For each zoom, the columns and rows between which its tiles lie.
using TileRanges = std::map<int, Box<int64_t>>;

// Sets `gdal_keys` and `bounds_mislead`, and warns of what GDAL cannot read. The connection must be
// in a transaction, and `schema` is the extension's, quoted.
void describe_grid(Connection& connection, const std::string& schema, const TileRanges& ranges,
                   Metadata& metadata);

}  // namespace maptile::cli
