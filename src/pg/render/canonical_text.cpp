#include "pg/render/canonical_text.h"

#include "pg/support/catalog.h"

extern "C" {
#include "pgtime.h"
#include "utils/bytea.h"
#include "utils/float.h"
}

namespace maptile::pg {
namespace {

// Besides these there is the search path. CanonicalStyles sets the variables behind the first six.
constexpr std::pair<const char*, const char*> kSettings[] = {
    {"TimeZone", "UTC"},
    {"DateStyle", "ISO, MDY"},
    {"IntervalStyle", "postgres"},
    {"extra_float_digits", "1"},
    {"bytea_output", "hex"},
    {"quote_all_identifiers", "off"},
    {"lc_monetary", "C"},
    {"lc_numeric", "C"},
    {"lc_time", "C"},
    {"timezone_abbreviations", "Default"},
    {"xmlbinary", "base64"},
    {"xmloption", "content"},
    {"gin_fuzzy_search_limit", "0"},
    {"constraint_exclusion", "partition"},
    // A plan holds the results of immutable functions, which may be the owner's secrets.
    {"debug_print_plan", "off"},
    // These change how a function's body is parsed.
    {"standard_conforming_strings", "on"},
    {"backslash_quote", "safe_encoding"},
    {"array_nulls", "on"},
    {"transform_null_equals", "off"}};

// A user's cast that runs under CanonicalStyles can leave these variables at odds with the text of
// their settings.
bool may_differ_from_text(std::string_view name) {
  if (name == "TimeZone") return strcmp(pg_get_timezone_name(session_timezone), "UTC") != 0;
  return name == "DateStyle" && (DateStyle != USE_ISO_DATES || DateOrder != DATEORDER_MDY);
}

// Reading a setting is cheap, and setting one may read a file.
void pin(const char* name, const char* value) {
  if (strcmp(GetConfigOption(name, false, false), value) == 0 && !may_differ_from_text(name))
    return;
  set_config_option(name, value, PGC_USERSET, PGC_S_SESSION, GUC_ACTION_SAVE, true, 0, false);
}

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

int pin_settings(Pinned purpose) {
  const bool is_for_text = purpose == Pinned::kForText;
  const int level = NewGUCNestLevel();
  pin_search_path(purpose);
  for (const auto& [name, value] : kSettings) {
    if (!is_for_text || strcmp(name, "lc_monetary") == 0) pin(name, value);
  }
  return level;
}

void pin_search_path(Pinned purpose) {
  pin("search_path", purpose == Pinned::kForUsersCode
                         ? psprintf("pg_catalog, %s, pg_temp", postgis_schema())
                         : "pg_catalog, pg_temp");
}

}  // namespace maptile::pg
