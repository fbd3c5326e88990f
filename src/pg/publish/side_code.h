// Side code is what the planner or a type may run while a layer is read, though no view calls it:
// an index's predicate, a partition key, a check, a type's input function. It cannot change what a
// row holds, but it matters to the rights, and the planner may skip rows by it. Safe to call with
// C++ objects alive.
#pragma once

#include <map>

#include "pg/publish/code_rights.h"

namespace maptile::pg {

// Its functions may be run at any moment of planning, so one of a user's counts as unseen.
class SideCode {
 public:
  explicit SideCode(CodeRights& rights) : rights_(rights) {}

  // Adds the code that an object of this catalog uses. Returns whether a reader may be able to
  // sway a function there, as by its settings or by shadowing a name.
  bool add(Oid catalog, Oid oid);

  // Adds a table's key, indexes, statistics and checks. If one that may bear on a tile has such a
  // function, returns what that one is. The query `has_conditions` if a view or a function may add
  // any to the tile's own.
  std::optional<std::string> add_table(const FormData_pg_class& table, bool has_conditions);

  // Adds the keys of the tables above a partition, which are a part of its bounds. Returns as
  // add().
  bool add_ancestors(Oid partition);

  // Those that were met.
  const std::vector<Oid>& types() const { return types_; }

 private:
  bool add_text_casts(const QueryContents& contents);

  CodeRights& rights_;
  std::map<std::pair<Oid, Oid>, bool> added_;  // what add() returned
  std::vector<Oid> types_;
};

}  // namespace maptile::pg
