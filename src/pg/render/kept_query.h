// The query for a layer's tiles, with its columns. A small tile takes less time to draw than to
// plan, so each is kept for the session, until DDL or a grant may have changed what it would be.
// Safe to call with C++ objects alive.
#pragma once

#include <array>
#include <memory>
#include <string>

#include "pg/render/columns.h"
#include "pg/render/layer_query.h"

namespace maptile::pg {

class KeptQuery {
 public:
  // For a filter of one tile. Locks the source until the transaction ends.
  static std::shared_ptr<KeptQuery> find(const LayerSource& source, const RenderOptions& options,
                                         Forms forms, const TileFilter& like);

  KeptQuery(Relation table, Oid grantee, const RenderOptions& options, Forms forms,
            const TileFilter& like);

  const std::string& table_name() const { return table_name_; }

  // By their place in the rows that run() sends.
  const LayerColumns& columns() const { return columns_; }

  void run(const TileFilter& filter, const LayerQuery::Visitor& visit);

 private:
  std::string table_name_;
  LayerColumns columns_;
  LayerQuery query_;

  // For each zoom, the most rows that a tile has had lately.
  std::array<uint64_t, kMaxZoom + 1> recent_rows_{};
};

}  // namespace maptile::pg
