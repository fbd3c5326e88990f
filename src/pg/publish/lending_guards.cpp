#include "pg/publish/lending_guards.h"

#include "pg/publish/code_rights.h"
#include "pg/publish/rights.h"
#include "pg/publish/statements.h"
#include "pg/render/canonical_text.h"
#include "pg/support/catalog_rows.h"

extern "C" {
#include "catalog/pg_language.h"
#include "rewrite/rowsecurity.h"
}

namespace maptile::pg {
namespace {

// It is a hidden setting so that parallel workers have it too, and an error takes it back.
constexpr const char* kRoleSetting = "maptile.guarded_role";
int role_setting = kNoRole;

Oid trusting_role = InvalidOid;  // of OnlyTrustedCode

row_security_policy_hook_type next_policy_hook = nullptr;
get_relation_info_hook_type next_relation_hook = nullptr;
needs_fmgr_hook_type next_lookup_hook = nullptr;
fmgr_hook_type next_call_hook = nullptr;

// A SECURITY DEFINER function is not: it has its owner's rights, as anywhere.
bool is_guarded() {
  return GetUserId() == static_cast<Oid>(role_setting) || GetUserId() == kNoRole;
}

bool has_lent_role() { return is_guarded() && GetUserId() != kNoRole; }

// Besides, no policy names kNoRole, so it would escape one that restricts the real reader.
List* refuse_row_security(CmdType command, Relation table) {
  if (is_guarded()) {
    ereport(ERROR, errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
            errmsg("permission denied for table %s: it has row-level security",
                   RelationGetRelationName(table)));
  }
  return next_policy_hook != nullptr ? next_policy_hook(command, table) : NIL;
}

// A hook is an entry point from the server, as MAPTILE_FUNCTION makes them.
template <typename WhyNot>
void refuse_from_hook(WhyNot why_not) {
  try {
    if (const std::optional<Refusal> refusal = why_not()) refusal->raise();
    return;
  } catch (...) {
    note_exception();
  }
  report_exception(nullptr);
}

// The planner calls this before it asks the table's wrapper anything.
void check_foreign_table(PlannerInfo* root, Oid table, bool has_children, RelOptInfo* relation) {
  if (OidIsValid(relation->serverid) && is_guarded())
    refuse_from_hook([=] { return why_not_by_mapping(table, relation->userid); });
  if (next_relation_hook != nullptr) next_relation_hook(root, table, has_children, relation);
}

std::optional<Refusal> why_not_for(Oid role, Oid function, bool allows_string) {
  HeapTuple row = catalog_row(PROCOID, ObjectIdGetDatum(function));
  const auto& declared = form_of<FormData_pg_proc>(row);
  // A superuser chose its code, whoever owns it now.
  if (declared.prolang == ClanguageId || declared.prolang == INTERNALlanguageId)
    return std::nullopt;
  const bool is_string = !allows_string && heap_attisnull(row, Anum_pg_proc_prosqlbody, nullptr);
  if (!is_string && can_become(declared.proowner, role)) return std::nullopt;
  return Refusal{ERRCODE_INSUFFICIENT_PRIVILEGE,
                 "cannot lend a role's rights to " + function_label(row) + ": " +
                     (is_string ? "its body is a string" : "another role can change it"),
                 "Do without that function, or publish without \"cache\"."};
}

void check_function(Oid function) {
  if (function < FirstNormalObjectId) return;
  if (has_lent_role()) refuse_from_hook([=] { return why_not_for(GetUserId(), function, false); });
  if (OidIsValid(trusting_role))
    refuse_from_hook([=] { return why_not_for(trusting_role, function, true); });
}

// The server calls this before it inlines a function or prepares to call it.
bool check_lookup(Oid function) {
  check_function(function);
  return next_lookup_hook != nullptr && next_lookup_hook(function);
}

// It calls this instead for a function that has a SET clause or is SECURITY DEFINER, once those
// have taken effect. A parsed body needs no search path, but the queries that PostGIS runs for it
// use one, and any other than ours could lead them to a reader's temporary types.
void check_call(FmgrHookEventType event, FmgrInfo* function, Datum* state) {
  if (event == FHET_START) {
    check_function(function->fn_oid);
    if (has_lent_role()) pin_search_path(Pinned::kForQueries);
  }
  if (next_call_hook != nullptr) next_call_hook(event, function, state);
}

}  // namespace

void install_lending_guards() {
  DefineCustomIntVariable(
      kRoleSetting, "Holds the role that a cached layer's code runs as.", nullptr, &role_setting,
      kNoRole, INT_MIN, INT_MAX, PGC_SUSET,
      GUC_NO_SHOW_ALL | GUC_NO_RESET_ALL | GUC_NOT_IN_SAMPLE | GUC_DISALLOW_IN_FILE, nullptr,
      nullptr, nullptr);
  next_policy_hook = std::exchange(row_security_policy_hook_restrictive, refuse_row_security);
  next_relation_hook = std::exchange(get_relation_info_hook, check_foreign_table);
  next_lookup_hook = std::exchange(needs_fmgr_hook, check_lookup);
  next_call_hook = std::exchange(fmgr_hook, check_call);
}

void guard_current_role() {
  const int role = static_cast<int>(GetUserId());
  if (role == role_setting) return;
  const std::string value = std::to_string(role);
  guarded([&] {
    set_config_option(kRoleSetting, value.c_str(), PGC_SUSET, PGC_S_SESSION, GUC_ACTION_SAVE, true,
                      0, false);
  });
}

OnlyTrustedCode::OnlyTrustedCode(Oid role) : outer_(std::exchange(trusting_role, role)) {}

OnlyTrustedCode::~OnlyTrustedCode() { trusting_role = outer_; }

std::optional<Refusal> why_not_by_mapping(Oid table, Oid grantee) {
  HeapTuple row = catalog_row(RELOID, ObjectIdGetDatum(table));
  if (!OidIsValid(grantee) || can_become(form_of<FormData_pg_class>(row).relowner, grantee))
    return std::nullopt;
  return Refusal{
      ERRCODE_INSUFFICIENT_PRIVILEGE,
      "cannot lend " + sql_relation(table) +
          ": its owner could point it at any table that another role's user mapping opens",
      "Have its owner publish it, or publish it without \"cache\"."};
}

}  // namespace maptile::pg
