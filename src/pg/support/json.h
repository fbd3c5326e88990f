// Options and definitions, from jsonb to the core's form. Safe to call with C++ objects alive.
#pragma once

#include "core/base/json.h"
#include "core/layer/render_options.h"
#include "pg/support/server.h"

namespace maptile::pg {

constexpr size_t kLargestJson = 1 << 20;
constexpr int kDeepestJson = 32;

// `what` names the value in the error for one past those limits. Text is in the database's
// encoding.
Json read_json(Datum jsonb, const char* what);

// Null gives the defaults.
RenderOptions read_render_options(NullableDatum jsonb);

Datum jsonb_datum(const std::string& text);

}  // namespace maptile::pg
