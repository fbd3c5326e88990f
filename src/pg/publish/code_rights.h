// The facts about a layer's code from which the rule of rights.h picks a role for it. Safe to call
// with C++ objects alive.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "pg/publish/function_body.h"

namespace maptile::pg {

class CodeRights {
 public:
  // A role that can change the code. The tileset's owner comes first, and so is preferred.
  void add_owner(Oid role);

  // The code is seen to need a right that PUBLIC may lack, such as "USAGE on schema gis".
  void add_need(const std::string& right);

  // The same for a row of pg_proc, unless PUBLIC may execute it.
  void add_need_to_execute(HeapTuple function);

  // The catalogs cannot tell all that `code` may run. It is a phrase that follows "it uses".
  void add_unseen(const std::string& code, const char* remedy = "Do without that function");

  // Adds all three for a row of pg_proc, but not for the functions that it calls. What a body in a
  // string hides is left to the caller, who knows where the function is used.
  FunctionBody add_function(HeapTuple function);

  const std::optional<std::string>& need() const { return need_; }
  Oid role() const;

  // Whether there is unseen code, and it may be of a role that cannot become this one.
  bool may_hide_code_from(Oid role) const;

  // Whether any of the functions does: see FunctionBody.
  bool sets_search_path() const { return sets_search_path_; }

  // Why role() has fewer rights than the tileset's owner, as a clause, and what to do about it.
  std::string reason() const;
  std::string remedy() const;

 private:
  std::vector<Oid> owners_;
  bool sets_search_path_ = false;

  // The first of each that was found.
  std::optional<std::string> need_;
  std::optional<std::string> unseen_;
  const char* remedy_for_unseen_ = nullptr;
};

// As messages name it.
std::string function_label(HeapTuple function);

}  // namespace maptile::pg
