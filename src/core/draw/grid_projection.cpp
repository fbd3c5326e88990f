#include "core/draw/grid_projection.h"

#ifdef __x86_64__
#include <immintrin.h>
#endif

namespace maptile {
namespace {

void project_each(Vertex* begin, const Vertex* end, const Crs& crs,
                  const GridTransform& transform) {
  for (Vertex* v = begin; v < end; v++) *v = transform(crs.project(*v));
}

#ifdef __x86_64__

// These take the steps of project_degrees() and project_metres(), four vertices at a time. Whole
// numbers are kept in doubles, where their one sum rounds as its conversion from an integer would.
// Four that are not all ordinary go the long way.
// NOLINTBEGIN(portability-simd-intrinsics)
using Four = __m256d;

[[gnu::target("avx")]] inline Four size_of(Four v) {
  return _mm256_andnot_pd(_mm256_set1_pd(-0.0), v);
}

[[gnu::target("avx")]] inline bool is_any_at_most(Four v, double most) {
  return _mm256_movemask_pd(_mm256_cmp_pd(v, _mm256_set1_pd(most), _CMP_LE_OQ)) != 0;
}

[[gnu::target("avx")]] inline Four edge_distance(Four position) {
  const Four edge =
      _mm256_round_pd(position * (1.0 / kCell), _MM_FROUND_TO_NEAREST_INT | _MM_FROUND_NO_EXC);
  return size_of(position - edge * static_cast<double>(kCell));
}

// Only where all four lie in one piece of the series, as neighbours nearly always do.
[[gnu::target("avx")]] inline bool estimate_northings(Four& y) {
  const Four lat = size_of(y);
  if (is_any_at_most(series::kNorthingMaxLatitude - lat, 0)) return false;
  const int piece = series::northing_piece(lat[0]);
  if (series::northing_piece(lat[1]) != piece || series::northing_piece(lat[2]) != piece ||
      series::northing_piece(lat[3]) != piece)
    return false;
  const double* c = series::kNorthing[piece];
  const Four d = lat - series::northing_centre(piece);
  const Four d2 = d * d;
  const Four tail = (c[4] + c[5] * d) + d2 * (c[6] + c[7] * d);
  const Four northing = c[0] + (c[1] * d + d2 * ((c[2] + c[3] * d) + d2 * tail));
  y = _mm256_or_pd(size_of(northing), _mm256_and_pd(_mm256_set1_pd(-0.0), y));
  return true;
}

// Returns the first vertex that it has left.
[[gnu::target("avx")]] Vertex* project_fours(Vertex* v, const Vertex* end, bool in_metres,
                                             const GridTransform& transform) {
  constexpr int kTruncate = _MM_FROUND_TO_ZERO | _MM_FROUND_NO_EXC;
  const double scale = in_metres ? 0x1p52 / kHalfWorldMetres : 0x1p53 / 360;
  constexpr int64_t kCentre = kWorld / 2;
  const auto centre_x = static_cast<double>(kCentre - transform.origin.x);
  const auto centre_y = static_cast<double>(kCentre - transform.origin.y);
  const double to_grid = transform.scale;
  for (; end - v >= 4; v += 4) {
    const Four first = _mm256_loadu_pd(&v[0].x);
    const Four second = _mm256_loadu_pd(&v[2].x);
    Four x = _mm256_unpacklo_pd(first, second);
    Four y = _mm256_unpackhi_pd(first, second);
    if (in_metres) {
      if (is_any_at_most(kHalfWorldMetres - _mm256_max_pd(size_of(x), size_of(y)), 0)) break;
      y *= scale;
    } else if (!estimate_northings(y)) {
      break;
    }
    x = _mm256_round_pd(x * scale, kTruncate);
    y = _mm256_round_pd(y, kTruncate);
    if (is_any_at_most(_mm256_min_pd(edge_distance(x), edge_distance(y)), detail::kEstimateError))
      break;
    x = (centre_x + x) * to_grid;
    y = (centre_y - y) * to_grid;
    _mm256_storeu_pd(&v[0].x, _mm256_unpacklo_pd(x, y));
    _mm256_storeu_pd(&v[2].x, _mm256_unpackhi_pd(x, y));
  }
  return v;
}
// NOLINTEND(portability-simd-intrinsics)

#endif

}  // namespace

void project_to_grid(std::vector<Vertex>& path, const Crs& crs, const GridTransform& transform) {
  Vertex* v = path.data();
  const Vertex* const end = v + path.size();
#ifdef __x86_64__
  if (crs.matrix == nullptr && __builtin_cpu_supports("avx")) {
    while (end - (v = project_fours(v, end, crs.srid == kMercatorSrid, transform)) >= 4) {
      project_each(v, v + 4, crs, transform);
      v += 4;
    }
  }
#endif
  project_each(v, end, crs, transform);
}

}  // namespace maptile
