// What can be known of a value's text before the server makes it.
//
// Making it may take thousands of times the value's own size, or raise an error, and no error can
// be caught in a parallel plan. So attributes look ahead. Safe to call with C++ objects alive.
#pragma once

#include "pg/support/server.h"

extern "C" {
#include "mb/pg_wchar.h"
}

namespace maptile::pg {

struct TextForecast {
  size_t least_size = 0;  // in UTF-8; the count stops once it is past the limit that was given
  bool has_json = true;   // no geometry in it is one that GeoJSON cannot hold
};

// Of the JSON of an array or a composite, and of any other value's text. A value is fetched only if
// its stored size does not show it to be past the limit.
TextForecast forecast_text(Datum value, Oid type, size_t limit);

// The same for an array or an object within a jsonb.
size_t least_text_size(JsonbContainer* container, size_t limit);

// For so many bytes of text in the database's encoding, where no character has more than four.
inline size_t least_utf8_size(size_t size) {
  return GetDatabaseEncoding() == PG_UTF8 ? size : size / 4;
}

// Whether a type's arrays and composites may have a geometry in them. It may raise a server error.
bool may_hold_geometry(Oid type);

}  // namespace maptile::pg
