// Why triggers would not see every change to a table. Safe to call with C++ objects alive.
#pragma once

#include <optional>

#include "pg/support/refusal.h"

namespace maptile::pg {

Refusal cannot_watch(Oid relation, const std::string& reason, const std::string& remedy = {},
                     int sqlstate = ERRCODE_FEATURE_NOT_SUPPORTED);

// What stands against watching any relation of its kind, other than a view.
std::optional<Refusal> why_unwatchable(const FormData_pg_class& table);

}  // namespace maptile::pg
