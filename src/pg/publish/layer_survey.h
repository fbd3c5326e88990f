// All that a layer reads and runs, through views, partitions, functions and types, as the catalogs
// have it now. Safe to call with C++ objects alive.
#pragma once

#include "pg/publish/code_rights.h"
#include "pg/publish/fingerprint.h"
#include "pg/publish/tileset.h"
#include "pg/render/layer_query.h"
#include "pg/support/refusal.h"

namespace maptile::pg {

// The hint for a source whose rows differ by who reads them.
constexpr const char* kForEachCaller =
    "Publish it without \"cache\", so that each caller sees their own rows.";

struct LayerSurvey {
  struct Table {
    Oid oid;
    Oid file;               // its relfilenode
    bool is_child;          // it is read as a part of another, and so is not locked
    bool inherits_trigger;  // it is a partition of another in the list
    bool has_rows;          // it is not partitioned
  };

  LayerSource source{InvalidOid};  // none if it is gone, or is in a schema that is closed

  // The tables and views that it names, which are now locked. Partitions are left to the query,
  // which locks only those that it does not prune.
  std::vector<Oid> relations;
  std::vector<Table> tables;
  std::vector<Oid> types;
  std::vector<Oid> other_relations;  // composite types, and temporary children

  CodeRights rights;
  bool reads_clock = false;
  bool has_views = false;
  bool has_foreign_tables = false;

  // Whether a row of the tables matters only where its own geometry is.
  bool is_local = true;

  Fingerprint fingerprint;  // of all but the tables' files
  Fingerprint storage;      // of those

  std::optional<Refusal> misplaced_trust;  // why reading it for others would lend too much
  std::optional<Refusal> personal;         // why the owner's rows are not for every caller
  std::optional<Refusal> uncacheable;      // why one reader's tile may not do for the next
  std::optional<Refusal> unwatchable;      // why triggers would not see every change
  bool is_in_flux = false;                 // its children depend on the snapshot or the session
};

// For a tileset of the current user's. It raises no error for a source that is missing, forbidden
// or unfit, and runs none of the source's code.
LayerSurvey survey_layer(const TilesetLayer& layer);

// The same, for a source that has been found and locked.
LayerSurvey survey_layer(const TilesetLayer& layer, Oid source);

// Adds the file that holds a relation's rows, which TRUNCATE and every rewrite replace.
void add_storage(Fingerprint& fingerprint, HeapTuple relation);

}  // namespace maptile::pg
