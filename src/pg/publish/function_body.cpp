#include "pg/publish/function_body.h"

#include <string_view>
#include <utility>

#include "pg/support/catalog.h"

extern "C" {
#include "catalog/pg_aggregate.h"
#include "catalog/pg_language.h"
#include "parser/scansup.h"
#include "utils/catcache.h"
#include "utils/varlena.h"
}

namespace maptile::pg {
namespace {

// PostgreSQL 18 keeps SQL functions parsed for the session, as PL/pgSQL always has.
constexpr bool kKeepsSqlParsed = PG_VERSION_NUM >= 180000;

bool is_extensions(Oid function) {
  return OidIsValid(getExtensionOfObject(ProcedureRelationId, function));
}

// Null where the column is.
char* text_column(HeapTuple function, AttrNumber column) {
  bool is_null = false;
  const Datum value = SysCacheGetAttr(PROCOID, function, column, &is_null);
  return is_null ? nullptr : TextDatumGetCString(value);
}

// That of its SET clause, or null.
char* own_search_path(HeapTuple function) {
  constexpr std::string_view kPrefix = "search_path=";
  bool is_null = false;
  const Datum array = SysCacheGetAttr(PROCOID, function, Anum_pg_proc_proconfig, &is_null);
  Datum* settings = nullptr;
  int count = 0;
  if (!is_null) {
    deconstruct_array(DatumGetArrayTypeP(array), TEXTOID, -1, false, TYPALIGN_INT, &settings,
                      nullptr, &count);
  }
  for (int i = 0; i < count; i++) {
    char* const setting = TextDatumGetCString(settings[i]);
    if (strncmp(setting, kPrefix.data(), kPrefix.size()) == 0) return setting + kPrefix.size();
  }
  return nullptr;
}

// Splits a body into names and single signs. It reads through strings and comments too, since a
// string may be run.
class Words {
 public:
  explicit Words(const char* source) : at_(source) {}

  // The next name as the catalogs would have it, or null at the end.
  char* next_name() {
    for (; *at_ != '\0'; at_++) {
      CHECK_FOR_INTERRUPTS();
      const char* end = at_;
      while (is_in_word(*end)) end++;
      if (end > at_) {
        const char* const begin = std::exchange(at_, end);
        return downcase_truncate_identifier(begin, static_cast<int>(end - begin), false);
      }
      if (*at_ == '"' && (end = strchr(at_ + 1, '"')) != nullptr) {
        const char* const begin = std::exchange(at_, end + 1) + 1;
        char* const name = pnstrdup(begin, end - begin);
        truncate_identifier(name, static_cast<int>(end - begin), false);
        return name;
      }
    }
    return nullptr;
  }

  // What follows that name.
  char next_sign() {
    while (scanner_isspace(*at_)) at_++;
    return *at_;
  }

 private:
  static bool is_in_word(char c) {
    return IS_HIGHBIT_SET(c) || c == '_' || isalnum(static_cast<unsigned char>(c)) != 0;
  }

