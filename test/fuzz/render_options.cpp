#include "core/layer/render_options.h"

#include "core/layer/layer_encoder.h"
#include "fuzz/json_input.h"
#include "fuzz/targets.h"

namespace maptile::fuzz {
namespace {

void check_options(std::string_view input) {
  static const Words kKeys{"layer",     "geom_column", "columns", "id_column", "rank",
                           "order_by",  "sum",         "srid",    "extent",    "buffer",
                           "tolerance", "max_bytes",   "spacing", "cluster",   "labels"};
  const RenderOptions o = RenderOptions::parse(take_json_object(input, kKeys));
  require(o.extent > 0 && o.buffer >= 0 && int64_t{o.extent} + o.buffer <= INT32_MAX,
          "the buffered tile fits the grid's integers");
  require(o.tolerance >= 0 && o.tolerance <= INT32_MAX && o.spacing >= 0 && o.spacing <= INT32_MAX,
          "so do distances");
  require(o.max_bytes == 0 || (o.max_bytes >= RenderOptions::kLeastMaxBytes &&
                               o.max_bytes <= static_cast<int64_t>(kLargestLayer)),
          "the budget can be met");
  require(!o.layer || !o.layer->empty(), "a layer has a name");
}

const Registered kOptions{{"options", check_options}};

}  // namespace
}  // namespace maptile::fuzz
