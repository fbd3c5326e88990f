#include "pg/render/text_forecast.h"

#include <array>

#include "core/geometry/gserialized.h"
#include "pg/support/catalog.h"
#include "pg/support/toast.h"

extern "C" {
#include "utils/multirangetypes.h"
#include "utils/rangetypes.h"
}

namespace maptile::pg {
namespace {

// No value's text is this many times smaller than the value. An array of empty names comes nearest:
// each takes 64 bytes, and three characters.
constexpr size_t kMostShrinking = 32;

// Whether `test` holds for a type, or for any in its arrays and composites. A dropped member's type
// is InvalidOid, and an anonymous record may hold anything. It may raise a server error.
bool may_hold(Oid type, bool (*test)(Oid)) {
  check_stack_depth();
  if (!OidIsValid(type)) return test(type);
  type = getBaseType(type);
  if (type == RECORDOID || test(type)) return true;
  if (const Oid element = get_element_type(type)) return may_hold(element, test);
  if (!type_is_rowtype(type)) return false;
  TupleDesc members = lookup_rowtype_tupdesc_copy(type, -1);
  bool holds = false;
  for (int i = 0; i < members->natts && !holds; i++)
    holds = may_hold(TupleDescAttr(members, i)->atttypid, test);
  FreeTupleDesc(members);
  return holds;
}

// A stored composite keeps the bytes of a dropped member, which are not in its text.
bool may_hold_dropped_member(Oid type) {
  return guarded([type] { return may_hold(type, [](Oid inner) { return !OidIsValid(inner); }); });
}

// A number such as 1e100000 is stored in a few bytes, and written out in full.
size_t count_digits(Datum numeric) {
  return guarded([numeric] {
    char* const text = DatumGetCString(DirectFunctionCall1(numeric_out, numeric));
    const size_t size = strlen(text);
    pfree(text);
    return size;
  });
}

class Forecaster {
 public:
  explicit Forecaster(size_t limit) : limit_(limit) {}

  const TextForecast& forecast() const { return forecast_; }

  void add(Datum value, Oid declared_type) {
    const TypeCacheEntry* const entry = guarded([declared_type] {
      check_stack_depth();
      CHECK_FOR_INTERRUPTS();
      return lookup_type_cache(getBaseType(declared_type), 0);
    });
    if (entry->typlen != -1) return;
    const Oid type = entry->type_id;
    const size_t size = contents_size(value);
    if (type == TEXTOID || type == VARCHAROID || type == BPCHAROID || type == JSONOID)
      return count(least_utf8_size(size));
    if (type == BYTEAOID) return count(2 * size);
    if (type == BITOID || type == VARBITOID) return count(8 * (size - std::min<size_t>(size, 5)));
    if (type == NUMERICOID) return count(count_digits(value));
    if (size / kMostShrinking > limit_ && !may_hold_dropped_member(type))
      return count(size / kMostShrinking);

    if (type == JSONBOID) return add_jsonb(&Detoasted(value).as<Jsonb>()->root);
    if (guarded([type] { return type_is_array(type); }))
      return add_array(Detoasted(value).as<ArrayType>());
    if (type == RECORDOID || entry->typtype == TYPTYPE_COMPOSITE)
      return add_composite(Detoasted(value).as<HeapTupleHeaderData>());
    if (entry->typtype == TYPTYPE_RANGE) return add_range(Detoasted(value).as<RangeType>());
    if (entry->typtype == TYPTYPE_MULTIRANGE)
      return add_multirange(Detoasted(value).as<MultirangeType>());
    if (type == guarded([] { return oid_of(Type::kGeometry); }) &&
        !gserialized::has_geojson(Detoasted(value).bytes())) {
      forecast_.has_json = false;
    }
    count(size / kMostShrinking);
  }

