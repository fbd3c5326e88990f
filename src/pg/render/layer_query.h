// The one query by which anything reads a layer's rows. Safe to call with C++ objects alive.
//
// It is bound to its table and its filter by OID, as a stored view is. So no renaming can make it
// read another table, and the current user needs no right on any schema.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "pg/support/server.h"
#include "pg/support/tile_address.h"

extern "C" {
#include "utils/plancache.h"
}

namespace maptile::pg {

// A table or a view.
struct LayerSource {
  Oid relation;

  // The role whose right to select from it counts, as a view's owner's does for the view's tables.
  // None means the current user.
  Oid grantee = InvalidOid;
};

// The rows that may have a part in any of these tiles or their margins, and perhaps a few more.
// With no tile, all rows. The tiles are of one grid.
struct TileFilter {
  std::vector<TileAddress> tiles;
  double margin = 0;
};

class LayerQuery {
 public:
  // Columns go by their place in the source's row type, from 0.
  struct Shape {
    std::vector<int> columns;
    int geometry;
    int32_t srid;  // as the option of that name
  };

  enum class Planning {
    kOnce,         // one plan serves every tile
    kEachTime,     // a plan for these very tiles
    kWithWorkers,  // the same, and rows may come in any order
  };

  // It gets a row's values and null flags. The memory context is reset after each row.
  using Visitor = std::function<void(const Datum*, const bool*)>;

  // The source must be open. Every filter that the query is given must have as many tiles as
  // `like`, and be of Web Mercator if that is.
  LayerQuery(Relation table, Oid grantee, Shape shape, const TileFilter& like);
  LayerQuery(const LayerQuery&) = delete;
  LayerQuery& operator=(const LayerQuery&) = delete;
  ~LayerQuery();

  // In the active snapshot. Returns the number of rows. Call it within retry_if_replaced().
  uint64_t run(const TileFilter& filter, Planning planning, const Visitor& visit);

  // Locks all that a run would read, and throws TableReplaced as a run would.
  void check_sources(const TileFilter& filter);

  // Locks all that a run would read, and checks the rights to it. Returns the plan's estimates.
  struct Estimate {
    double cost;
    double pages;          // of all the tables in the plan
    double largest_pages;  // of one of them
  };
  Estimate start_only(const TileFilter& filter);

 private:
  template <typename Use>
  void with_plan(const TileFilter& filter, Planning planning, Use use);
  CachedPlanSource* prepare(Planning planning);
  void bind_source(ParseState* state);
  Node* make_condition(ParseState* state) const;
  void check_result(TupleDesc result) const;

  LayerSource source_;
  Shape shape_;
  size_t tile_count_;
  bool has_grid_;
  std::string geometry_name_;
  std::string text_;
  std::vector<Oid> types_;
  std::array<CachedPlanSource*, 3> plans_{};  // by Planning
};

}  // namespace maptile::pg
