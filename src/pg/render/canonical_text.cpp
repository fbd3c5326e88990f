#include "pg/render/canonical_text.h"

extern "C" {
#include "pgtime.h"
#include "utils/bytea.h"
#include "utils/float.h"
}

namespace maptile::pg {
namespace {

pg_tz* utc() {
  static pg_tz* zone = nullptr;
  if (zone == nullptr) zone = guarded([] { return pg_tzset("GMT"); });
  return zone;
}

}  // namespace

CanonicalStyles::CanonicalStyles()
    : zone_(utc()),
      date_style_(USE_ISO_DATES),
      date_order_(DATEORDER_YMD),
      interval_style_(INTSTYLE_ISO_8601),
      float_digits_(1),
      bytea_style_(BYTEA_OUTPUT_HEX) {
  swap();
}

void CanonicalStyles::swap() {
  std::swap(zone_, session_timezone);
  std::swap(date_style_, DateStyle);
  std::swap(date_order_, DateOrder);
  std::swap(interval_style_, IntervalStyle);
  std::swap(float_digits_, extra_float_digits);
  std::swap(bytea_style_, bytea_output);
  std::swap(quotes_all_, quote_all_identifiers);
}

bool text_has_settings(Oid type) {
  check_stack_depth();
  type = getBaseType(type);
  for (const Oid inner :
       {get_element_type(type), get_range_subtype(type), get_multirange_range(type)}) {
    if (OidIsValid(inner)) return text_has_settings(inner);
  }
  if (OidIsValid(get_typ_typrelid(type))) {
    TupleDesc row_type = lookup_rowtype_tupdesc_copy(type, -1);
    for (int i = 0; i < row_type->natts; i++) {
      Form_pg_attribute column = TupleDescAttr(row_type, i);
      if (!column->attisdropped && text_has_settings(column->atttypid)) return true;
    }
  }
  constexpr Oid kTypes[] = {RECORDOID,       MONEYOID,         REGCLASSOID,    REGCOLLATIONOID,
                            REGCONFIGOID,    REGDICTIONARYOID, REGOPERATOROID, REGOPEROID,
                            REGPROCEDUREOID, REGPROCOID,       REGTYPEOID};
  return std::find(std::begin(kTypes), std::end(kTypes), type) != std::end(kTypes);
}

int set_canonical_settings() {
  const int level = NewGUCNestLevel();
  for (const auto& [name, value] :
       {std::pair{"lc_monetary", "C"}, std::pair{"search_path", "pg_catalog"}})
    set_config_option(name, value, PGC_USERSET, PGC_S_SESSION, GUC_ACTION_SAVE, true, 0, false);
  return level;
}

}  // namespace maptile::pg
