#include "pg/support/relation_news.h"

#include <array>

#include "pg/support/boundary.h"

namespace maptile::pg {
namespace {

constexpr uint64_t kKept = 256;

// A ring, since a callback must not fail for want of memory. No OID stands for all relations.
std::array<Oid, kKept> relations;
uint64_t heard = 0;

}  // namespace

uint64_t count_relation_news() {
  static bool is_listening = false;
  if (!std::exchange(is_listening, true)) {
    CacheRegisterRelcacheCallback(
        [](Datum, Oid relation) { relations[heard++ % kKept] = relation; }, 0);
  }
  return heard;
}

std::vector<Oid> relations_changed_since(uint64_t count) {
  std::vector<Oid> changed;
  for (uint64_t i = std::max(count + kKept, heard) - kKept; i < heard; i++) {
    if (OidIsValid(relations[i % kKept])) changed.push_back(relations[i % kKept]);
  }
  return changed;
}

}  // namespace maptile::pg
