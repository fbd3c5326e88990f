#include "pg/support/json.h"

#include "core/base/error.h"
#include "pg/support/boundary.h"

extern "C" {
#include "access/detoast.h"
}

namespace maptile::pg {
namespace {

class JsonReader {
 public:
  JsonReader(Datum jsonb, const char* what)
      : what_(what),
        iterator_(guarded([jsonb] { return JsonbIteratorInit(&DatumGetJsonbP(jsonb)->root); })) {}

  JsonbIteratorToken next() {
    return guarded([this] { return JsonbIteratorNext(&iterator_, &value_, false); });
  }

  // The value that the last token began.
  Json read(JsonbIteratorToken token, int depth) {
    if (token != WJB_BEGIN_ARRAY && token != WJB_BEGIN_OBJECT) return scalar();
    if (depth == kDeepestJson) {
      throw Error(ErrorCode::kPastLimit, std::string("JSON is nested too deeply in ") + what_ +
                                             ": the limit is " + std::to_string(kDeepestJson) +
                                             " levels");
    }
    if (token == WJB_BEGIN_ARRAY && value_.val.array.rawScalar) return read(next(), depth);
    Json json;
    json.kind = token == WJB_BEGIN_ARRAY ? Json::Kind::kArray : Json::Kind::kObject;
    while ((token = next()) != WJB_END_ARRAY && token != WJB_END_OBJECT) {
      if (token == WJB_KEY) {
        json.keys.push_back(scalar().text);
      } else {
        json.items.push_back(read(token, depth + 1));
      }
    }
    return json;
  }

 private:
  Json scalar() const {
    Json json;
    if (value_.type == jbvString) {
      json.kind = Json::Kind::kString;
      json.text.assign(value_.val.string.val, value_.val.string.len);
    } else if (value_.type == jbvBool) {
      json.kind = Json::Kind::kBoolean;
      json.number = value_.val.boolean ? 1 : 0;
    } else if (value_.type == jbvNumeric) {
      json.kind = Json::Kind::kNumber;
      json.number = guarded([this] {
        return DatumGetFloat8(
            DirectFunctionCall1(numeric_float8_no_overflow, NumericGetDatum(value_.val.numeric)));
      });
    }
    return json;
  }

  const char* what_;
  JsonbIterator* iterator_;
  JsonbValue value_{};
};

}  // namespace

Json read_json(Datum jsonb, const char* what) {
  const size_t size = toast_raw_datum_size(jsonb);
  if (size > kLargestJson) {
    throw Error(ErrorCode::kPastLimit, std::string("JSON is too large in ") + what + ": " +
                                           std::to_string(size) + " bytes, and the limit is " +
                                           std::to_string(kLargestJson));
  }
  JsonReader reader(jsonb, what);
  return reader.read(reader.next(), 0);
}

RenderOptions read_render_options(NullableDatum jsonb) {
  return jsonb.isnull ? RenderOptions() : RenderOptions::parse(read_json(jsonb.value, "options"));
}

Datum jsonb_datum(const std::string& text) {
  return guarded([&] { return DirectFunctionCall1(jsonb_in, CStringGetDatum(text.c_str())); });
}

}  // namespace maptile::pg
