#include "pg/publish/layer_sources.h"

#include <array>
#include <set>

#include "pg/publish/rights.h"
#include "pg/publish/view_query.h"
#include "pg/support/catalog.h"
#include "pg/support/catalog_rows.h"

extern "C" {
#include "catalog/catalog.h"
#include "catalog/pg_depend.h"
#include "catalog/pg_enum.h"
#include "catalog/pg_operator.h"
#include "rewrite/rewriteSupport.h"
}

namespace maptile::pg {
namespace {

// Their text is a name from some catalog.
constexpr std::array<Oid, 12> kNamingTypes{
    REGPROCOID,      REGPROCEDUREOID, REGOPEROID,   REGOPERATOROID,   REGCLASSOID,     REGTYPEOID,
    REGCOLLATIONOID, REGROLEOID,      REGCONFIGOID, REGDICTIONARYOID, REGNAMESPACEOID, ACLITEMOID};

class Surveyor {
 public:
  explicit Surveyor(const RenderOptions& options) : options_(options) {}

  LayerSources run(Oid source) {
    found_.is_local = true;
    add_relation(source, true, GetUserId(), std::nullopt);
    return std::move(found_);
  }

 private:
  using Columns = std::vector<AttrNumber>;

  // `drawn` are the columns that the layer's geometry may come from; for the source itself,
  // unknown.
  void add_relation(Oid oid, bool with_children, Oid user, const std::optional<Columns>& drawn) {
    guarded(check_stack_depth);
    if (!visited_.emplace(oid, with_children, user).second || !lock(oid)) return;
    HeapTuple row = catalog_row(RELOID, ObjectIdGetDatum(oid));
    const auto& relation = form_of<FormData_pg_class>(row);
    if (relation.relrowsecurity) {
      found_.uncacheable = {
          ERRCODE_FEATURE_NOT_SUPPORTED,
          "cannot cache " + sql_relation(oid) + ": it has row-level security",
          "Publish it without \"cache\", so that each caller sees their own rows."};
    }
    for (const Oid role : {user, GetUserId()}) {
      found_.fingerprint.add(guarded([=] { return pg_class_aclcheck(oid, role, ACL_SELECT); }));
    }
    const Columns spatial = add_columns(oid, relation.relnatts, user, !drawn);
    if (relation.relkind == RELKIND_VIEW) {
      found_.fingerprint.add_version(row);
      add_view(oid, relation.relowner, drawn.value_or(spatial));
    } else {
      add_table(oid, with_children, false);
    }
  }

  bool lock(Oid oid) {
    Relation relation = guarded([oid] { return try_relation_open(oid, AccessShareLock); });
    if (relation == nullptr) return false;
    guarded([relation] { relation_close(relation, NoLock); });
    found_.relations.push_back(oid);
    return true;
  }

  // Returns those that the options would allow to be drawn.
  Columns add_columns(Oid oid, AttrNumber count, Oid user, bool is_source) {
    Columns spatial;
    for (AttrNumber number = 1; number <= count; number++) {
      HeapTuple row = catalog_row(ATTNUM, ObjectIdGetDatum(oid), Int16GetDatum(number));
      const auto& column = form_of<FormData_pg_attribute>(row);
      found_.fingerprint.add_version(row);
      if (column.attisdropped) continue;
      for (const Oid role : {user, GetUserId()}) {
        found_.fingerprint.add(
            guarded([=] { return pg_attribute_aclcheck(oid, number, role, ACL_SELECT); }));
      }
      const std::string name = NameStr(column.attname);
      if (is_spatial_type(column.atttypid) && options_.geom_column.value_or(name) == name) {
        spatial.push_back(number);
      }
      const auto& listed = options_.columns;
      if (!add_type(column.atttypid) && is_source &&
          (!listed || std::count(listed->begin(), listed->end(), name) > 0)) {
        found_.unwatchable =
            cannot_watch(oid, "column " + sql_identifier(name) + " names objects of the database",
                         "Leave it out of \"columns\"");
      }
    }
    return spatial;
  }

