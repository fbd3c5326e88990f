// The query that selects a tile's rows from a table or a view. A small tile takes less time to draw
// than to plan, so each is kept for the session, until DDL or a grant changes what it would be.
// Safe to call with C++ objects alive.
#pragma once

#include <array>
#include <memory>
#include <string>

#include "pg/render/columns.h"
#include "pg/support/tile_address.h"

namespace maptile::pg {

class SourceQuery {
 public:
  // Locks the source until the transaction ends. Its columns are the current user's.
  static std::shared_ptr<SourceQuery> find(Oid source, const RenderOptions& options, Forms forms,
                                           bool has_grid);

  SourceQuery(Relation table, const RenderOptions& options, Forms forms, bool has_grid);
  SourceQuery(const SourceQuery&) = delete;
  SourceQuery& operator=(const SourceQuery&) = delete;
  ~SourceQuery();

  const std::string& table_name() const { return table_name_; }

  // By their place in the rows that run() sends.
  const LayerColumns& columns() const { return columns_; }

  // Sends at least the rows that have a part in the tile or its buffer.
  void run(const TileAddress& address, const TileFrame& frame, DestReceiver* receiver);

 private:
  SPIPlanPtr plan_for(int zoom, ParamListInfo parameters);

  std::string table_name_;
  LayerColumns columns_;
  std::string text_;
  SPIPlanPtr generic_plan_ = nullptr;
  SPIPlanPtr custom_plan_ = nullptr;

  // For each zoom, the most rows that a tile has had lately.
  std::array<uint64_t, kMaxZoom + 1> recent_rows_{};
};

}  // namespace maptile::pg
