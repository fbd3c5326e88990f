#include "core/base/json.h"

#include <gtest/gtest.h>

namespace maptile {
namespace {

TEST(Json, WritesMembersInOrderAndEscapesAsTheStandardSays) {
  Json object = json_object();
  set_member(object, "b\"", json_of(1));
  set_member(object, "a", json_array({json_of(-0.5), Json(), json_of("\\\n\x1f\x7f\xc3\xa9")}));
  set_member(object, "b\"", json_of(1e21));
  EXPECT_EQ(json_text(object),
            "{\"b\\\"\": 1e+21, \"a\": [-0.5, null, \"\\\\\\u000a\\u001f\x7f\xc3\xa9\"]}");
}

}  // namespace
}  // namespace maptile
