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

  // The code is seen to need more than PUBLIC has.
  void add_need() { needs_rights_ = true; }

  // The catalogs cannot tell all that `code` may run. It is a phrase that follows "it uses".
  void add_unseen(const std::string& code);

  // Adds all three for a row of pg_proc, but not for the functions that it calls.
  FunctionBody add_function(HeapTuple function);

  bool needs_rights() const { return needs_rights_; }
  Oid role() const;

  // Why role() has fewer rights than the tileset's owner, as a clause, and what to do about it.
  std::string reason() const;
  const char* remedy() const;

 private:
  std::vector<Oid> owners_;
  bool needs_rights_ = false;
  std::optional<std::string> unseen_;  // the first that was found
};

// As messages name it.
std::string function_label(HeapTuple function);

}  // namespace maptile::pg
