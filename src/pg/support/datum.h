// Tiles, text and records, to and from SQL values. Each function may raise a server error.
#pragma once

#include <optional>
#include <string_view>

#include "core/tile/tile.h"
#include "pg/support/boundary.h"

namespace maptile::pg {

inline TileId id_arg(FunctionCallInfo fcinfo, int n) { return PG_GETARG_INT64(n); }
inline Quadkey quadkey_arg(FunctionCallInfo fcinfo, int n) { return quadkey_of(id_arg(fcinfo, n)); }
inline Tile tile_arg(FunctionCallInfo fcinfo, int n) { return tile_of(id_arg(fcinfo, n)); }
inline int zoom_arg(FunctionCallInfo fcinfo, int n) { return check_zoom(PG_GETARG_INT32(n)); }

inline Datum datum_of(TileId id) { return Int64GetDatum(id); }
inline Datum datum_of(Quadkey key) { return datum_of(id_of(key)); }
inline Datum datum_of(Tile tile) { return datum_of(id_of(tile)); }

template <typename T>
Datum datum_or_null(FunctionCallInfo fcinfo, const std::optional<T>& value) {
  if (!value) PG_RETURN_NULL();
  return datum_of(*value);
}

// The contents of any varlena, such as a text.
inline std::string_view bytes_of(Datum datum) {
  auto* value = reinterpret_cast<varlena*>(DatumGetPointer(datum));
  if (VARATT_IS_COMPRESSED(value) || VARATT_IS_EXTERNAL(value))
    value = pg_detoast_datum_packed(value);
  return {VARDATA_ANY(value), VARSIZE_ANY_EXHDR(value)};
}
inline std::string_view text_arg(FunctionCallInfo fcinfo, int n) {
  return bytes_of(PG_GETARG_DATUM(n));
}

// Safe to call with C++ objects alive.
inline const char* cstring_arg(FunctionCallInfo fcinfo, int n) {
  return guarded([=] { return text_to_cstring(PG_GETARG_TEXT_PP(n)); });
}

// A varlena that `write` fills, returning how many of the `most` bytes it used.
template <typename Write>
Datum write_varlena(size_t most, Write write) {
  auto* value = static_cast<char*>(palloc(VARHDRSZ + most));
  SET_VARSIZE(value, VARHDRSZ + write(value + VARHDRSZ));
  return PointerGetDatum(value);
}

// A copy of some bytes as a bytea or a text. Safe to call with C++ objects alive.
inline Datum varlena_of(std::string_view bytes) {
  return guarded([bytes] {
    return write_varlena(bytes.size(),
                         [bytes](char* out) { return bytes.copy(out, bytes.size()); });
  });
}

struct TextArray {
  Datum* values;
  bool* nulls;
  int size;
};

inline TextArray text_array_arg(FunctionCallInfo fcinfo, int n) {
  TextArray array{};
  deconstruct_array(PG_GETARG_ARRAYTYPE_P(n), TEXTOID, -1, false, TYPALIGN_INT, &array.values,
                    &array.nulls, &array.size);
  return array;
}

// The row type of a function with OUT parameters, allocated in a context.
inline TupleDesc result_row_type(FunctionCallInfo fcinfo, MemoryContext context) {
  MemoryContext caller = MemoryContextSwitchTo(context);
  TupleDesc row_type = nullptr;
  if (get_call_result_type(fcinfo, nullptr, &row_type) != TYPEFUNC_COMPOSITE) {
    elog(ERROR, "return type must be a row type");
  }
  row_type = BlessTupleDesc(row_type);
  MemoryContextSwitchTo(caller);
  return row_type;
}

template <typename... Datums>
Datum row_of(TupleDesc row_type, Datums... datums) {
  Datum values[] = {datums...};
  bool nulls[sizeof...(datums)] = {};
  return HeapTupleGetDatum(heap_form_tuple(row_type, values, nulls));
}

// A function's row type, which takes its fn_extra.
inline TupleDesc kept_row_type(FunctionCallInfo fcinfo) {
  FmgrInfo* const function = fcinfo->flinfo;
  if (function->fn_extra == nullptr)
    function->fn_extra = result_row_type(fcinfo, function->fn_mcxt);
  return static_cast<TupleDesc>(function->fn_extra);
}

// The record of a function whose OUT parameters are all double precision.
template <typename... Numbers>
Datum record_of(FunctionCallInfo fcinfo, Numbers... numbers) {
  return row_of(kept_row_type(fcinfo), Float8GetDatum(numbers)...);
}

}  // namespace maptile::pg
