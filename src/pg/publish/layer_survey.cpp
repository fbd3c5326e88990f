#include "pg/publish/layer_survey.h"

#include <array>
#include <map>
#include <set>

#include "pg/publish/rights.h"
#include "pg/publish/statements.h"
#include "pg/support/catalog.h"
#include "pg/support/catalog_rows.h"

extern "C" {
#include "catalog/catalog.h"
#include "catalog/pg_cast.h"
#include "catalog/pg_constraint.h"
#include "catalog/pg_depend.h"
#include "catalog/pg_enum.h"
#include "catalog/pg_operator.h"
#include "catalog/pg_rewrite.h"
#include "rewrite/rewriteHandler.h"
#include "rewrite/rewriteSupport.h"
#include "utils/acl.h"
}

namespace maptile::pg {
namespace {

// Their text is a name from some catalog.
constexpr std::array<Oid, 12> kNamingTypes{
    REGPROCOID,      REGPROCEDUREOID, REGOPEROID,   REGOPERATOROID,   REGCLASSOID,     REGTYPEOID,
    REGCOLLATIONOID, REGROLEOID,      REGCONFIGOID, REGDICTIONARYOID, REGNAMESPACEOID, ACLITEMOID};

constexpr const char* kForEachCaller =
    "Publish it without \"cache\", so that each caller sees their own rows.";

constexpr const char* kForSteadyCode =
    "A cached view may call immutable functions in C or SQL, the server's functions of time, and "
    "functions with a RETURN or BEGIN ATOMIC body that keep to the same. Or publish it without "
    "\"cache\".";

// Only relations are locked. Whatever else is found to be gone was dropped just now, and news of
// that will have the survey made again.
class Surveyor {
 public:
  explicit Surveyor(const RenderOptions& options) : options_(options) {}

  LayerSurvey run(Oid source) {
    // A foreign table is read by its grantee's user mapping, so the lesser role is the safer.
    const Oid owner = form_of<FormData_pg_class>(relation_row(source)).relowner;
    const bool is_lesser =
        guarded([owner] { return has_privs_of_role(GetUserId(), owner) && !superuser_arg(owner); });
    found_.source = {source, is_lesser ? owner : GetUserId()};
    add_owner(GetUserId());
    add_relation(source, true, found_.source.grantee, std::nullopt);
    add_rights();
    return std::move(found_);
  }

 private:
  using Columns = std::vector<AttrNumber>;

  static HeapTuple relation_row(Oid oid) { return catalog_row(RELOID, ObjectIdGetDatum(oid)); }

  bool is_new(Oid catalog, Oid oid) {
    guarded(check_stack_depth);
    return objects_.emplace(catalog, oid).second;
  }

  void add_owner(Oid role) {
    std::vector<Oid>& owners = found_.owners;
    if (std::count(owners.begin(), owners.end(), role) == 0) owners.push_back(role);
  }

  static Refusal cannot_cache(Oid relation, const std::string& reason, const char* hint = "") {
    return {ERRCODE_FEATURE_NOT_SUPPORTED, "cannot cache " + sql_relation(relation) + ": " + reason,
            hint};
  }

  // `grantee` must have the right to select from it; none means the role that runs the code.
  // `drawn` are the columns that the layer's geometry may come from; for the source itself,
  // unknown.
  void add_relation(Oid oid, bool with_children, Oid grantee, const std::optional<Columns>& drawn) {
    guarded(check_stack_depth);
    if (!visited_.emplace(oid, with_children, grantee).second || !lock(oid)) return;
    HeapTuple row = relation_row(oid);
    const auto& relation = form_of<FormData_pg_class>(row);
    if (relation.relrowsecurity)
      found_.personal = cannot_cache(oid, "it has row-level security", kForEachCaller);
    const Columns spatial = add_columns(oid, relation.relnatts, !drawn);
    if (relation.relkind == RELKIND_VIEW) {
      add_view(row, drawn.value_or(spatial));
    } else {
      add_table(row, with_children, grantee, nullptr);
    }
  }

  bool lock(Oid oid) {
    Relation relation = guarded([oid] { return try_relation_open(oid, AccessShareLock); });
    if (relation == nullptr) return false;
    guarded([relation] { relation_close(relation, NoLock); });
    found_.relations.push_back(oid);
    return true;
  }

