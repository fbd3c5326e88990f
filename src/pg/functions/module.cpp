// What happens when the library is loaded.
#include "core/base/interrupt.h"
#include "pg/planner/hook.h"
#include "pg/publish/lending_guards.h"
#include "pg/render/geometry_cache.h"
#include "pg/support/boundary.h"
#include "pg/support/catalog.h"
#include "pg/support/row_stream.h"

extern "C" {

PG_MODULE_MAGIC;

PGDLLEXPORT void _PG_init();  // NOLINT(bugprone-reserved-identifier): the server's name

void _PG_init() {  // NOLINT(bugprone-reserved-identifier)
  maptile::interrupt_hook = maptile::pg::check_for_interrupts;
  maptile::pg::watch_catalog();
  maptile::pg::install_planner_hook();
  maptile::pg::install_lending_guards();
  DefineCustomIntVariable("maptile.max_tiles", "Sets the most rows that one call may return.",
                          "A call that would return more is refused before its first row. "
                          "0 turns the limit off.",
                          &maptile::pg::max_tiles, maptile::pg::kDefaultMaxTiles, 0, INT_MAX,
                          PGC_USERSET, 0, nullptr, nullptr, nullptr);
  maptile::pg::define_geometry_cache_setting();
  MarkGUCPrefixReserved("maptile");
}
}