  // Adds what the text of its values depends on. False if that cannot be followed.
  bool add_type(Oid oid) {
    guarded(check_stack_depth);
    const auto& type = form_of<FormData_pg_type>(catalog_row(TYPEOID, ObjectIdGetDatum(oid)));
    switch (type.typtype) {
      case TYPTYPE_DOMAIN:
        return add_type(type.typbasetype);
      case TYPTYPE_RANGE:
        return add_type(guarded([oid] { return get_range_subtype(oid); }));
      case TYPTYPE_MULTIRANGE:
        return add_type(guarded([oid] { return get_multirange_range(oid); }));
      case TYPTYPE_COMPOSITE:
        return add_row_type(type.typrelid);
      case TYPTYPE_ENUM:
        for (HeapTuple label :
             catalog_rows(EnumRelationId, EnumTypIdLabelIndexId, {{Anum_pg_enum_enumtypid, oid}})) {
          found_.fingerprint.add_version(label);
        }
        return true;
      default:
        if (OidIsValid(type.typelem)) return add_type(type.typelem);
        return std::count(kNamingTypes.begin(), kNamingTypes.end(), oid) == 0;
    }
  }

  bool add_row_type(Oid relation) {
    found_.row_types.push_back(relation);
    bool is_followed = true;
    for (HeapTuple row : catalog_rows(AttributeRelationId, AttributeRelidNumIndexId,
                                      {{Anum_pg_attribute_attrelid, relation}})) {
      const auto& field = form_of<FormData_pg_attribute>(row);
      found_.fingerprint.add_version(row);
      if (field.attnum > 0 && !field.attisdropped) is_followed &= add_type(field.atttypid);
    }
    return is_followed;
  }

  void add_view(Oid oid, Oid owner, const Columns& drawn) {
    const ViewQuery view = guarded([oid] {
      Relation relation = relation_open(oid, NoLock);
      const ViewQuery query = read_view(relation);
      relation_close(relation, NoLock);
      return query;
    });
    add_row(catalog_row(RULERELNAME, ObjectIdGetDatum(oid), CStringGetDatum(ViewSelectRuleName)));
    for (int i = 0; i < list_length(view.functions); i++) {
      add_routine(ProcedureRelationId, list_nth_oid(view.functions, i));
    }
    if (view.unsteady != nullptr) {
      found_.unwatchable = cannot_watch(oid, std::string("it uses ") + view.unsteady);
    }

    Columns underlying;
    for (const AttrNumber column : drawn) {
      underlying.push_back(underlying_column(view, column));
      if (underlying.back() <= 0) found_.is_local = false;
    }
    for (int i = 0; i < list_length(view.relations); i++) {
      const auto* const entry = static_cast<RangeTblEntry*>(list_nth(view.relations, i));
      add_relation(entry->relid, entry->inh, owner, underlying);
    }
  }

  // A function or an operator, and all that the catalogs know it to call.
  void add_routine(Oid catalog, Oid oid) {
    guarded(check_stack_depth);
    if (!routines_.emplace(catalog, oid).second) return;
    if (catalog == ProcedureRelationId) add_row(catalog_row(PROCOID, ObjectIdGetDatum(oid)));
    for (HeapTuple row :
         catalog_rows(DependRelationId, DependDependerIndexId,
                      {{Anum_pg_depend_classid, catalog}, {Anum_pg_depend_objid, oid}})) {
      const auto& link = form_of<FormData_pg_depend>(row);
      if (link.refclassid == ProcedureRelationId || link.refclassid == OperatorRelationId) {
        add_routine(link.refclassid, link.refobjid);
      }
    }
  }

  void add_row(HeapTuple row) {
    if (row != nullptr) found_.fingerprint.add_version(row);
  }

