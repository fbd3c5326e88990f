// Random rows through the whole pipeline, in two orders and in two parts.
#include <memory>

#include "core/layer/archive.h"
#include "core/layer/layer_builder.h"
#include "core/layer/vector_tile_reader.h"
#include "fuzz/targets.h"

namespace maptile::fuzz {
namespace {

const Tile kTile{10, 512, 511};
constexpr double kTileMetres = 2 * kHalfWorldMetres / 1024;

struct TestRow final : Row {
  Paths<double> paths;
  unsigned score = 0;
  unsigned name_size = 0;
  ExactSum term;

  SortKey rank(FeatureStore&) override { return {score / 4, SortKey::kNoBytes, score < 4}; }
  uint32_t weight() override { return name_size; }
  const ExactSum* terms() override { return &term; }
  bool describe(FeatureStore& store, size_t /*most_bytes*/) override {
    store.add_attribute(0, store.text(std::string(name_size, 'n')));
    return true;
  }
};

TestRow take_row(std::string_view& input, double spread) {
  TestRow row;
  const unsigned kind = take_byte(input);
  row.score = take_byte(input) % 16;
  row.name_size = kind / 32 * (kind / 32);
  row.term = ExactSum(1.0 / (kind + 1));
  Vertex at{take_byte(input) * spread - 100, take_byte(input) * spread - 100};
  const double step = std::ldexp(1, static_cast<int>(kind / 4 % 8) * 2 - 6);
  const unsigned dimension = kind % 4 % 3;
  for (unsigned i = 0; i < 1 + 2 * dimension; i++) {
    row.paths.points.push_back(at);
    const unsigned move = i < 2 * dimension ? take_byte(input) : 0;
    at = {at.x + (static_cast<int>(move % 16) - 8) * step,
          at.y + (static_cast<int>(move / 16) - 8) * step};
  }
  row.paths.end_path(static_cast<PartKind>(dimension));
  return row;
}

LayerSpec take_spec(std::string_view& input) {
  const unsigned flags = take_byte(input);
  LayerSpec spec;
  spec.frame = {kTile, (flags & 1) != 0 ? 4096 : 1 + static_cast<int32_t>(take_byte(input)),
                (flags & 2) != 0 ? 64 : 0};
  spec.name = 'a';
  spec.tolerance = flags >> 2 & 1;
  spec.spacing = (flags & 8) != 0 ? take_byte(input) : 0;
  spec.cluster = (flags & 16) != 0;
  spec.labels = (flags & 0xE0) == 0xE0;
  spec.max_bytes = 100 + 3 * take_byte(input);
  for (const char* key : {"name", "sum", "point_count"}) spec.keys.intern(key);
  spec.column_count = 1;
  spec.sums = {LayerSpec::SumType::kReal};
  return spec;
}

void check_thinning(std::string_view input) {
  const LayerSpec spec = take_spec(input);
  const double spread = std::ldexp(kTileMetres / 240, -static_cast<int>(take_byte(input) % 12));
  std::vector<TestRow> rows;
  while (!input.empty()) rows.push_back(take_row(input, spread));

  FeatureDrawer drawer;
  LayerBuilder whole(spec, nullptr, nullptr);
  LayerBuilder even(spec, nullptr, nullptr);
  LayerBuilder odd(spec, nullptr, nullptr);
  const auto add = [&](LayerBuilder& layer, TestRow& row) {
    layer.add({view_of(row.paths), {kMercatorSrid, false, nullptr}}, row, drawer);
  };
  for (size_t i = 0; i < rows.size(); i++) {
    add(whole, rows[i]);
    add(i % 2 == 0 ? even : odd, rows[rows.size() - 1 - i]);
  }
  odd.shrink();
  ArchiveWriter sent;
  odd.transfer(sent);
  ArchiveReader received(sent.bytes);
  LayerBuilder copy(spec, nullptr, nullptr);
  copy.transfer(received);
  even.absorb(copy);

  const std::string layer = whole.finish(drawer);
  require(layer.size() <= spec.max_bytes, "the layer fits");
  require(layer == even.finish(drawer), "the same rows give the same bytes");
  VectorTileReader reader(layer);
  const Bounds buffered =
      Bounds{0, 0, 1.0 * spec.frame.extent, 1.0 * spec.frame.extent}.grown(spec.frame.buffer);
  while (const VectorTileReader::Feature* feature = reader.next())
    require(buffered.holds(feature->paths.bounds()), "features lie within the buffer");
}

const Registered kThinning{{"thinning", check_thinning}};

}  // namespace
}  // namespace maptile::fuzz
