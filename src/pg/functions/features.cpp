// tile_features: a vector tile read back as rows.
#include <cmath>

#include "core/layer/vector_tile_reader.h"
#include "core/map/mercator.h"
#include "pg/support/catalog.h"
#include "pg/support/foreign_text.h"
#include "pg/support/row_stream.h"

extern "C" {
#include "access/detoast.h"
#include "common/shortest_dec.h"
}

namespace maptile::pg {
namespace {

using Feature = VectorTileReader::Feature;

// Writes paths as PostGIS's extended well-known binary: in EPSG:3857 if their tile is known.
class WkbWriter {
 public:
  WkbWriter(const Feature& feature, std::optional<Tile> tile) : feature_(feature), tile_(tile) {}

  Datum write() {
    const auto& paths = feature_.paths.paths;
    const auto is_member = [](const auto& path) { return path.kind != PartKind::kHole; };
    const auto members = std::count_if(paths.begin(), paths.end(), is_member);
    const uint32_t type = kPoint + dimension_of(paths[0].kind);
    pq_begintypsend(&out_);
    put_header((members > 1 ? type + kMulti : type) | kHasSrid);
    pq_sendint32(&out_, tile_ ? kMercatorSrid : kNoSrid);
    if (members > 1) pq_sendint32(&out_, members);
    for (auto path = paths.begin(); path != paths.end();) {
      const auto end = std::find_if(path + 1, paths.end(), is_member);
      if (members > 1) put_header(type);
      if (is_ring(path->kind)) pq_sendint32(&out_, end - path);
      for (; path != end; ++path) {
        if (type != kPoint) pq_sendint32(&out_, path->size());
        for (size_t i = path->begin; i < path->end; i++) put_vertex(feature_.paths.points[i]);
      }
    }
    return PointerGetDatum(pq_endtypsend(&out_));
  }

 private:
  static constexpr uint32_t kPoint = 1;
  static constexpr uint32_t kMulti = 3;
  static constexpr uint32_t kHasSrid = 0x20000000;
  static constexpr uint8_t kBigEndian = 0;

  void put_header(uint32_t type) {
    pq_sendbyte(&out_, kBigEndian);
    pq_sendint32(&out_, type);
  }

  void put_vertex(Vertex vertex) {
    if (tile_) {
      const auto on_map = [this](int64_t index, double units) {
        return (static_cast<double>(index) + units / feature_.extent) *
               static_cast<double>(tile_side(tile_->z));
      };
      vertex = {easting_at(on_map(tile_->x, vertex.x)), northing_at(on_map(tile_->y, vertex.y))};
    }
    pq_sendfloat8(&out_, vertex.x);
    pq_sendfloat8(&out_, vertex.y);
  }

  const Feature& feature_;
  std::optional<Tile> tile_;
  StringInfoData out_{};
};

Datum numeric_of(const char* digits) {
  return DirectFunctionCall3(numeric_in, CStringGetDatum(digits), ObjectIdGetDatum(InvalidOid),
                             Int32GetDatum(-1));
}

Datum numeric_of(uint64_t value) {
  if (value > INT64_MAX) return numeric_of(psprintf(UINT64_FORMAT, static_cast<uint64>(value)));
  return NumericGetDatum(int64_to_numeric(static_cast<int64>(value)));
}

// A property's key or value for jsonb, as to_jsonb() would make it.
struct ToJsonb {
  JsonbValue operator()(std::string_view utf8) const {
    const std::string_view text = from_foreign_utf8(utf8);
    JsonbValue json{};
    json.type = jbvString;
    json.val.string.val = const_cast<char*>(text.data());
    json.val.string.len = static_cast<int>(text.size());
    return json;
  }
  JsonbValue operator()(bool value) const {
    JsonbValue json{};
    json.type = jbvBool;
    json.val.boolean = value;
    return json;
  }
  JsonbValue operator()(int64_t value) const {
    return number(NumericGetDatum(int64_to_numeric(value)));
  }
  JsonbValue operator()(uint64_t value) const { return number(numeric_of(value)); }
  JsonbValue operator()(float value) const { return real(value, float_to_shortest_decimal(value)); }
  JsonbValue operator()(double value) const {
    return real(value, double_to_shortest_decimal(value));
  }

  JsonbValue real(double value, const char* digits) const {
    return std::isfinite(value) ? number(numeric_of(digits)) : (*this)(std::string_view(digits));
  }
  static JsonbValue number(Datum numeric) {
    JsonbValue json{};
    json.type = jbvNumeric;
    json.val.numeric = DatumGetNumeric(numeric);
    return json;
  }
};

// Of a repeated key, jsonb keeps the last value.
Datum properties_of(const Feature& feature) {
  JsonbParseState* state = nullptr;
  pushJsonbValue(&state, WJB_BEGIN_OBJECT, nullptr);
  for (const auto& property : feature.properties) {
    CHECK_FOR_INTERRUPTS();
    JsonbValue key = ToJsonb()(property.key);
    JsonbValue value = std::visit(ToJsonb(), property.value);
    pushJsonbValue(&state, WJB_KEY, &key);
    pushJsonbValue(&state, WJB_VALUE, &value);
  }
  return PointerGetDatum(JsonbValueToJsonb(pushJsonbValue(&state, WJB_END_OBJECT, nullptr)));
}

struct FeatureRows {
  TupleDesc row_type;
  Oid from_wkb;
  VectorTileReader reader;

  Datum row_of(const Feature& feature, std::optional<Tile> tile) const {
    const std::string_view layer = from_foreign_utf8(feature.layer);
    const bool drawn = !feature.paths.paths.empty();
    Datum values[] = {
        PointerGetDatum(cstring_to_text_with_len(layer.data(), static_cast<int>(layer.size()))),
        feature.id ? numeric_of(*feature.id) : 0,
        drawn ? OidFunctionCall1(from_wkb, WkbWriter(feature, tile).write()) : 0,
        properties_of(feature)};
    bool nulls[] = {false, !feature.id, !drawn, false};
    return HeapTupleGetDatum(heap_form_tuple(row_type, values, nulls));
  }
};

}  // namespace

MAPTILE_FUNCTION(tile_features) {
  FeatureRows& rows = row_source(fcinfo, [fcinfo] {
    std::string_view bytes;
    if (!PG_ARGISNULL(0)) {
      VectorTileReader::check_size(toast_raw_datum_size(PG_GETARG_DATUM(0)) - VARHDRSZ);
      bytes = bytes_of(PG_GETARG_DATUM(0));
    }
    const auto* call = static_cast<FuncCallContext*>(fcinfo->flinfo->fn_extra);
    return FeatureRows{result_row_type(fcinfo, call->multi_call_memory_ctx),
                       find_function(Extension::kPostgis, "st_geomfromewkb", {BYTEAOID}),
                       VectorTileReader(bytes)};
  });
  const Feature* const feature = rows.reader.next();
  if (feature == nullptr) return return_row(fcinfo, std::nullopt);
  const auto tile = PG_ARGISNULL(1) ? std::nullopt : std::optional(tile_arg(fcinfo, 1));
  return return_row(fcinfo, rows.row_of(*feature, tile));
}

}  // namespace maptile::pg
