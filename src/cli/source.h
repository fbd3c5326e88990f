// What is exported or seeded, and the questions that the command asks the server about it.
#pragma once

#include "cli/connection.h"
#include "cli/metadata.h"
#include "cli/plan.h"

namespace maptile::cli {

class Source {
 public:
  // Finds the tileset or table that the options name, and settles the zooms. Reads no row.
  Source(Connection& connection, const Options& options);

  const std::string& name() const { return name_; }
  const std::string& schema() const { return schema_; }  // the extension's, quoted
  bool is_tileset() const { return !function_.empty(); }
  uint64_t cache_bytes() const { return cache_bytes_; }  // 0 with no cache
  const std::string& grid() const { return grid_; }      // empty for Web Mercator

  // SQL for the bytea of the tile z, x, y.
  const std::string& call() const { return call_; }

  // Names each layer that has none of the settled zooms, unless the options asked for that.
  void warn_of_layers_left_out(Connection& connection, const Options& options) const;

  // Such as "at zooms 0 to 14 in that box".
  std::string scope() const;

  // Keeps its tables from being truncated, altered or dropped until the transaction ends.
  void lock(Connection& connection) const;

  // The tiles that may hold something.
  Plan plan(Connection& connection) const;

  // What its TileJSON says. It reads every geometry for the bounds, unless a box was given.
  Metadata metadata(Connection& connection) const;

 private:
  void settle_zooms(const Options& options, int least, int most);
  std::string box_array() const;

  std::string name_;
  std::optional<Bbox> bbox_;
  std::string schema_;
  std::string function_;  // a tileset's, quoted and with its schema
  std::string call_;
  std::string grid_;
  uint64_t cache_bytes_ = 0;
  int min_zoom_ = 0;
  int max_zoom_ = 0;
  int most_zoom_ = 0;  // the last that --max-zoom could ask for
};

}  // namespace maptile::cli
