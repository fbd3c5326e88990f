#include "pg/publish/cursor_shield.h"

namespace maptile::pg {
namespace {

// The server keeps its table of portals to itself, and pg_cursor() is slow, and unsafe in older
// releases while one is being planned. But each has a memory context under this one, with its name.
MemoryContext top_portal_context() {
  MemoryContext context = TopMemoryContext->firstchild;
  while (context != nullptr && strcmp(context->name, "TopPortalContext") != 0)
    context = context->nextchild;
  if (context == nullptr) throw std::runtime_error("the session's cursors cannot be found");
  return context;
}

}  // namespace

CursorShield::CursorShield() {
  const auto add = [this](const char* name) {
    Portal portal = name != nullptr ? GetPortalByName(name) : nullptr;
    if (portal != nullptr && portal->status != PORTAL_ACTIVE)
      shielded_.emplace_back(portal, portal->status);
  };
  static MemoryContext top = top_portal_context();
  for (MemoryContext each = top->firstchild; each != nullptr; each = each->nextchild)
    add(each->ident);
  add("");  // the context of the unnamed portal may be called otherwise
  for (const auto& [portal, status] : shielded_) portal->status = PORTAL_ACTIVE;
}

CursorShield::~CursorShield() {
  for (const auto& [portal, status] : shielded_) portal->status = status;
}

}  // namespace maptile::pg
