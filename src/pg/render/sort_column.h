// The column of `rank` or `order_by`, in the order of ORDER BY.
#pragma once

#include <optional>

#include "core/layer/feature_store.h"
#include "pg/support/server.h"

namespace maptile::pg {

struct SortColumn {
  // Nothing if the type has no order. It may raise a server error.
  static std::optional<SortColumn> of(int column, Form_pg_attribute attribute);

  // These are safe to call with C++ objects alive. Of a value over 8 MiB, the key has only the
  // start if it is a string, and is null otherwise.
  SortKey key_of(Datum value, FeatureStore& store) const;
  KeyOrder order() const;

  int column;
  Oid type;  // not a domain
  Oid collation;
  int16 length;
  bool is_by_value;
};

}  // namespace maptile::pg
