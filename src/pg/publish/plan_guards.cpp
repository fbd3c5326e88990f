#include "pg/publish/plan_guards.h"

#include "pg/publish/rights.h"
#include "pg/publish/statements.h"
#include "pg/support/catalog_rows.h"

extern "C" {
#include "rewrite/rowsecurity.h"
}

namespace maptile::pg {
namespace {

Oid guarded_role = kNoRole;
row_security_policy_hook_type next_policy_hook = nullptr;
get_relation_info_hook_type next_relation_hook = nullptr;

// A SECURITY DEFINER function is not: it has its owner's rights, as anywhere.
bool is_guarded() { return GetUserId() == guarded_role || GetUserId() == kNoRole; }

// Besides, no policy names kNoRole, so it would escape one that restricts the real reader.
List* refuse_row_security(CmdType command, Relation table) {
  if (is_guarded()) {
    ereport(ERROR, errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
            errmsg("permission denied for table %s: it has row-level security",
                   RelationGetRelationName(table)));
  }
  return next_policy_hook != nullptr ? next_policy_hook(command, table) : NIL;
}

// The planner calls this before it asks the table's wrapper anything. It is an entry point from the
// server, as MAPTILE_FUNCTION makes them.
void check_foreign_table(PlannerInfo* root, Oid table, bool has_children, RelOptInfo* relation) {
  if (OidIsValid(relation->serverid) && is_guarded()) {
    bool has_failed = false;
    try {
      if (const auto refusal = why_not_by_mapping(table, relation->userid)) refusal->raise();
    } catch (...) {
      note_exception();
      has_failed = true;
    }
    if (has_failed) report_exception(nullptr);
  }
  if (next_relation_hook != nullptr) next_relation_hook(root, table, has_children, relation);
}

}  // namespace

void install_plan_guards() {
  next_policy_hook = std::exchange(row_security_policy_hook_restrictive, refuse_row_security);
  next_relation_hook = std::exchange(get_relation_info_hook, check_foreign_table);
}

GuardedPlanning::GuardedPlanning(Oid role) : outer_(std::exchange(guarded_role, role)) {}

GuardedPlanning::~GuardedPlanning() { guarded_role = outer_; }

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
