// Other people's names for a tile.
#include "core/names/tile_numbers.h"
#include "core/names/tile_text.h"
#include "core/names/url_template.h"
#include "pg/support/datum.h"
#include "pg/support/white_space.h"

namespace maptile::pg {
namespace {

Datum key_text(Quadkey key, char* (*write)(Quadkey, char*)) {
  return write_varlena(kTileTextSize, [&](char* out) { return write(key, out) - out; });
}

std::string_view pick_subdomain(const TextArray& subdomains, Tile tile) {
  if (subdomains.size == 0 ||
      std::count(subdomains.nulls, subdomains.nulls + subdomains.size, true) > 0) {
    throw Error(ErrorCode::kOutOfRange,
                "subdomains must not be empty or hold a null when the template has {s}");
  }
  const Datum picked = subdomains.values[(tile.x + tile.y) % subdomains.size];
  return guarded([picked] { return bytes_of(picked); });
}

// Once for each place in a query.
void warn_of_no_placeholder(FunctionCallInfo fcinfo, std::string_view pattern) {
  if (std::exchange(call_state<bool>(fcinfo), true)) return;
  const std::string quoted = quote(pattern);
  guarded([&] {
    ereport(
        WARNING, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
        errmsg("URL template %s has no placeholder", quoted.c_str()),
        errhint("Every tile gets the same URL. Placeholders are written as in /{z}/{x}/{y}.png."));
  });
}

}  // namespace

MAPTILE_FUNCTION(tile_quadkey) { return key_text(quadkey_arg(fcinfo, 0), write_quadkey); }
MAPTILE_FUNCTION(tile_from_quadkey) {
  return datum_of(parse_quadkey(trim_unicode(text_arg(fcinfo, 0))));
}

MAPTILE_FUNCTION(tile_keyhole) { return key_text(quadkey_arg(fcinfo, 0), write_keyhole); }
MAPTILE_FUNCTION(tile_from_keyhole) {
  return datum_of(parse_keyhole(trim_unicode(text_arg(fcinfo, 0))));
}

MAPTILE_FUNCTION(tile_legacy_zoom) { PG_RETURN_INT32(legacy_zoom(quadkey_arg(fcinfo, 0).z)); }
MAPTILE_FUNCTION(tile_from_legacy) {
  return datum_of(from_legacy(PG_GETARG_INT32(0), PG_GETARG_INT32(1), PG_GETARG_INT32(2)));
}

MAPTILE_FUNCTION(tile_tms_y) { PG_RETURN_INT32(flip_rows(tile_arg(fcinfo, 0)).y); }
MAPTILE_FUNCTION(tile_from_tms) {
  return datum_of(
      flip_rows(checked_tile(PG_GETARG_INT32(0), PG_GETARG_INT32(1), PG_GETARG_INT32(2))));
}

MAPTILE_FUNCTION(tile_quadbin) { PG_RETURN_INT64(to_quadbin(quadkey_arg(fcinfo, 0))); }
MAPTILE_FUNCTION(tile_from_quadbin) { return datum_of(from_quadbin(PG_GETARG_INT64(0))); }

MAPTILE_FUNCTION(tile_pmtiles_id) { PG_RETURN_INT64(to_pmtiles(tile_arg(fcinfo, 0))); }
MAPTILE_FUNCTION(tile_from_pmtiles_id) { return datum_of(from_pmtiles(PG_GETARG_INT64(0))); }

MAPTILE_FUNCTION(tile_presto_id) { PG_RETURN_INT64(to_presto(tile_arg(fcinfo, 0))); }
MAPTILE_FUNCTION(tile_from_presto_id) { return datum_of(from_presto(PG_GETARG_INT64(0))); }

MAPTILE_FUNCTION(tile_url) {
  const Tile tile = tile_arg(fcinfo, 0);
  const std::string_view text = text_arg(fcinfo, 1);
  const TextArray subdomains = text_array_arg(fcinfo, 2);

  const UrlTemplate pattern(text);
  if (!pattern.has_placeholder()) warn_of_no_placeholder(fcinfo, text);
  const bool rotates = pattern.uses(UrlTemplate::Field::kSubdomain);
  const std::string url = pattern.fill(tile, rotates ? pick_subdomain(subdomains, tile) : "");
  PG_RETURN_TEXT_P(
      guarded([&] { return cstring_to_text_with_len(url.data(), static_cast<int>(url.size())); }));
}

MAPTILE_FUNCTION(tile_from_url) {
  const std::string_view url = text_arg(fcinfo, 0);
  const std::string_view text = trim(text_arg(fcinfo, 1));
  std::optional<Tile> tile = UrlTemplate(text).match(url);
  if (!tile) {
    // Only now, since {s} or the template's own text may have matched a rare space.
    const std::string_view bare_url = trim_unicode(url);
    const std::string_view bare_text = trim_unicode(text);
    if (bare_url != trim(url) || bare_text != text) tile = UrlTemplate(bare_text).match(bare_url);
  }
  return datum_or_null(fcinfo, tile);
}

}  // namespace maptile::pg
