#include "core/layer/render_options.h"

#include "core/base/options.h"
#include "core/draw/tile_frame.h"
#include "core/layer/layer_encoder.h"

namespace maptile {

RenderOptions RenderOptions::parse(const Json& object, std::vector<std::string_view> other_keys) {
  other_keys.insert(other_keys.end(), {"layer", "geom_column", "columns", "id_column", "rank",
                                       "order_by", "sum", "srid", "extent", "buffer", "tolerance",
                                       "max_bytes", "spacing", "cluster", "labels"});
  const OptionReader reader(object, other_keys);
  const auto integer = [&](const char* key, int64_t least, int64_t most, int32_t& value) {
    value = static_cast<int32_t>(reader.integer(key, least, most).value_or(value));
  };

  RenderOptions o;
  o.layer = reader.text("layer");
  o.geom_column = reader.text("geom_column");
  o.columns = reader.texts("columns");
  o.id_column = reader.text("id_column");
  o.rank = reader.text("rank");
  o.order_by = reader.text("order_by");
  o.sum = reader.texts("sum").value_or(o.sum);
  integer("srid", 0, 999999, o.srid);
  integer("extent", 1, TileFrame::kLargest, o.extent);
  integer("buffer", 0, TileFrame::kLargest, o.buffer);
  o.tolerance = reader.number("tolerance", 0, TileFrame::kLargest).value_or(o.tolerance);
  o.max_bytes = reader.integer("max_bytes", 0, kLargestLayer).value_or(o.max_bytes);
  o.spacing = reader.number("spacing", 0, TileFrame::kLargest).value_or(o.spacing);
  o.cluster = reader.boolean("cluster").value_or(o.cluster);
  o.labels = reader.boolean("labels").value_or(o.labels);

  if (o.max_bytes != 0 && o.max_bytes < kLeastMaxBytes) {
    throw_out_of_range("max_bytes", static_cast<double>(o.max_bytes),
                       "at least " + std::to_string(kLeastMaxBytes) + ", or 0 for no limit");
  }
  if (o.layer && o.layer->empty()) {
    throw Error(ErrorCode::kOutOfRange, "option \"layer\" must not be empty");
  }
  return o;
}

}  // namespace maptile
