#include "pg/publish/code_rights.h"

#include "pg/publish/rights.h"
#include "pg/support/catalog_rows.h"

namespace maptile::pg {

void CodeRights::add_owner(Oid role) {
  if (std::count(owners_.begin(), owners_.end(), role) == 0) owners_.push_back(role);
}

void CodeRights::add_need(const std::string& right) {
  if (!need_) need_ = right;
}

void CodeRights::add_need_to_execute(HeapTuple function) {
  if (!may_execute_function(form_of<FormData_pg_proc>(function).oid, kNoRole))
    add_need("EXECUTE on " + function_label(function));
}

void CodeRights::add_unseen(const std::string& code, const char* remedy) {
  if (unseen_) return;
  unseen_ = code;
  remedy_for_unseen_ = remedy;
}

FunctionBody CodeRights::add_function(HeapTuple function) {
  const auto& declared = form_of<FormData_pg_proc>(function);
  const FunctionBody body = guarded([function] { return read_function_body(function); });
  add_owner(declared.proowner);
  const std::string name = function_label(function);
  if (body.contents.relations != NIL && !declared.prosecdef)
    add_need("SELECT on the tables that " + name + " reads");
  add_need_to_execute(function);
  sets_search_path_ |= body.sets_search_path;
  if (body.finds_code_by_name && body.kind != FunctionBody::Kind::kString)
    add_unseen(name + ", which looks up names as it runs");
  return body;
}

Oid CodeRights::role() const { return need_ && !unseen_ ? common_role(owners_) : kNoRole; }

bool CodeRights::may_hide_code_from(Oid role) const {
  return unseen_ && !std::all_of(owners_.begin(), owners_.end(),
                                 [role](Oid owner) { return can_become(owner, role); });
}

std::string CodeRights::reason() const {
  if (unseen_) return "it uses " + *unseen_;
  return need_ ? "another role can change it" : "it is not seen to need more";
}

std::string CodeRights::remedy() const {
  if (!need_ && !unseen_) return "Check that the tileset's owner may select from the source.";
  const std::string first =
      unseen_ ? std::string(remedy_for_unseen_) + ", or publish without \"cache\"."
              : "If you trust the code, give the source and all that it uses one owner.";
  const std::string whom = role() == kNoRole ? "PUBLIC " : "that role ";
  return first + (need_ ? " Or give " + whom + *need_ + ", if it may have that." : "");
}

std::string function_label(HeapTuple function) {
  return std::string(NameStr(form_of<FormData_pg_proc>(function).proname)) + "()";
}

}  // namespace maptile::pg
