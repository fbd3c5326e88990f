#include "pg/render/attribute.h"

#include <charconv>
#include <cmath>
#include <variant>

#include "core/base/interrupt.h"
#include "core/layer/json_members.h"
#include "pg/render/canonical_text.h"
#include "pg/support/foreign_text.h"
#include "pg/support/geometry_io.h"

extern "C" {
#include "utils/json.h"
}

namespace maptile::pg {
namespace {

using Kind = AttributeType::Kind;
using Number = std::variant<int64_t, uint64_t, double>;

std::string_view detoasted(Datum value) {
  return is_toasted(value) ? guarded([value] { return bytes_of(value); }) : bytes_of(value);
}

Value store_text(std::string_view text, FeatureStore& store) {
  return GetDatabaseEncoding() == PG_UTF8 ? store.text(text) : store.text(to_utf8(text));
}

// An integer if it is whole and fits.
Number parse_number(std::string_view text) {
  const char* const begin = text.data();
  const char* const end = begin + text.size();
  const auto is_whole = [&](std::from_chars_result read) {
    const std::string_view rest(read.ptr, end - read.ptr);
    return read.ec == std::errc() && rest.find_first_not_of(".0") == std::string_view::npos;
  };
  if (int64_t whole = 0; is_whole(std::from_chars(begin, end, whole))) return whole;
  if (uint64_t whole = 0; is_whole(std::from_chars(begin, end, whole))) return whole;
  const double real = std::strtod(std::string(text).c_str(), nullptr);
  const bool has_exponent = text.find_first_of("eE") != std::string_view::npos;
  if (has_exponent && real != 0 && real == std::floor(real) && std::abs(real) < 0x1p53)
    return static_cast<int64_t>(real);
  return real;
}

Number number_of(Datum numeric) {
  return parse_number(
      guarded([numeric] { return DatumGetCString(DirectFunctionCall1(numeric_out, numeric)); }));
}

Value value_of(const Number& number) {
  if (const auto* whole = std::get_if<int64_t>(&number)) return Value::integer(*whole);
  if (const auto* whole = std::get_if<uint64_t>(&number)) return Value::natural(*whole);
  return Value::real(std::get<double>(number));
}

int64_t integer_of(Kind kind, Datum value) {
  return kind == Kind::kInt16   ? DatumGetInt16(value)
         : kind == Kind::kInt32 ? DatumGetInt32(value)
                                : DatumGetInt64(value);
}

// It may raise a server error.
std::string_view text_of(const AttributeType& type, Datum value) {
  const int level = type.has_settings ? pin_settings(Pinned::kForText) : 0;
  std::string_view text;
  if (type.kind == Kind::kDateTime) {
    constexpr int kUtc = 0;
    text = JsonEncodeDateTime(nullptr, value, type.type, &kUtc);
  } else if (type.kind == Kind::kArray) {
    text = bytes_of(DirectFunctionCall1(array_to_json, value));
  } else if (type.kind == Kind::kComposite) {
    text = bytes_of(DirectFunctionCall1(row_to_json, value));
  } else {
    text = OidOutputFunctionCall(type.output, value);
  }
  if (type.has_settings) AtEOXact_GUC(true, level);
  return text;
}

// Gives the last feature an attribute, if it may have that key and `store_value` gives a value.
template <typename StoreValue>
void add_member(std::string_view utf8_key, FeatureStore& store, StoreValue store_value) {
  const uint32_t key = store.keys.intern(utf8_key);
  if (!store.claim_key(key)) return;
  if (const std::optional<Value> value = store_value()) store.add_attribute(key, *value);
}

template <typename StoreValue>
void add_own_member(std::string_view key, FeatureStore& store, StoreValue store_value) {
  if (GetDatabaseEncoding() == PG_UTF8) return add_member(key, store, store_value);
  add_member(to_utf8(key), store, store_value);
}

Value store_jsonb_text(JsonbContainer* container, int size, FeatureStore& store) {
  return store_text(guarded([&] { return JsonbToCString(nullptr, container, size); }), store);
}

void store_jsonb(Datum datum, Forms forms, std::string_view name, FeatureStore& store) {
  Jsonb* const jsonb = guarded([datum] { return DatumGetJsonbP(datum); });
  if (!JB_ROOT_IS_OBJECT(jsonb)) {
    if (forms == Forms::kPostgis) return;
    return add_member(name, store, [&] { return store_jsonb_text(&jsonb->root, 0, store); });
  }
  JsonbIterator* iterator = guarded([&] { return JsonbIteratorInit(&jsonb->root); });
  JsonbValue key{};
  JsonbValue value{};
  const auto next = [&] {
    JsonbIteratorToken token = WJB_BEGIN_OBJECT;
    while (token == WJB_BEGIN_OBJECT) token = JsonbIteratorNext(&iterator, &key, true);
    return token == WJB_KEY && JsonbIteratorNext(&iterator, &value, true) == WJB_VALUE;
  };
  const auto store_value = [&]() -> std::optional<Value> {
    if (value.type == jbvString)
      return store_text({value.val.string.val, static_cast<size_t>(value.val.string.len)}, store);
    if (value.type == jbvBool) return Value::boolean(value.val.boolean);
    if (value.type == jbvNumeric) return value_of(number_of(NumericGetDatum(value.val.numeric)));
    if (value.type != jbvBinary || forms == Forms::kPostgis) return std::nullopt;
    return store_jsonb_text(value.val.binary.data, value.val.binary.len, store);
  };
  for (size_t count = 0; guarded(next); count++) {
    poll_interrupt_at(count);
    add_own_member({key.val.string.val, static_cast<size_t>(key.val.string.len)}, store,
                   store_value);
  }
}

void store_json(Datum datum, std::string_view name, FeatureStore& store) {
  const std::string text = to_utf8(detoasted(datum));
  std::vector<JsonMember> members;
  if (!split_json_object(text, members))
    return add_member(name, store, [&] { return store.text(text); });
  // Of two members of one name, the last counts.
  for (auto member = members.rbegin(); member != members.rend(); ++member) {
    poll_interrupt_at(member - members.rbegin());
    add_member(unquote_json(member->key), store, [&]() -> std::optional<Value> {
      const char first = member->value[0];
      if (first == 'n') return std::nullopt;
      if (first == 't' || first == 'f') return Value::boolean(first == 't');
      if (first == '"') return store.text(unquote_json(member->value));
      if (first == '{' || first == '[') return store.text(member->value);
      return value_of(parse_number(member->value));
    });
  }
}

// Its stored form, which pg_upgrade keeps fixed: a count, the end of each key and value, and then
// their text. Values from before PostgreSQL 9.0 have another, which hstore itself converts.
void store_hstore(Datum datum, Oid output, FeatureStore& store) {
  constexpr uint32_t kIsModern = 0x80000000;
  constexpr uint32_t kIsNull = 0x40000000;
  std::string_view bytes = detoasted(datum);
  if ((load<uint32_t>(bytes.data()) & kIsModern) == 0) {
    bytes = guarded([&] {
      Oid input = InvalidOid;
      Oid parameter = InvalidOid;
      Oid* types = nullptr;
      int count = 0;
      get_func_signature(output, &types, &count);
      getTypeInputInfo(types[0], &input, &parameter);
      return bytes_of(
          OidInputFunctionCall(input, OidOutputFunctionCall(output, datum), parameter, -1));
    });
  }
  const size_t pairs = load<uint32_t>(bytes.data()) & 0x0FFFFFFF;
  const char* const ends = bytes.data() + sizeof(uint32_t);
  const std::string_view text = bytes.substr(sizeof(uint32_t) * (1 + 2 * pairs));
  size_t at = 0;
  const auto take = [&](uint32_t entry) {
    const size_t begin = std::exchange(at, entry & 0x3FFFFFFF);
    return text.substr(begin, at - begin);
  };
  for (size_t pair = 0; pair < pairs; pair++) {
    poll_interrupt_at(pair);
    const auto entries = load<std::array<uint32_t, 2>>(ends + 2 * sizeof(uint32_t) * pair);
    const std::string_view key = take(entries[0]);
    const std::string_view value = take(entries[1]);
    if ((entries[1] & kIsNull) == 0)
      add_own_member(key, store, [&] { return store_text(value, store); });
  }
}

Kind kind_of(Oid type, Oid output, Forms forms) {
  switch (type) {
    case BOOLOID:
      return Kind::kBoolean;
    case INT2OID:
      return Kind::kInt16;
    case INT4OID:
      return Kind::kInt32;
    case INT8OID:
      return Kind::kInt64;
    case FLOAT4OID:
      return Kind::kFloat;
    case FLOAT8OID:
      return Kind::kDouble;
    case TEXTOID:
    case VARCHAROID:
    case BPCHAROID:
      return Kind::kText;
    case JSONBOID:
      return Kind::kJsonb;
    default:
      break;
  }
  if (forms == Forms::kPostgis) return Kind::kOutput;
  if (type == NUMERICOID) return Kind::kNumeric;
  if (type == JSONOID) return Kind::kJson;
  for (const Oid date_time : {DATEOID, TIMEOID, TIMETZOID, TIMESTAMPOID, TIMESTAMPTZOID}) {
    if (type == date_time) return Kind::kDateTime;
  }
  if (type_is_array(type)) return Kind::kArray;
  if (type_is_rowtype(type)) return Kind::kComposite;
  // Only a superuser can make a base type.
  return strcmp(get_func_name(output), "hstore_out") == 0 ? Kind::kHstore : Kind::kOutput;
}

}  // namespace

AttributeType AttributeType::of(Oid type, Forms forms) {
  type = getBaseType(type);
  Oid output = InvalidOid;
  bool is_varlena = false;
  getTypeOutputInfo(type, &output, &is_varlena);
  return {kind_of(type, output, forms), forms, forms == Forms::kOwn && text_has_settings(type),
          type, output};
}

Value AttributeType::store_value(Datum value, FeatureStore& store) const {
  if (kind == Kind::kText) return store_text(detoasted(value), store);
  if (is_integer()) return Value::integer(integer_of(kind, value));
  if (kind == Kind::kBoolean) return Value::boolean(DatumGetBool(value));
  if (kind == Kind::kFloat) return Value::single(DatumGetFloat4(value));
  if (kind == Kind::kDouble) return Value::real(DatumGetFloat8(value));
  if (kind == Kind::kNumeric) return value_of(number_of(value));

  std::optional<CanonicalStyles> styles;
  if (forms == Forms::kOwn) styles.emplace();
  return store.text(to_utf8(guarded([&] { return text_of(*this, value); })));
}

void AttributeType::store_members(Datum value, std::string_view column_name,
                                  FeatureStore& store) const {
  if (kind == Kind::kJsonb) return store_jsonb(value, forms, column_name, store);
  if (kind == Kind::kJson) return store_json(value, column_name, store);
  store_hstore(value, output, store);
}

std::optional<uint64_t> AttributeType::to_id(Datum value) const {
  if (!is_number()) return std::nullopt;
  if (is_float()) {
    const double real = kind == Kind::kFloat ? DatumGetFloat4(value) : DatumGetFloat8(value);
    const bool is_id = real >= 0 && real <= 0x1p53 && real == std::floor(real);
    return is_id ? std::optional(static_cast<uint64_t>(real)) : std::nullopt;
  }
  const Number number = is_integer() ? Number(integer_of(kind, value)) : number_of(value);
  if (const auto* whole = std::get_if<uint64_t>(&number)) return *whole;
  const auto* whole = std::get_if<int64_t>(&number);
  return whole != nullptr && *whole >= 0 ? std::optional<uint64_t>(*whole) : std::nullopt;
}

ExactSum AttributeType::to_term(Datum value) const {
  if (is_integer()) return ExactSum(integer_of(kind, value));
  if (is_float())
    return ExactSum(kind == Kind::kFloat ? DatumGetFloat4(value) : DatumGetFloat8(value));
  const Number number = number_of(value);
  if (const auto* whole = std::get_if<int64_t>(&number)) return ExactSum(*whole);
  return ExactSum(std::visit([](auto n) { return static_cast<double>(n); }, number));
}

}  // namespace maptile::pg
