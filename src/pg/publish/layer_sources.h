// All that a layer reads, through views, partitions and inheritance, as the catalogs have it now
// and as the current user may see it. Safe to call with C++ objects alive.
#pragma once

#include "pg/publish/fingerprint.h"
#include "pg/publish/statements.h"
#include "pg/publish/tileset.h"
#include "pg/support/refusal.h"

namespace maptile::pg {

struct LayerSources {
  struct Table {
    Oid oid;
    bool has_rows;          // it is not partitioned
    bool inherits_trigger;  // it is a partition of another in the list
  };

  std::vector<Oid> relations;  // tables and views, which are now locked; none if the source is gone
  std::vector<Oid> row_types;  // the relations behind composite columns
  std::vector<Table> tables;

  // Whether a row of those tables matters only where its own geometry is.
  bool is_local = false;

  Fingerprint fingerprint;

  std::optional<Refusal> uncacheable;
  std::optional<Refusal> unwatchable;  // why triggers would not see every change
  bool is_in_flux = false;             // its children depend on the snapshot or the session
};

// It raises no error for a source that is missing, forbidden or unfit.
LayerSources survey_layer(const TilesetLayer& layer);

// Adds the file that holds a relation's rows, which TRUNCATE and every rewrite replace.
void add_storage(Fingerprint& fingerprint, Oid relation);

bool is_spatial_type(Oid type);

Refusal cannot_watch(Oid relation, const std::string& reason, const std::string& remedy = {},
                     int sqlstate = ERRCODE_FEATURE_NOT_SUPPORTED);

}  // namespace maptile::pg
