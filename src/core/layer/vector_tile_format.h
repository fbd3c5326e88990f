// The numbers of the vector tile format, version 2.1.
#pragma once

namespace maptile::mvt {

// The fields of vector_tile.proto.
enum TileField { kLayer = 3, kFirstExtension = 16 };
enum LayerField { kName = 1, kFeature, kKey, kValue, kExtent, kVersion = 15 };
enum FeatureField { kId = 1, kTags, kType, kGeometry };
enum ValueField { kString = 1, kFloat, kDouble, kInt, kUint, kSint, kBool };

enum GeometryType { kPoints = 1, kLines, kPolygons };
enum Command { kMoveTo = 1, kLineTo = 2, kClosePath = 7 };

}  // namespace maptile::mvt
