// From SQL values to a vector tile's attributes. Safe to call with C++ objects alive, except where
// noted. They may leave garbage in the current memory context. A value that is too large for its
// writer is found out before it is converted, and if its stored size tells, before it is fetched.
#pragma once

#include <optional>
#include <string_view>

#include "core/layer/attribute_writer.h"
#include "core/layer/exact_sum.h"
#include "pg/support/server.h"

namespace maptile::pg {

// tile_render's forms do not depend on the session. tile_mvt has those of ST_AsMVT.
enum class Forms : uint8_t { kOwn, kPostgis };

struct AttributeType {
  enum class Kind : uint8_t {
    kBoolean,
    kInt16,
    kInt32,
    kInt64,
    kFloat,
    kDouble,
    kNumeric,
    kText,
    kDateTime,
    kArray,
    kComposite,
    kOutput,
    kJsonb,
    kJson,
    kHstore
  };

  // It may raise a server error.
  static AttributeType of(Oid type, Forms forms);

  bool is_integer() const { return kind >= Kind::kInt16 && kind <= Kind::kInt64; }
  bool is_float() const { return kind == Kind::kFloat || kind == Kind::kDouble; }
  bool is_number() const { return kind >= Kind::kInt16 && kind <= Kind::kNumeric; }

  // Whether a value brings keys of its own.
  bool is_open() const { return kind >= Kind::kJsonb; }

  // Not for an open type.
  Value store_value(Datum value, AttributeWriter& out) const;

  // For an open type: gives the feature an attribute for each key that it has not
  // claimed yet. JSON that is no object goes under the column's name.
  void store_members(Datum value, std::string_view column_name, AttributeWriter& out) const;

  // Nothing unless it is a whole number that is not negative.
  std::optional<uint64_t> to_id(Datum value) const;

  // For a number.
  ExactSum to_term(Datum value) const;

  Kind kind;
  Forms forms;
  bool has_settings;  // its text depends on lc_monetary or search_path
  bool has_geometry;  // it is an array or a composite that may hold one
  bool is_varlena;
  Oid type;  // not a domain
  Oid output;
};

}  // namespace maptile::pg
