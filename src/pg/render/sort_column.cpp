#include "pg/render/sort_column.h"

#include <cmath>
#include <vector>

#include "core/base/numeric.h"
#include "pg/support/toast.h"

extern "C" {
#include "catalog/pg_collation.h"
#include "mb/pg_wchar.h"
#include "utils/datum.h"
}

namespace maptile::pg {
namespace {

constexpr uint64_t kSignBit = uint64_t{1} << 63;

// A key is held, and copied to be compared, so a longer value would take many times its own size.
constexpr size_t kLongestKey = size_t{8} << 20;

// As much of the start of a long string as a key holds, which nearly always sorts as the whole
// does.
Datum start_of_string(Datum value, Oid type) {
  const std::string_view start = first_bytes(value, kLongestKey);
  if (type == BYTEAOID) return varlena_of(start);
  const auto size = static_cast<int>(start.size());
  const int whole_characters =
      guarded([&] { return pg_mbcliplen(start.data(), size, size - MAX_MULTIBYTE_CHAR_LEN); });
  return varlena_of(start.substr(0, whole_characters));
}

SortKey key_of_integer(int64_t value) {
  return {static_cast<uint64_t>(value) ^ kSignBit, SortKey::kNoBytes, false};
}

// NaN is above all, and the two zeros are one.
SortKey key_of_real(double value) {
  if (std::isnan(value)) return {UINT64_MAX, SortKey::kNoBytes, false};
  value += 0.0;
  const auto bits = load<uint64_t>(&value);
  return {(bits & kSignBit) != 0 ? ~bits : bits | kSignBit, SortKey::kNoBytes, false};
}

// A composite type may have gained a member that has no order since its column was accepted.
FmgrInfo* comparison_of(Oid type) {
  TypeCacheEntry* const entry = lookup_type_cache(type, TYPECACHE_CMP_PROC_FINFO);
  if (!OidIsValid(entry->cmp_proc)) {
    ereport(ERROR, errcode(ERRCODE_UNDEFINED_FUNCTION),
            errmsg("type %s can no longer be sorted", format_type_be(type)));
  }
  return &entry->cmp_proc_finfo;
}

// Compares values by their type's B-tree class. They lie in a pool at any alignment.
class DatumOrder {
 public:
  explicit DatumOrder(const SortColumn& column)
      : column_(column), compare_(guarded([&] { return comparison_of(column.type); })) {}

  int operator()(std::string_view a, std::string_view b) {
    const Datum first = datum_of(a, first_);
    const Datum second = datum_of(b, second_);
    return guarded([&] {
      return DatumGetInt32(FunctionCall2Coll(compare_, column_.collation, first, second));
    });
  }

 private:
  Datum datum_of(std::string_view bytes, std::vector<Datum>& aligned) const {
    aligned.resize(bytes.size() / sizeof(Datum) + 1);
    std::memcpy(aligned.data(), bytes.data(), bytes.size());
    return column_.is_by_value ? aligned[0] : PointerGetDatum(aligned.data());
  }

  SortColumn column_;
  FmgrInfo* compare_;
  std::vector<Datum> first_;
  std::vector<Datum> second_;
};

}  // namespace

std::optional<SortColumn> SortColumn::of(int column, Form_pg_attribute attribute) {
  const Oid type = getBaseType(attribute->atttypid);
  // An anonymous row's type has no meaning in another process.
  if (get_typtype(type) == TYPTYPE_PSEUDO ||
      !OidIsValid(lookup_type_cache(type, TYPECACHE_CMP_PROC)->cmp_proc))
    return std::nullopt;
  const Oid collation =
      OidIsValid(attribute->attcollation) ? attribute->attcollation : DEFAULT_COLLATION_OID;
  return SortColumn{column, type, collation, attribute->attlen, attribute->attbyval};
}

SortKey SortColumn::key_of(Datum value, FeatureStore& store) const {
  switch (type) {
    case BOOLOID:
      return key_of_integer(DatumGetBool(value) ? 1 : 0);
    case INT2OID:
      return key_of_integer(DatumGetInt16(value));
    case INT4OID:
    case DATEOID:
      return key_of_integer(DatumGetInt32(value));
    case INT8OID:
    case TIMESTAMPOID:
    case TIMESTAMPTZOID:
      return key_of_integer(DatumGetInt64(value));
    case FLOAT4OID:
      return key_of_real(DatumGetFloat4(value));
    case FLOAT8OID:
      return key_of_real(DatumGetFloat8(value));
    default:
      break;
  }
  if (length == -1 && contents_size(value) > kLongestKey) {
    if (type != TEXTOID && type != VARCHAROID && type != BPCHAROID && type != BYTEAOID) return {};
    value = start_of_string(value, type);
  }
  const std::string_view bytes = guarded([&]() -> std::string_view {
    if (is_by_value) return {reinterpret_cast<const char*>(&value), sizeof value};
    if (length == -1) value = PointerGetDatum(PG_DETOAST_DATUM(value));
    return {DatumGetPointer(value), datumGetSize(value, false, length)};
  });
  return {0, store.sort_bytes.intern(bytes), false};
}

KeyOrder SortColumn::order() const {
  // Most keys are numbers, and never need it.
  return [column = *this, order = std::optional<DatumOrder>()](std::string_view a,
                                                               std::string_view b) mutable {
    if (!order) order.emplace(column);
    return (*order)(a, b);
  };
}

}  // namespace maptile::pg