  // By value, so that a grant to someone else keeps the cache.
  void add_rights() {
    const Oid runner = common_role(found_.owners);
    found_.fingerprint.add(runner);
    for (const auto& visit : visited_) {
      const Oid oid = std::get<0>(visit);
      HeapTuple row = relation_row(oid);
      if (row == nullptr) continue;
      for (const Oid role : {std::get<2>(visit), runner}) {
        if (!OidIsValid(role)) continue;
        const AclResult whole = guarded([=] { return pg_class_aclcheck(oid, role, ACL_SELECT); });
        found_.fingerprint.add(whole);
        for (AttrNumber column = form_of<FormData_pg_class>(row).relnatts;
             whole != ACLCHECK_OK && column > 0; column--) {
          found_.fingerprint.add(guarded([=] {
            bool is_dropped = false;
            return pg_attribute_aclcheck_ext(oid, column, role, ACL_SELECT, &is_dropped);
          }));
        }
      }
    }
  }

  // Returns those that the options would allow to be drawn.
  Columns add_columns(Oid oid, AttrNumber count, bool is_source) {
    Columns spatial;
    for (AttrNumber number = 1; number <= count; number++) {
      HeapTuple row = catalog_row(ATTNUM, ObjectIdGetDatum(oid), Int16GetDatum(number));
      const auto& column = form_of<FormData_pg_attribute>(row);
      found_.fingerprint.add_version(row);
      if (column.attisdropped) continue;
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

  // Adds what its values and their text depend on. False if that cannot be followed. A type's own
  // code runs only where a value of it `is_made`, and not where one is read from a table.
  bool add_type(Oid oid, bool is_made = false) {
    guarded(check_stack_depth);
    const auto [known, is_first] = types_.try_emplace({oid, is_made}, true);
    HeapTuple row = is_first ? catalog_row(TYPEOID, ObjectIdGetDatum(oid)) : nullptr;
    if (row == nullptr) return known->second;
    const auto& type = form_of<FormData_pg_type>(row);
    if (oid >= FirstNormalObjectId && (is_made || type.typtype != TYPTYPE_DOMAIN)) {
      found_.types.push_back(oid);
      add_owner(type.typowner);
      add_casts(oid);
    }
    return known->second = add_members(type, is_made);
  }

  bool add_members(const FormData_pg_type& type, bool is_made) {
    switch (type.typtype) {
      case TYPTYPE_DOMAIN:
        if (is_made) add_checks(type.oid);
        return add_type(type.typbasetype, is_made);
      case TYPTYPE_RANGE:
        if (is_made) add_dependencies(TypeRelationId, type.oid);
        return add_type(guarded([&] { return get_range_subtype(type.oid); }), is_made);
      case TYPTYPE_MULTIRANGE:
        return add_type(guarded([&] { return get_multirange_range(type.oid); }), is_made);
      case TYPTYPE_COMPOSITE:
        return add_row_type(type.typrelid, is_made);
      case TYPTYPE_ENUM:
        for (HeapTuple label : catalog_rows(EnumRelationId, EnumTypIdLabelIndexId,
                                            {{Anum_pg_enum_enumtypid, type.oid}})) {
          found_.fingerprint.add_version(label);
        }
        return true;
      default:
        if (OidIsValid(type.typelem)) return add_type(type.typelem, is_made);
        return std::count(kNamingTypes.begin(), kNamingTypes.end(), type.oid) == 0;
    }
  }

  bool add_row_type(Oid relation, bool is_made) {
    found_.other_relations.push_back(relation);
    bool is_followed = true;
    for (HeapTuple row : catalog_rows(AttributeRelationId, AttributeRelidNumIndexId,
                                      {{Anum_pg_attribute_attrelid, relation}})) {
      const auto& field = form_of<FormData_pg_attribute>(row);
      found_.fingerprint.add_version(row);
      if (field.attnum > 0 && !field.attisdropped) is_followed &= add_type(field.atttypid, is_made);
    }
    return is_followed;
  }

  // The server calls these for a value that is nested in JSON.
  void add_casts(Oid type) {
    for (const Oid json : {JSONOID, JSONBOID}) {
      HeapTuple row = catalog_row(CASTSOURCETARGET, ObjectIdGetDatum(type), ObjectIdGetDatum(json));
      if (row == nullptr) continue;
      found_.fingerprint.add_version(row);
      add_callee(form_of<FormData_pg_cast>(row).castfunc);
    }
  }

  void add_checks(Oid domain) {
    for (HeapTuple row : catalog_rows(ConstraintRelationId, ConstraintTypidIndexId,
                                      {{Anum_pg_constraint_contypid, domain}})) {
      add_dependencies(ConstraintRelationId, form_of<FormData_pg_constraint>(row).oid);
    }
  }

  void add_view(HeapTuple row, const Columns& drawn) {
    const auto& view = form_of<FormData_pg_class>(row);
    found_.has_views = true;
    add_owner(view.relowner);
    Query* query = nullptr;
    const QueryContents contents = guarded([&] {
      Relation relation = relation_open(view.oid, NoLock);
      query = static_cast<Query*>(copyObjectImpl(get_view_query(relation)));
      if (const bytea* const options = relation->rd_options)
        found_.fingerprint.add({reinterpret_cast<const char*>(options), VARSIZE(options)});
      relation_close(relation, NoLock);
      return read_contents(reinterpret_cast<Node*>(query), view.oid);
    });
    HeapTuple rule =
        catalog_row(RULERELNAME, ObjectIdGetDatum(view.oid), CStringGetDatum(ViewSelectRuleName));
    found_.fingerprint.add(view.oid);
    found_.fingerprint.add_version(rule);

    Columns underlying;
    for (const AttrNumber column : drawn) {
      underlying.push_back(underlying_column(query, contents, column));
      if (underlying.back() <= 0) found_.is_local = false;
    }
    const Oid outer = std::exchange(view_, view.oid);
    add_contents(contents, view.relowner, underlying);
    add_dependencies(RewriteRelationId, form_of<FormData_pg_rewrite>(rule).oid);
    view_ = outer;
  }

  void add_contents(const QueryContents& contents, Oid grantee, const Columns& drawn) {
    note_dependence(contents);
    for (int i = 0; i < list_length(contents.relations); i++) {
      const auto* const entry = static_cast<RangeTblEntry*>(list_nth(contents.relations, i));
      add_relation(entry->relid, entry->inh, grantee, drawn);
    }
    for (int i = 0; i < list_length(contents.functions); i++)
      add_function(list_nth_oid(contents.functions, i));
  }

  void note_dependence(const QueryContents& contents) {
    if (contents.dependence == Dependence::kNone) return;
    const std::string reason = std::string("it uses ") + contents.cause;
    if (contents.dependence == Dependence::kUser) {
      found_.personal = cannot_cache(blamed(), reason, kForEachCaller);
    } else if (contents.dependence == Dependence::kSession) {
      found_.uncacheable = found_.unwatchable = cannot_cache(blamed(), reason, kForSteadyCode);
    } else if (!found_.uncacheable) {
      found_.unwatchable = cannot_watch(blamed(), reason);
    }
  }

  Oid blamed() const { return OidIsValid(view_) ? view_ : found_.source.relation; }

  // The functions, operators and types that the catalogs know an object to use.
  void add_dependencies(Oid catalog, Oid oid) {
    for (HeapTuple row :
         catalog_rows(DependRelationId, DependDependerIndexId,
                      {{Anum_pg_depend_classid, catalog}, {Anum_pg_depend_objid, oid}})) {
      const auto& link = form_of<FormData_pg_depend>(row);
      if (link.refclassid == ProcedureRelationId) add_function(link.refobjid);
      if (link.refclassid == OperatorRelationId) add_operator(link.refobjid);
      if (link.refclassid == TypeRelationId) add_type(link.refobjid, true);
    }
  }

  // The planner may call its commutator or its negator instead.
  void add_operator(Oid oid) {
    if (oid < FirstNormalObjectId || !is_new(OperatorRelationId, oid)) return;
    HeapTuple row = catalog_row(OPEROID, ObjectIdGetDatum(oid));
    if (row == nullptr) return;
    const auto& op = form_of<FormData_pg_operator>(row);
    add_owner(op.oprowner);
    add_callee(op.oprcode);
    add_operator(op.oprcom);
    add_operator(op.oprnegate);
  }

  // A function that may be the server's own, or none.
  void add_callee(Oid function) {
    QueryContents contents;
    if (OidIsValid(function)) guarded([&] { add_call(contents, function); });
    add_contents(contents, InvalidOid, {});
  }

  void add_function(Oid oid) {
    if (oid < FirstNormalObjectId || !is_new(ProcedureRelationId, oid)) return;
    HeapTuple row = catalog_row(PROCOID, ObjectIdGetDatum(oid));
    if (row == nullptr) return;
    const auto& function = form_of<FormData_pg_proc>(row);
    found_.fingerprint.add_version(row);
    add_owner(function.proowner);

    const FunctionBody body = guarded([row] { return read_function_body(row); });
    found_.sway = std::max(found_.sway, body.sway);
    if (body.is_kept_parsed && !found_.uncacheable) {
      found_.uncacheable =
          cannot_cache(blamed(),
                       std::string("it uses ") + NameStr(function.proname) +
                           "(), which a reader's session may have compiled its own way",
                       kForSteadyCode);
    }
    if (body.contents.relations != NIL) found_.is_local = false;
    add_contents(body.contents, InvalidOid, {});
    for (int i = 0; i < list_length(body.types); i++) add_type(list_nth_oid(body.types, i), true);
    if (!body.is_extensions) add_dependencies(ProcedureRelationId, oid);
  }

  void add_table(HeapTuple row, bool with_children, Oid grantee, const FormData_pg_class* parent) {
    guarded(check_stack_depth);
    const auto& table = form_of<FormData_pg_class>(row);
    add_owner(table.relowner);
    add_storage(found_.fingerprint, row);
    check_kind(table, grantee);
    found_.tables.push_back({table.oid, table.relfilenode, parent != nullptr,
                             parent != nullptr && parent->relkind == RELKIND_PARTITIONED_TABLE,
                             table.relkind != RELKIND_PARTITIONED_TABLE});
    if (!with_children || !table.relhassubclass) return;

    for (const Oid oid : children_of(table.oid, nullptr, &found_.is_in_flux)) {
      HeapTuple child = relation_row(oid);
      if (child == nullptr) continue;
      // Queries read a temporary child only in its own session, which must keep that to itself.
      const auto& form = form_of<FormData_pg_class>(child);
      if (form.relpersistence != RELPERSISTENCE_TEMP) {
        add_table(child, true, grantee, &table);
      } else if (isTempNamespace(form.relnamespace)) {
        add_owner(form.relowner);
        found_.other_relations.push_back(oid);
        found_.is_in_flux = true;
      }
    }
  }

  void check_kind(const FormData_pg_class& table, Oid grantee) {
    if (table.relkind == RELKIND_MATVIEW) {
      found_.unwatchable = cannot_watch(table.oid, "it is a materialized view");
    } else if (table.relkind == RELKIND_FOREIGN_TABLE) {
      found_.unwatchable = cannot_watch(table.oid, "it is a foreign table");
      if (OidIsValid(grantee) && !can_become(table.relowner, grantee)) {
        found_.misplaced_trust = {
            ERRCODE_INSUFFICIENT_PRIVILEGE,
            "cannot lend " + sql_relation(table.oid) +
                ": its owner could point it at any table that another role's user mapping opens",
            "Have its owner publish it, or publish it without \"cache\"."};
      }
    } else if ((table.relkind != RELKIND_RELATION && table.relkind != RELKIND_PARTITIONED_TABLE) ||
               IsCatalogRelationOid(table.oid)) {
      found_.unwatchable = cannot_watch(table.oid, "it is not an ordinary table");
    } else if (table.relpersistence == RELPERSISTENCE_TEMP) {
      found_.personal = cannot_cache(table.oid, "it is temporary");
    } else if (table.relpersistence == RELPERSISTENCE_UNLOGGED) {
      found_.unwatchable = cannot_watch(table.oid, "it is unlogged, so a crash empties it unseen",
                                        "Use ALTER TABLE ... SET LOGGED");
    }
  }

  const RenderOptions& options_;
  LayerSurvey found_;
  std::set<std::tuple<Oid, bool, Oid>> visited_;  // the arguments of add_relation()
  std::set<std::pair<Oid, Oid>> objects_;         // by catalog and OID
  std::map<std::pair<Oid, bool>, bool> types_;    // what add_type() returned
  Oid view_ = InvalidOid;                         // the innermost that is being read
};

}  // namespace

bool LayerSurvey::is_swayed() const {
  Oid temporary = InvalidOid;
  Oid temporary_toast = InvalidOid;
  GetTempNamespaceState(&temporary, &temporary_toast);
  return sway == Sway::kAlways || (sway == Sway::kByTemporaryObjects && OidIsValid(temporary));
}

Oid LayerSurvey::role() const {
  std::vector<Oid> parties = owners;
  if (is_swayed()) parties.push_back(GetOuterUserId());
  return common_role(parties);
}

LayerSurvey survey_layer(const TilesetLayer& layer) {
  const Oid schema = guarded([&] { return get_namespace_oid(layer.schema.c_str(), true); });
  const Oid source =
      OidIsValid(schema) && may_use_schema(schema) ? layer.find_source() : InvalidOid;
  return OidIsValid(source) ? Surveyor(layer.options).run(source) : LayerSurvey();
}

// By value, so that a GRANT keeps the cache.
void add_storage(Fingerprint& fingerprint, HeapTuple relation) {
  fingerprint.add(form_of<FormData_pg_class>(relation).oid);
  fingerprint.add(form_of<FormData_pg_class>(relation).relfilenode);
  fingerprint.add_author(HeapTupleHeaderGetXmin(relation->t_data));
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
