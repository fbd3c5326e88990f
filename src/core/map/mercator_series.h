// The two piecewise Taylor series behind the projection. The build generates their coefficients.
#pragma once

#include <cstdint>

#include "core/base/numeric.h"

namespace maptile::series {

// Northing: map units north of the equator, in powers of the degrees from a piece's centre.
// The function is singular at the pole, so pieces shrink towards it: 32 for each doubling of the
// colatitude, which the bits of a double give directly. No piece reaches past 1/64 of the way to
// the pole, so the terms left out sum to less than one map unit.
constexpr double kNorthingMaxLatitude = 86;
constexpr int kNorthingPieces = 142;
constexpr int kNorthingTerms = 8;
constexpr int kNorthingShift = 52 - 5;
constexpr uint64_t kNorthingOrigin = 0x4010000000000000;  // 4.0, the least colatitude

inline int northing_piece(double abs_lat) {
  const double colatitude = 90 - abs_lat;
  constexpr uint64_t kHalfPiece = uint64_t{1} << (kNorthingShift - 1);
  return static_cast<int>((load<uint64_t>(&colatitude) - kNorthingOrigin + kHalfPiece) >>
                          kNorthingShift);
}

inline double northing_centre(int piece) {
  const uint64_t bits = kNorthingOrigin + (static_cast<uint64_t>(piece) << kNorthingShift);
  return 90 - load<double>(&bits);
}

extern const double kNorthing[kNorthingPieces][kNorthingTerms];

// Edge: the latitude of a row edge in fixed-point degrees, in powers of the half-pieces from a
// piece's centre. A half-piece is 1/128 of the radius of convergence, so the terms left out sum to
// less than 2^-94, and the rounding of those kept to less than 2^-95.
constexpr int kEdgePieces = 129;
constexpr int kEdgeTerms = 14;
constexpr int kEdgeHalfPieceBits = 22;
constexpr int kEdgeFractionBits = 100;
constexpr Int128 kEdgeError = 128;  // in units of the last place

extern const Int128 kEdge[kEdgePieces][kEdgeTerms];

// The latitude of the zoom-31 edge that lies `rows` (0 to 2^30) from the equator.
inline Int128 edge_latitude(int64_t rows) {
  const int64_t piece = ((rows >> kEdgeHalfPieceBits) + 1) / 2;
  const int64_t offset = rows - (2 * piece << kEdgeHalfPieceBits);
  Int128 sum = 0;
  for (int term = kEdgeTerms - 1; term >= 0; term--) {
    sum = kEdge[piece][term] + (sum * offset >> kEdgeHalfPieceBits);
  }
  return sum;
}

}  // namespace maptile::series
