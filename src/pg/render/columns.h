// Which of a row's columns play which part in a layer. Safe to call with C++ objects alive.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/layer/layer_spec.h"
#include "core/layer/render_options.h"
#include "pg/render/attribute.h"
#include "pg/render/sort_column.h"

namespace maptile::pg {

// Columns go by their place in the source's row type, from 0.
struct LayerColumns {
  static constexpr uint32_t kUnlistedKey = UINT32_MAX;

  struct Attribute {
    int column;
    uint32_t key;  // in `keys`, or kUnlistedKey
    AttributeType type;
    bool is_varlena;
    std::string name;  // in UTF-8
  };

  // `table` names the source in messages, and is null for an aggregate's rows. Its default
  // columns are those that `grantee` may read, or with none, the current user. Checks the options
  // against the row type.
  LayerColumns(TupleDesc row_type, Relation table, const RenderOptions& options, Forms forms,
               Oid grantee = InvalidOid);

  // The columns that are used, in order.
  std::vector<int> used() const;

  // From now on, columns go by their place among those.
  void renumber();

  LayerSpec spec_of(const RenderOptions& options, Tile tile, const std::string& default_name) const;

  Forms forms;
  int geometry = 0;
  std::vector<Attribute> attributes;
  std::optional<Attribute> id;
  bool id_is_attribute = false;  // even where its value can be an id
  std::vector<Attribute> sums;
  std::optional<SortColumn> rank;
  std::optional<SortColumn> order_by;

  StringPool keys;  // as in LayerSpec
  uint32_t column_key_count = 0;
  bool has_open_attributes = false;

 private:
  template <typename Self, typename Visit>
  static void for_each_column(Self& self, Visit visit);
};

bool is_geography(Form_pg_attribute column);

}  // namespace maptile::pg
