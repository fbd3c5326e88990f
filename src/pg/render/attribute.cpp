#include "pg/render/attribute.h"

#include <charconv>
#include <cmath>
#include <variant>

#include "core/base/ascii.h"
#include "core/base/interrupt.h"
#include "core/layer/json_members.h"
#include "pg/render/canonical_text.h"
#include "pg/render/text_forecast.h"
#include "pg/support/foreign_text.h"
#include "pg/support/toast.h"

extern "C" {
#include "utils/json.h"
}

namespace maptile::pg {
namespace {

using Kind = AttributeType::Kind;
using Number = std::variant<int64_t, uint64_t, double>;

// The text of a value of this size has some megabytes at the very most, and needs no forecast.
constexpr size_t kSmallValue = 1024;

// One byte of a JSON string may be written as six, such as \u0041.
constexpr size_t kLongestEscape = 6;

// Calls back with the text in UTF-8.
template <typename Use>
auto in_utf8(std::string_view text, Use use) {
  return GetDatabaseEncoding() == PG_UTF8 ? use(text) : use(to_utf8(text));
}

Value store_text(std::string_view text, AttributeWriter& out) {
  out.expect(least_utf8_size(text.size()));
  return in_utf8(text, [&](std::string_view utf8) { return out.text(utf8); });
}

Value store_varlena_text(Datum value, AttributeWriter& out) {
  if (is_toasted(value)) out.expect(least_utf8_size(contents_size(value)));
  return is_toasted(value) ? store_text(Detoasted(value).bytes(), out)
                           : store_text(bytes_of(value), out);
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
  char* const text =
      guarded([numeric] { return DatumGetCString(DirectFunctionCall1(numeric_out, numeric)); });
  const Number number = parse_number(text);
  pfree(text);
  return number;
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

// Without `has_json`, an array or a composite has its ordinary text. It may raise a server error.
std::string_view text_of(const AttributeType& type, Datum value, bool has_json) {
  const int level = type.has_settings ? pin_settings(Pinned::kForText) : 0;
  std::string_view text;
  if (type.kind == Kind::kDateTime) {
    constexpr int kUtc = 0;
    text = JsonEncodeDateTime(nullptr, value, type.type, &kUtc);
  } else if (type.kind == Kind::kArray && has_json) {
    text = bytes_of(DirectFunctionCall1(array_to_json, value));
  } else if (type.kind == Kind::kComposite && has_json) {
    text = bytes_of(DirectFunctionCall1(row_to_json, value));
  } else {
    text = OidOutputFunctionCall(type.output, value);
  }
  if (type.has_settings) AtEOXact_GUC(true, level);
  return text;
}

// For a key in the database's encoding.
template <typename MakeValue>
void add_member(std::string_view key, AttributeWriter& out, MakeValue make_value) {
  out.expect(least_utf8_size(key.size()));
  in_utf8(key, [&](std::string_view utf8) { out.add_member(utf8, make_value); });
}

Value store_jsonb_text(JsonbContainer* container, size_t size, AttributeWriter& out) {
  if (size > kSmallValue) out.expect(least_text_size(container, out.most_bytes()));
  char* const text = guarded([&] { return JsonbToCString(nullptr, container, 0); });
  const Value value = store_text(text, out);
  pfree(text);
  return value;
}

Value store_jsonb_value(const JsonbValue& value, AttributeWriter& out) {
  if (value.type == jbvString)
    return store_text({value.val.string.val, static_cast<size_t>(value.val.string.len)}, out);
  if (value.type == jbvBool) return Value::boolean(value.val.boolean);
  if (value.type == jbvNumeric) return value_of(number_of(NumericGetDatum(value.val.numeric)));
  return store_jsonb_text(value.val.binary.data, value.val.binary.len, out);
}

// An object's size does not tell whether it fits, since a column may take the place of its keys.
void store_jsonb_object(Datum datum, Forms forms, AttributeWriter& out) {
  const Detoasted jsonb(datum);
  JsonbIterator* iterator = guarded([&] { return JsonbIteratorInit(&jsonb.as<Jsonb>()->root); });
  JsonbValue key{};
  JsonbValue value{};
  const auto next = [&] {
    JsonbIteratorToken token = WJB_BEGIN_OBJECT;
    while (token == WJB_BEGIN_OBJECT) token = JsonbIteratorNext(&iterator, &key, true);
    return token == WJB_KEY && JsonbIteratorNext(&iterator, &value, true) == WJB_VALUE;
  };
  for (size_t count = 0; guarded(next); count++) {
    poll_interrupt_at(count);
    const std::string_view name(key.val.string.val, key.val.string.len);
    if (value.type == jbvNull || (value.type == jbvBinary && forms == Forms::kPostgis)) {
      in_utf8(name, [&](std::string_view utf8) { out.add_null_member(utf8); });
    } else {
      add_member(name, out, [&] { return store_jsonb_value(value, out); });
    }
  }
}

void store_jsonb(Datum datum, Forms forms, std::string_view name, AttributeWriter& out) {
  const size_t size = contents_size(datum);
  const bool is_large = size > out.most_bytes();
  std::optional<Detoasted> whole;
  if (!is_large) datum = whole.emplace(datum).datum();
  const auto header = load<uint32>(first_bytes(datum, sizeof(uint32)).data());
  if ((header & JB_FOBJECT) != 0) return store_jsonb_object(datum, forms, out);
  if (forms == Forms::kPostgis) return;
  out.add_member(name, [&] {
    if (is_large) out.expect(forecast_text(datum, JSONBOID, out.most_bytes()).least_size);
    return store_jsonb_text(&Detoasted(datum).as<Jsonb>()->root, size, out);
  });
}

std::string unquoted_utf8(std::string_view quoted) { return in_utf8(quoted, unquote_json); }

// For any value but null.
Value store_json_value(std::string_view text, AttributeWriter& out) {
  if (text[0] == 't' || text[0] == 'f') return Value::boolean(text[0] == 't');
  if (text[0] == '{' || text[0] == '[') return store_text(text, out);
  if (text[0] != '"') return value_of(parse_number(text));
  out.expect(text.size() / kLongestEscape);
  return out.text(unquoted_utf8(text));
}

void store_json(Datum datum, std::string_view name, AttributeWriter& out) {
  const auto store_whole = [&](Datum whole) {
    out.add_member(name, [&] { return store_varlena_text(whole, out); });
  };
  if (contents_size(datum) > out.most_bytes()) {
    const std::string_view start = trimmed(first_bytes(datum, kSmallValue));
    if (!start.empty() && start[0] != '{') return store_whole(datum);
  }
  const Detoasted json(datum);
  if (trimmed(json.bytes()).substr(0, 1) != "{") return store_whole(json.datum());

  JsonMembers members(json.bytes());
  while (const std::optional<JsonMember> member = members.previous()) {
    if (member->value == "null") {
      out.add_null_member(unquoted_utf8(member->key));
      continue;
    }
    out.expect(member->key.size() / kLongestEscape);
    out.add_member(unquoted_utf8(member->key),
                   [&] { return store_json_value(member->value, out); });
  }
}

// Its stored form, which pg_upgrade keeps fixed: a count, the end of each key and value, and then
// their text. Values from before PostgreSQL 9.0 have another, which hstore itself converts.
void store_hstore(Datum datum, Oid output, AttributeWriter& out) {
  constexpr uint32_t kIsModern = 0x80000000;
  constexpr uint32_t kIsNull = 0x40000000;
  const Detoasted hstore(datum);
  std::string_view bytes = hstore.bytes();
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
    if ((entries[1] & kIsNull) == 0) add_member(key, out, [&] { return store_text(value, out); });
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
  const Kind kind = kind_of(type, output, forms);
  const bool is_container = kind == Kind::kArray || kind == Kind::kComposite;
  return {kind,
          forms,
          forms == Forms::kOwn && text_has_settings(type),
          is_container && may_hold_geometry(type),
          is_varlena,
          type,
          output};
}

Value AttributeType::store_value(Datum value, AttributeWriter& out) const {
  if (kind == Kind::kText) return store_varlena_text(value, out);
  if (is_integer()) return Value::integer(integer_of(kind, value));
  if (kind == Kind::kBoolean) return Value::boolean(DatumGetBool(value));
  if (kind == Kind::kFloat) return Value::single(DatumGetFloat4(value));
  if (kind == Kind::kDouble) return Value::real(DatumGetFloat8(value));
  if (kind == Kind::kNumeric) return value_of(number_of(value));

  TextForecast forecast;
  std::optional<CanonicalStyles> styles;
  if (forms == Forms::kOwn) {
    if (has_geometry || (is_varlena && contents_size(value) > kSmallValue))
      forecast = forecast_text(value, type, out.most_bytes());
    out.expect(forecast.least_size);
    styles.emplace();
  }
  const std::string_view text = guarded([&] { return text_of(*this, value, forecast.has_json); });
  out.expect(least_utf8_size(text.size()));
  return out.text(to_utf8(text));
}

void AttributeType::store_members(Datum value, std::string_view column_name,
                                  AttributeWriter& out) const {
  if (kind == Kind::kJsonb) return store_jsonb(value, forms, column_name, out);
  if (kind == Kind::kJson) return store_json(value, column_name, out);
  store_hstore(value, output, out);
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