  void add_table(Oid oid, bool with_children, bool inherits_trigger) {
    guarded(check_stack_depth);
    const auto& table = form_of<FormData_pg_class>(catalog_row(RELOID, ObjectIdGetDatum(oid)));
    const bool is_partitioned = table.relkind == RELKIND_PARTITIONED_TABLE;
    add_storage(found_.fingerprint, oid);
    check_watchable(table);
    found_.tables.push_back({oid, !is_partitioned, inherits_trigger});
    if (!with_children || !table.relhassubclass) return;

    std::set<Oid> children;
    for (HeapTuple row : catalog_rows(InheritsRelationId, InheritsParentIndexId,
                                      {{Anum_pg_inherits_inhparent, oid}})) {
      const auto& link = form_of<FormData_pg_inherits>(row);
      found_.is_in_flux |= link.inhdetachpending;
      children.insert(link.inhrelid);
    }
    for (const Oid child : children) {
      // Queries read a temporary child only in its own session, which must keep that to itself.
      const Oid schema = guarded([child] { return get_rel_namespace(child); });
      if (guarded([schema] { return isOtherTempNamespace(schema); }) || !lock(child)) continue;
      if (isTempNamespace(schema)) {
        found_.is_in_flux = true;
      } else {
        add_table(child, true, is_partitioned);
      }
    }
  }

  void check_watchable(const FormData_pg_class& table) {
    if (table.relkind == RELKIND_MATVIEW) {
      found_.unwatchable = cannot_watch(table.oid, "it is a materialized view");
    } else if (table.relkind == RELKIND_FOREIGN_TABLE) {
      found_.unwatchable = cannot_watch(table.oid, "it is a foreign table");
    } else if ((table.relkind != RELKIND_RELATION && table.relkind != RELKIND_PARTITIONED_TABLE) ||
               IsCatalogRelationOid(table.oid)) {
      found_.unwatchable = cannot_watch(table.oid, "it is not an ordinary table");
    } else if (table.relpersistence == RELPERSISTENCE_TEMP) {
      found_.uncacheable = {ERRCODE_FEATURE_NOT_SUPPORTED,
                            "cannot cache " + sql_relation(table.oid) + ": it is temporary"};
    } else if (table.relpersistence == RELPERSISTENCE_UNLOGGED) {
      found_.unwatchable = cannot_watch(table.oid, "it is unlogged, so a crash empties it unseen",
                                        "Use ALTER TABLE ... SET LOGGED");
    }
  }

  const RenderOptions& options_;
  LayerSources found_;
  std::set<std::tuple<Oid, bool, Oid>> visited_;
  std::set<std::pair<Oid, Oid>> routines_;
};

}  // namespace

LayerSources survey_layer(const TilesetLayer& layer) {
  const Oid source = guarded([&] {
    const Oid schema = get_namespace_oid(layer.schema.c_str(), true);
    return OidIsValid(schema) && may_use_schema(schema)
               ? get_relname_relid(layer.table.c_str(), schema)
               : InvalidOid;
  });
  return OidIsValid(source) ? Surveyor(layer.options).run(source) : LayerSources();
}

// By value, so that a GRANT to someone else keeps the cache.
void add_storage(Fingerprint& fingerprint, Oid relation) {
  HeapTuple row = catalog_row(RELOID, ObjectIdGetDatum(relation));
  fingerprint.add(relation);
  fingerprint.add(form_of<FormData_pg_class>(row).relfilenode);
  fingerprint.add_author(HeapTupleHeaderGetXmin(row->t_data));
}

bool is_spatial_type(Oid type) {
  return guarded([type] {
    const Oid base = getBaseType(type);
    return base == oid_of(Type::kGeometry) || base == oid_of(Type::kGeography);
  });
}

Refusal cannot_watch(Oid relation, const std::string& reason, const std::string& remedy,
                     int sqlstate) {
  return {sqlstate, "cannot watch " + sql_relation(relation) + " for edits: " + reason,
          (remedy.empty() ? "Publish" : remedy + ", or publish") +
              " with \"watch\": false and call tile_expire() after each change."};
}

}  // namespace maptile::pg
