// What is exported or seeded, and the questions that the command asks the server about it.
#pragma once

#include "cli/connection.h"
#include "cli/metadata.h"
#include "cli/plan.h"

namespace maptile::cli {

class Source {
 public:
  // Finds the tileset or table that the options name, and settles the zooms. It reads no
  // row, and locks as lock() does.
  Source(Connection& connection, const Options& options);

  int max_zoom() const { return max_zoom_; }
  const std::string& name() const { return name_; }
  const std::string& schema() const { return schema_; }  // the extension's, quoted
  bool is_tileset() const { return !function_.empty(); }
  uint64_t cache_bytes() const { return cache_bytes_; }  // 0 with no cache
  const std::string& grid() const { return grid_; }      // empty for Web Mercator

  // Queries for the tiles of the zoom $1 whose columns and rows are in the arrays $2 and $3. The
  // first fills a cache, and gives their sizes. The second gives their bytes and their thinned
  // layers, and fails if the source has changed.
  std::string seed_query(const Connection& connection) const;
  std::string export_query(const Connection& connection) const;

  // Names each layer that has none of the settled zooms, unless the options asked for that.
  void warn_of_layers_left_out(Connection& connection, const Options& options) const;

  // Such as "at zooms 0 to 14 in that box".
  std::string scope() const;

  // Keeps its tables from being truncated, altered or dropped until the transaction ends.
  void lock(Connection& connection) const;

  // Throws a QueryFailure of state 40001 if anything but its rows has changed since it was found.
  void check_unchanged(Connection& connection) const;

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
  std::string version_;
  std::string grid_;
  uint64_t cache_bytes_ = 0;
  int min_zoom_ = 0;
  int max_zoom_ = 0;
  int most_zoom_ = 0;  // the last that --max-zoom could ask for
};

}  // namespace maptile::cli
