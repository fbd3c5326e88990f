// The survey walks from the source to all that it uses, and visits each object once:
//
//   a relation   to its columns' types, and then to its query if it is a view, or else to its
//                partitions and children;
//   a query      to the relations that it reads, and the functions, operators, types and casts
//                that it uses;
//   a function   to the query in its body, if the server has that parsed;
//   a type       to its members, its casts to JSON and, where a value of it is made, its checks.
//
// Each step adds what it reads to the fingerprint, so that any change to a tile's meaning changes
// that. It adds the object's owner and needs to the rights, and notes what stands against a cache.
// Code that cannot change a row is left to side_code.h.
#include "pg/publish/layer_survey.h"

#include <array>
#include <map>
#include <set>
#include <utility>

#include "pg/publish/lending_guards.h"
#include "pg/publish/rights.h"
#include "pg/publish/side_code.h"
#include "pg/publish/statements.h"
#include "pg/publish/unwatchable.h"
#include "pg/publish/used_code.h"
#include "pg/support/catalog.h"
#include "pg/support/catalog_rows.h"

extern "C" {
#include "catalog/pg_cast.h"
#include "catalog/pg_constraint.h"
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

constexpr const char* kForSteadyCode =
    "A cached view may call the immutable functions of the server and of extensions, the server's "
    "functions of time, and functions with a RETURN or BEGIN ATOMIC body that keep to the same. Or "
    "publish it without \"cache\".";

constexpr const char* kForSideCode =
    "Give that function a RETURN body that calls only immutable functions.";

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
    found_.rights.add_owner(GetUserId());
    add_relation(source, true, found_.source.grantee, std::nullopt);
    add_needs_of_postgis();
    add_privileges();
    found_.types = side_code_.types();
    return std::move(found_);
  }

 private:
  using Columns = std::vector<AttrNumber>;

  static HeapTuple relation_row(Oid oid) { return catalog_row(RELOID, ObjectIdGetDatum(oid)); }

  static void check_depth_and_interrupts() {
    guarded(check_stack_depth);
    check_for_interrupts();
  }

  static Refusal cannot_cache(Oid relation, const std::string& reason, const char* hint = "") {
    return {ERRCODE_FEATURE_NOT_SUPPORTED, "cannot cache " + sql_relation(relation) + ": " + reason,
            hint};
  }

  // `grantee` must have the right to select from it; none means the role that runs the code.
  // `drawn` are the columns that the layer's geometry may come from; for the source itself,
  // unknown.
  void add_relation(Oid oid, bool with_children, Oid grantee, const std::optional<Columns>& drawn) {
    check_depth_and_interrupts();
    if (!visited_.emplace(oid, with_children, grantee, is_in_immutable_).second || !lock(oid))
      return;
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

  // An index calls PostGIS's && for us, and its functions may look up an SRID in its schema.
  void add_needs_of_postgis() {
    const Oid overlaps = guarded([] { return get_opcode(oid_of(Operator::kGeometryOverlaps)); });
    const Oid schema = guarded([] { return schema_of(Extension::kPostgis); });
    const bool may_look_up = guarded([schema] {
      const Oid table = get_relname_relid("spatial_ref_sys", schema);
      return !OidIsValid(table) || pg_class_aclcheck(table, kNoRole, ACL_SELECT) == ACLCHECK_OK;
    });
    if (!may_execute_function(overlaps, kNoRole))
      found_.rights.add_need("EXECUTE on PostGIS's functions");
    if (!may_use_schema(schema, kNoRole))
      found_.rights.add_need(std::string("USAGE on schema ") + guarded(postgis_schema));
    if (!may_look_up) found_.rights.add_need("SELECT on spatial_ref_sys");
  }

  // By value, so that a grant to someone else keeps the cache.
  void add_privileges() {
    found_.fingerprint.add(found_.rights.role());
    std::set<Oid> runners = definers_;
    if (found_.rights.need()) runners.insert(found_.rights.role());
    for (const Oid runner : runners) {
      for (const auto& call : functions_)
        found_.fingerprint.add(may_execute_function(call.first, runner));
    }
    for (const auto& [relation, with_children, grantee, is_in_immutable] : visited_) {
      if (OidIsValid(grantee)) add_right_to_select(relation, grantee);
      for (const Oid runner : runners) add_right_to_select(relation, runner);
    }
  }

  void add_right_to_select(Oid oid, Oid role) {
    HeapTuple row = relation_row(oid);
    if (row == nullptr) return;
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

  // Returns those that the options would allow to be drawn.
  Columns add_columns(Oid oid, AttrNumber count, bool is_source) {
    Columns spatial;
    for (AttrNumber number = 1; number <= count; number++) {
      HeapTuple row = catalog_row(ATTNUM, ObjectIdGetDatum(oid), Int16GetDatum(number));
      const auto& column = form_of<FormData_pg_attribute>(row);
      found_.fingerprint.add_version(row);
      if (column.attisdropped) continue;
      const std::string name = NameStr(column.attname);
      if (options_.geom_column.value_or(name) == name &&
          guarded([&] { return is_spatial_type(column.atttypid); })) {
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
  // code can change a result only where a value of it `is_made`, and not where one is read.
  bool add_type(Oid oid, bool is_made = false) {
    check_depth_and_interrupts();
    const auto [known, is_first] = types_.try_emplace({oid, is_made, is_in_immutable_}, true);
    HeapTuple row = is_first ? catalog_row(TYPEOID, ObjectIdGetDatum(oid)) : nullptr;
    if (row == nullptr) return known->second;
    const auto& type = form_of<FormData_pg_type>(row);
    if (oid >= FirstNormalObjectId) {
      side_code_.add(TypeRelationId, oid);
      // The server calls these for a value that is nested in JSON.
      for (const Oid json : {JSONOID, JSONBOID}) add_cast(oid, json);
    }
    return known->second = add_members(type, is_made);
  }

  bool add_members(const FormData_pg_type& type, bool is_made) {
    switch (type.typtype) {
      case TYPTYPE_DOMAIN:
        for (const Oid check : is_made ? checks_of(type.oid) : std::vector<Oid>()) add_check(check);
        return add_type(type.typbasetype, is_made);
      case TYPTYPE_RANGE:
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

  // A check only accepts or refuses a value, so it may ask the time, but not who is reading. A
  // session keeps it as first understood, so a name in a string may lead to a reader's code.
  void add_check(Oid check) {
    if (side_code_.add(ConstraintRelationId, check)) {
      found_.uncacheable = cannot_cache(
          blamed(), "a domain's check uses a function that may differ by session", kForSideCode);
    }
    add_dependencies(ConstraintRelationId, check);
    QueryContents contents = contents_of_check(check);
    if (contents.dependence == Dependence::kClock) contents.dependence = Dependence::kNone;
    add_contents(contents, InvalidOid, {});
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

  void add_cast(Oid from, Oid to) {
    HeapTuple row = catalog_row(CASTSOURCETARGET, ObjectIdGetDatum(from), ObjectIdGetDatum(to));
    if (row == nullptr) return;
    found_.fingerprint.add_version(row);
    add_callee(form_of<FormData_pg_cast>(row).castfunc);
  }

  void add_view(HeapTuple row, const Columns& drawn) {
    const auto& view = form_of<FormData_pg_class>(row);
    found_.has_views = true;
    found_.rights.add_owner(view.relowner);
    Query* query = nullptr;
    bool is_invokers = false;
    const QueryContents contents = guarded([&] {
      Relation relation = relation_open(view.oid, NoLock);
      query = static_cast<Query*>(copyObjectImpl(get_view_query(relation)));
      if (const bytea* const options = relation->rd_options)
        found_.fingerprint.add({reinterpret_cast<const char*>(options), VARSIZE(options)});
#if PG_VERSION_NUM >= 150000
      is_invokers = RelationHasSecurityInvoker(relation);
#endif
      relation_close(relation, NoLock);
      return read_contents(reinterpret_cast<Node*>(query), view.oid);
    });
    if (is_invokers)
      found_.rights.add_need("SELECT on the tables behind " + sql_relation(view.oid));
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
    if (contents.dependence != Dependence::kNone)
      note_dependence(contents.dependence, contents.cause);
    for (int i = 0; i < list_length(contents.relations); i++) {
      const auto* const entry = static_cast<RangeTblEntry*>(list_nth(contents.relations, i));
      add_relation(entry->relid, entry->inh, grantee, drawn);
    }
    for (int i = 0; i < list_length(contents.functions); i++)
      add_function(list_nth_oid(contents.functions, i));
    for (int i = 0; i < list_length(contents.text_casts); i++)
      add_cast(list_nth_oid(contents.text_casts, i), TEXTOID);
  }

  // Publishing refuses to watch only what the view itself admits to. A function that calls itself
  // immutable and is not just costs the cache.
  void note_dependence(Dependence dependence, const std::string& cause) {
    const std::string reason = "it uses " + cause;
    if (dependence >= Dependence::kUnknown) found_.rights.add_unseen(cause);
    if (dependence == Dependence::kUser) {
      found_.personal = cannot_cache(blamed(), reason, kForEachCaller);
    } else if (dependence >= Dependence::kSession || is_in_immutable_) {
      found_.uncacheable = cannot_cache(blamed(), reason, kForSteadyCode);
      if (!is_in_immutable_) found_.unwatchable = found_.uncacheable;
    } else {
      found_.reads_clock = true;
      if (!found_.uncacheable) found_.unwatchable = cannot_watch(blamed(), reason);
    }
  }

  Oid blamed() const { return OidIsValid(view_) ? view_ : found_.source.relation; }

  void add_dependencies(Oid catalog, Oid oid) {
    for (const auto& [used_catalog, used] : code_used_by(catalog, oid)) {
      if (used_catalog == ProcedureRelationId) add_function(used);
      if (used_catalog == OperatorRelationId) add_operator(used);
      if (used_catalog == TypeRelationId) add_type(used, true);
    }
  }

  // The planner may call its commutator or its negator instead.
  void add_operator(Oid oid) {
    check_depth_and_interrupts();
    if (oid < FirstNormalObjectId || !operators_.insert(oid).second) return;
    HeapTuple row = catalog_row(OPEROID, ObjectIdGetDatum(oid));
    if (row == nullptr) return;
    const auto& op = form_of<FormData_pg_operator>(row);
    found_.rights.add_owner(op.oprowner);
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
    using Kind = FunctionBody::Kind;
    check_depth_and_interrupts();
    if (!functions_.emplace(oid, is_in_immutable_).second) return;
    HeapTuple row = catalog_row(PROCOID, ObjectIdGetDatum(oid));
    if (row == nullptr) return;
    if (oid < FirstNormalObjectId) return found_.rights.add_need_to_execute(row);
    const auto& function = form_of<FormData_pg_proc>(row);
    found_.fingerprint.add_version(row);
    if (function.prosecdef) definers_.insert(function.proowner);

    const FunctionBody body = found_.rights.add_function(row);
    const std::string name = function_label(row);
    const bool is_immutable = function.provolatile == PROVOLATILE_IMMUTABLE;
    const bool hides_steps = body.kind == Kind::kDeclared && function.prokind == PROKIND_AGGREGATE;
    if (body.kind == Kind::kString)
      found_.rights.add_unseen(name + ", whose body is a string",
                               "Give that function a RETURN body");
    if (body.kind == Kind::kString || (hides_steps && side_code_.add(ProcedureRelationId, oid))) {
      found_.uncacheable =
          cannot_cache(blamed(), "it uses " + name + ", whose body is a string", kForSteadyCode);
    }
    if (body.kind == Kind::kDeclared && !is_immutable)
      found_.rights.add_unseen(name + ", which is not immutable");
    // An immutable function may vouch for an extension's, as one often does for unaccent().
    if (body.kind == Kind::kParsed ? function.provolatile == PROVOLATILE_VOLATILE
                                   : !is_immutable && !is_in_immutable_) {
      note_dependence(body.kind == Kind::kParsed ? Dependence::kClock : Dependence::kSession,
                      name + ", which is not immutable");
    }

    const bool vouches = is_immutable && function.prokind != PROKIND_AGGREGATE;
    const bool was_in_immutable = std::exchange(is_in_immutable_, is_in_immutable_ || vouches);
    if (body.contents.relations != NIL) found_.is_local = false;
    // A plan keeps such a function's result, whatever happens to the table.
    if (body.contents.relations != NIL && is_in_immutable_) {
      found_.uncacheable = cannot_cache(
          blamed(), "it uses " + name + ", which reads a table but counts as immutable",
          "Mark that function, and those that call it, STABLE.");
    }
    add_contents(body.contents, InvalidOid, {});
    if (body.kind != Kind::kDeclared) add_dependencies(ProcedureRelationId, oid);
    is_in_immutable_ = was_in_immutable;
  }

  void add_table(HeapTuple row, bool with_children, Oid grantee, const FormData_pg_class* parent) {
    check_depth_and_interrupts();
    const auto& table = form_of<FormData_pg_class>(row);
    found_.rights.add_owner(table.relowner);
    add_side_code(table, grantee, parent == nullptr);
    add_storage(found_.storage, row);
    if (auto refusal = why_unwatchable(table)) found_.unwatchable = std::move(refusal);
    if (table.relkind == RELKIND_FOREIGN_TABLE) add_foreign_table(table.oid, grantee);
    if (table.relpersistence == RELPERSISTENCE_TEMP)
      found_.personal = cannot_cache(table.oid, "it is temporary");
    found_.tables.push_back({table.oid, table.relfilenode, parent != nullptr,
                             parent != nullptr && parent->relkind == RELKIND_PARTITIONED_TABLE,
                             table.relkind != RELKIND_PARTITIONED_TABLE});
    if (!with_children || !table.relhassubclass) return;

    for (const Oid oid : children_of(table.oid, nullptr, &found_.is_in_flux)) {
      HeapTuple child = relation_row(oid);
      if (child == nullptr || !children_.emplace(oid, grantee).second) continue;
      // Queries read a temporary child only in its own session, which must keep that to itself.
      const auto& form = form_of<FormData_pg_class>(child);
      if (form.relpersistence != RELPERSISTENCE_TEMP) {
        add_table(child, true, grantee, &table);
      } else if (isTempNamespace(form.relnamespace)) {
        found_.rights.add_owner(form.relowner);
        found_.other_relations.push_back(oid);
        found_.is_in_flux = true;
      }
    }
  }

  // A session keeps such an expression as it first understood it. If that has names in a string or
  // reads a setting, a reader can have its session understand it otherwise, and miss rows.
  void add_side_code(const FormData_pg_class& table, Oid grantee, bool is_named) {
    const bool has_conditions = found_.has_views || !OidIsValid(grantee);
    std::optional<std::string> user = side_code_.add_table(table, has_conditions);
    if (table.relispartition && is_named && side_code_.add_ancestors(table.oid) && has_conditions)
      user = "the partition key of a table above it";
    if (!user) return;
    found_.uncacheable = cannot_cache(
        table.oid, *user + " uses a function that may differ by session", kForSideCode);
  }

  // A user mapping is a right.
  void add_foreign_table(Oid table, Oid grantee) {
    found_.has_foreign_tables = true;
    found_.rights.add_need("a user mapping for " + sql_relation(table));
    if (auto refusal = why_not_by_mapping(table, grantee))
      found_.misplaced_trust = std::move(refusal);
  }

  const RenderOptions& options_;
  LayerSurvey found_;
  SideCode side_code_{found_.rights};
  std::set<Oid> definers_;  // the owners of SECURITY DEFINER functions

  // What each add_ method has been called with, and returned, so that it does its work once.
  std::set<std::tuple<Oid, bool, Oid, bool>> visited_;
  std::set<std::pair<Oid, Oid>> children_;  // a table may inherit from several
  std::set<std::pair<Oid, bool>> functions_;
  std::set<Oid> operators_;
  std::map<std::tuple<Oid, bool, bool>, bool> types_;

  Oid view_ = InvalidOid;         // the innermost that is being read
  bool is_in_immutable_ = false;  // a function that says so is being read
};

}  // namespace

LayerSurvey survey_layer(const TilesetLayer& layer, Oid source) {
  return Surveyor(layer.options).run(source);
}

LayerSurvey survey_layer(const TilesetLayer& layer) {
  const Oid schema = guarded([&] { return get_namespace_oid(layer.schema.c_str(), true); });
  const Oid source =
      OidIsValid(schema) && may_use_schema(schema, GetUserId()) ? layer.find_source() : InvalidOid;
  return OidIsValid(source) ? survey_layer(layer, source) : LayerSurvey();
}

// By value, so that a GRANT keeps the cache.
void add_storage(Fingerprint& fingerprint, HeapTuple relation) {
  fingerprint.add(form_of<FormData_pg_class>(relation).oid);
  fingerprint.add(form_of<FormData_pg_class>(relation).relfilenode);
  fingerprint.add_author(HeapTupleHeaderGetXmin(relation->t_data));
}

}  // namespace maptile::pg
