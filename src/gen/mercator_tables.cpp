// Prints the Taylor coefficients that core/map/mercator_series.h describes. MPFR rounds correctly,
// so the output is the same on every machine.
#include <cmath>
#include <cstdio>
#include <vector>

#include "core/map/mercator_series.h"
#include "gen/real.h"

namespace maptile::series {
namespace {

// The series of F in steps of `step`, where F' = f, f' = sign * f * g and g' = f * f.
// That is the Mercator ordinate for f = sec and g = tan, and its inverse for f = sech and g = tanh.
std::vector<Real> expand(const Real& start, const Real& f0, const Real& g0, int sign,
                         const Real& step, int terms) {
  std::vector<Real> result{start};
  std::vector<Real> f{f0};
  std::vector<Real> g{g0};
  for (int n = 0; n + 1 < terms; n++) {
    Real fg;
    Real ff;
    for (int i = 0; i <= n; i++) {
      fg = fg + f[i] * g[n - i];
      ff = ff + f[i] * f[n - i];
    }
    result.push_back(f[n] * step / (n + 1));
    f.push_back(sign * fg * step / (n + 1));
    g.push_back(ff * step / (n + 1));
  }
  return result;
}

void print_northings() {
  const Real degree = Real::pi() / 180;
  std::printf("alignas(64) const double kNorthing[kNorthingPieces][kNorthingTerms] = {\n");
  for (int piece = 0; piece < kNorthingPieces; piece++) {
    const Real lat = northing_centre(piece) * degree;
    const Real tangent = lat.apply(mpfr_tan);
    std::printf("{");
    for (const Real& term : expand(tangent.apply(mpfr_asinh), lat.apply(mpfr_sec), tangent, 1,
                                   degree, kNorthingTerms)) {
      std::printf("%a,", (term * 0x1p52 / Real::pi()).to_double());
    }
    std::printf("},\n");
  }
  std::printf("};\n");
}

// Prints a fixed-point number in three parts, as no literal holds 128 bits.
void print_fixed(const Real& value) {
  Real rest = (value * std::ldexp(1, kEdgeFractionBits) + 0.5).floor();
  for (const int shift : {80, 40, 0}) {
    const Real part = (rest / std::ldexp(1, shift)).floor();
    rest = rest - part * std::ldexp(1, shift);
    std::printf("%+.0f*(Int128{1}<<%d)", part.to_double(), shift);
  }
  std::printf(",");
}

void print_edges() {
  const Real half_piece = Real::pi() / (2 * (kEdgePieces - 1));
  std::printf("const Int128 kEdge[kEdgePieces][kEdgeTerms] = {\n");
  for (int piece = 0; piece < kEdgePieces; piece++) {
    const Real t = 2 * piece * half_piece;
    std::printf("{");
    for (const Real& term : expand(t.apply(mpfr_sinh).apply(mpfr_atan), t.apply(mpfr_sech),
                                   t.apply(mpfr_tanh), -1, half_piece, kEdgeTerms)) {
      print_fixed(term * 180 / Real::pi());
    }
    std::printf("},\n");
  }
  std::printf("};\n");
}

}  // namespace
}  // namespace maptile::series

int main() {
  maptile::series::print_northings();
  maptile::series::print_edges();
  return std::fflush(stdout) == 0 ? 0 : 1;
}
