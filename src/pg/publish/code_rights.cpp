#include "pg/publish/code_rights.h"

#include "pg/publish/rights.h"
#include "pg/support/catalog_rows.h"

namespace maptile::pg {

void CodeRights::add_owner(Oid role) {
  if (std::count(owners_.begin(), owners_.end(), role) == 0) owners_.push_back(role);
}

void CodeRights::add_unseen(const std::string& code) {
  if (!unseen_) unseen_ = code;
}

FunctionBody CodeRights::add_function(HeapTuple function) {
  const auto& declared = form_of<FormData_pg_proc>(function);
  const FunctionBody body = guarded([function] { return read_function_body(function); });
  add_owner(declared.proowner);
  if (body.contents.relations != NIL || !may_execute_function(declared.oid, kNoRole)) add_need();
  if (body.finds_code_by_name) add_unseen(function_label(function) + ", which cannot be followed");
  return body;
}

Oid CodeRights::role() const { return needs_rights_ && !unseen_ ? common_role(owners_) : kNoRole; }

std::string CodeRights::reason() const {
  if (unseen_) return "it uses " + *unseen_;
  return needs_rights_ ? "another role can change it" : "it is not seen to need more";
}

const char* CodeRights::remedy() const {
  if (unseen_) {
    return "Give that function a RETURN body if it is yours, or do without it. Or publish without "
           "\"cache\".";
  }
  if (!needs_rights_) return "Check that the tileset's owner may select from the source.";
  if (role() == kNoRole)
    return "If you trust that code, give the source and all that it uses one owner.";
  return "Grant that role what it lacks, if it may have that. Or, if you trust its code, give the "
         "source and all that it uses one owner.";
}

std::string function_label(HeapTuple function) {
  return std::string(NameStr(form_of<FormData_pg_proc>(function).proname)) + "()";
}

}  // namespace maptile::pg