  void add_jsonb(JsonbContainer* container) {
    JsonbIterator* iterator = guarded([container] { return JsonbIteratorInit(container); });
    JsonbValue item{};
    while (!is_past_limit()) {
      const JsonbIteratorToken token = guarded([&] {
        CHECK_FOR_INTERRUPTS();
        return JsonbIteratorNext(&iterator, &item, false);
      });
      if (token == WJB_DONE) return;
      const bool is_scalar = token == WJB_KEY || token == WJB_VALUE || token == WJB_ELEM;
      if (is_scalar && item.type == jbvString) {
        count(least_utf8_size(item.val.string.len) + 2);
      } else if (is_scalar && item.type == jbvNumeric) {
        count(count_digits(NumericGetDatum(item.val.numeric)));
      } else if (is_scalar || token == WJB_BEGIN_OBJECT ||
                 (token == WJB_BEGIN_ARRAY && !item.val.array.rawScalar)) {
        count(2);
      }
    }
  }

 private:
  void count(size_t bytes) { forecast_.least_size += bytes; }
  bool is_past_limit() const { return forecast_.least_size > limit_; }

  void add_array(ArrayType* array) {
    const Oid element = ARR_ELEMTYPE(array);
    const size_t items = guarded([=] { return ArrayGetNItems(ARR_NDIM(array), ARR_DIMS(array)); });
    if (guarded([element] { return get_typlen(element); }) != -1) return count(2 * items);
    count(items);  // a comma or a bracket after each
    ArrayIterator iterator = guarded([array] { return array_create_iterator(array, 0, nullptr); });
    Datum item = 0;
    bool is_null = false;
    while (!is_past_limit() && array_iterate(iterator, &item, &is_null))
      is_null ? count(4) : add(item, element);
    array_free_iterator(iterator);
  }

  void add_composite(HeapTupleHeader header) {
    TupleDesc members = guarded([header] {
      return lookup_rowtype_tupdesc_copy(HeapTupleHeaderGetTypeId(header),
                                         HeapTupleHeaderGetTypMod(header));
    });
    HeapTupleData row{HeapTupleHeaderGetDatumLength(header), {}, InvalidOid, header};
    for (int i = 0; i < members->natts && !is_past_limit(); i++) {
      Form_pg_attribute member = TupleDescAttr(members, i);
      if (member->attisdropped) continue;
      bool is_null = false;
      const Datum value = guarded([&] { return heap_getattr(&row, i + 1, members, &is_null); });
      count(range_depth_ == 0 ? least_utf8_size(strlen(NameStr(member->attname))) + 4 : 1);
      if (!is_null) add(value, member->atttypid);
    }
    FreeTupleDesc(members);
  }

  // A range is written as text even within JSON, so a geometry in it needs no GeoJSON.
  void add_range(RangeType* range) {
    std::array<RangeBound, 2> bounds{};
    bool is_empty = false;
    const Oid subtype = guarded([&] {
      TypeCacheEntry* const entry = lookup_type_cache(RangeTypeGetOid(range), TYPECACHE_RANGE_INFO);
      range_deserialize(entry, range, bounds.data(), &bounds[1], &is_empty);
      return entry->rngelemtype->type_id;
    });
    const bool had_json = forecast_.has_json;
    range_depth_++;
    count(3);
    for (const RangeBound& bound : bounds) {
      if (!is_empty && !bound.infinite) add(bound.val, subtype);
    }
    range_depth_--;
    forecast_.has_json = had_json;
  }

  void add_multirange(MultirangeType* ranges) {
    for (uint32 i = 0; i < ranges->rangeCount && !is_past_limit(); i++) {
      RangeType* const range = guarded([&] {
        TypeCacheEntry* const entry =
            lookup_type_cache(MultirangeTypeGetOid(ranges), TYPECACHE_MULTIRANGE_INFO);
        return multirange_get_range(entry->rngtype, ranges, static_cast<int>(i));
      });
      add_range(range);
      pfree(range);
    }
  }

  size_t limit_;
  TextForecast forecast_;
  int range_depth_ = 0;  // within a range, a composite is written without its members' names
};

}  // namespace

TextForecast forecast_text(Datum value, Oid type, size_t limit) {
  Forecaster forecaster(limit);
  forecaster.add(value, type);
  return forecaster.forecast();
}

size_t least_text_size(JsonbContainer* container, size_t limit) {
  Forecaster forecaster(limit);
  forecaster.add_jsonb(container);
  return forecaster.forecast().least_size;
}

bool may_hold_geometry(Oid type) {
  return may_hold(type, [](Oid inner) { return inner == oid_of(Type::kGeometry); });
}

}  // namespace maptile::pg