  const char* at_;
};

// Every overload counts, since the arguments' types are not known.
void add_functions_named(const char* name, Oid schema, FunctionBody& body) {
  CatCList* const overloads = SearchSysCacheList1(PROCNAMEARGSNSP, CStringGetDatum(name));
  for (int i = 0; i < overloads->n_members; i++) {
    const auto* const found =
        reinterpret_cast<Form_pg_proc>(GETSTRUCT(&overloads->members[i]->tuple));
    if (found->pronamespace == schema && found->oid >= FirstNormalObjectId &&
        !is_extensions(found->oid)) {
      add_call(body.contents, found->oid);
    }
  }
  ReleaseSysCacheList(overloads);
}

void add_relation_or_type_named(const char* name, Oid schema, FunctionBody& body) {
  const Oid relation = get_relname_relid(name, schema);
  const Oid type = GetSysCacheOid2(TYPENAMENSP, Anum_pg_type_oid, CStringGetDatum(name),
                                   ObjectIdGetDatum(schema));
  if (!OidIsValid(type)) return;
  if (!OidIsValid(relation) || get_rel_relkind(relation) == RELKIND_COMPOSITE_TYPE) {
    body.types = list_append_unique_oid(body.types, type);
    return;
  }
  RangeTblEntry* const entry = makeNode(RangeTblEntry);
  entry->relid = relation;
  entry->inh = true;
  body.contents.relations = lappend(body.contents.relations, entry);
}

// A name counts if it is called, has a schema, or follows FROM or JOIN.
void add_names(const char* source, List* search_path, FunctionBody& body) {
  Words words(source);
  const char* before = "";
  bool is_qualified = false;
  while (char* const name = words.next_name()) {
    body.contents.depend(dependence_of_name(name), name);
    const bool is_called = words.next_sign() == '(';
    const bool is_read = strcmp(before, "from") == 0 || strcmp(before, "join") == 0;
    List* const schemas = is_qualified ? lappend(NIL, pstrdup(before)) : search_path;
    for (int i = 0; i < list_length(schemas); i++) {
      const Oid schema = get_namespace_oid(static_cast<char*>(list_nth(schemas, i)), true);
      if (is_called) add_functions_named(name, schema, body);
      if (!is_called && (is_qualified || is_read)) add_relation_or_type_named(name, schema, body);
    }
    before = name;
    is_qualified = words.next_sign() == '.';
  }
}

void add_aggregate(Oid function, QueryContents& contents) {
  HeapTuple row = SearchSysCacheCopy1(AGGFNOID, ObjectIdGetDatum(function));
  if (row == nullptr) return;
  const auto* const steps = reinterpret_cast<Form_pg_aggregate>(GETSTRUCT(row));
  for (const Oid step : {steps->aggtransfn, steps->aggfinalfn, steps->aggcombinefn,
                         steps->aggmtransfn, steps->aggminvtransfn, steps->aggmfinalfn}) {
    if (OidIsValid(step)) add_call(contents, step);
  }
}

}  // namespace

FunctionBody read_function_body(HeapTuple function) {
  const auto* const declared = reinterpret_cast<Form_pg_proc>(GETSTRUCT(function));
  const char* const standard_body = text_column(function, Anum_pg_proc_prosqlbody);
  const char* const defaults = text_column(function, Anum_pg_proc_proargdefaults);
  const bool is_trusted = is_extensions(declared->oid);
  const bool is_read = standard_body != nullptr && !is_trusted;
  List* trees = defaults != nullptr ? lappend(NIL, stringToNode(defaults)) : NIL;
  if (is_read) trees = lappend(trees, stringToNode(standard_body));

  FunctionBody body{read_contents(reinterpret_cast<Node*>(trees))};
  body.is_extensions = is_trusted;
  const char* const name = NameStr(declared->proname);
  if (is_read ? declared->provolatile == PROVOLATILE_VOLATILE
              : declared->provolatile != PROVOLATILE_IMMUTABLE) {
    body.contents.depend(is_read ? Dependence::kClock : Dependence::kSession,
                         psprintf("%s(), which is not immutable", name));
  }
  if (declared->prokind == PROKIND_AGGREGATE && !is_trusted)
    add_aggregate(declared->oid, body.contents);
  if (standard_body != nullptr || declared->prolang == ClanguageId ||
      declared->prolang == INTERNALlanguageId) {
    return body;
  }

  char* const own_path = own_search_path(function);
  const bool is_procedural = declared->prolang != SQLlanguageId;
  body.is_kept_parsed = is_procedural || (kKeepsSqlParsed && !is_trusted);
  if (!is_trusted) {
    List* search_path = NIL;
    SplitIdentifierString(own_path != nullptr ? own_path : pstrdup(postgis_schema()), ',',
                          &search_path);
    add_names(text_column(function, Anum_pg_proc_prosrc), search_path, body);
    const bool hides_temporary = own_path != nullptr && search_path != NIL &&
                                 strcmp(static_cast<char*>(llast(search_path)), "pg_temp") == 0;
    if (!hides_temporary) body.sway = Sway::kByTemporaryObjects;
  }
  if (is_procedural && own_path == nullptr) body.sway = Sway::kAlways;
  return body;
}

}  // namespace maptile::pg
