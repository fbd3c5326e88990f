// The settings that change what a query gives or how a value is written, and the values that they
// are pinned to, so that a tile is the same in every session.
#pragma once

#include "pg/support/boundary.h"

namespace maptile::pg {

// While one lives, output functions write ISO 8601, UTC, hexadecimal and the shortest exact floats.
// It sets the variables behind the settings, since a SET for each value would cost more than all
// the rest of a row.
class CanonicalStyles {
 public:
  CanonicalStyles();
  CanonicalStyles(const CanonicalStyles&) = delete;
  CanonicalStyles& operator=(const CanonicalStyles&) = delete;
  ~CanonicalStyles() { swap(); }

 private:
  void swap();

  pg_tz* zone_;
  int date_style_;
  int date_order_;
  int interval_style_;
  int float_digits_;
  int bytea_style_;
  bool quotes_all_ = false;
};

// The rest may raise a server error.

// Whether money or an object's name may be in a value of this type. Those need a real SET.
bool text_has_settings(Oid type);

enum class Pinned {
  kForText,       // the two that CanonicalStyles leaves
  kForQueries,    // all that a cached tileset's views may depend on
  kForUsersCode,  // the same, but the search path has PostGIS's schema, in which others may create
};

// Returns the level to pass to AtEOXact_GUC().
int pin_settings(Pinned purpose);

// Only that one, at the current level.
void pin_search_path(Pinned purpose);

}  // namespace maptile::pg
