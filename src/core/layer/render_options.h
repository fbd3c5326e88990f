// The options of tile_render, checked as far as they can be without a table.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/base/json.h"

namespace maptile {

struct RenderOptions {
  static constexpr int64_t kLeastMaxBytes = 100;

  std::optional<std::string> layer;
  std::optional<std::string> geom_column;
  std::optional<std::vector<std::string>> columns;
  std::optional<std::string> id_column;
  std::optional<std::string> rank;
  std::optional<std::string> order_by;
  std::vector<std::string> sum;
  int32_t srid = 0;
  int32_t extent = 4096;
  int32_t buffer = 256;
  double tolerance = 1;
  int64_t max_bytes = 500000;
  double spacing = 0;
  bool cluster = false;
  bool labels = false;

  // The object may also hold `other_keys`, which are the caller's to read.
  static RenderOptions parse(const Json& object, std::vector<std::string_view> other_keys = {});
};

}  // namespace maptile
