// A 256-bit real number, for generating tables and as the tests' oracle.
#pragma once

#include <cstdint>

#include <mpfr.h>

namespace maptile {

class Real {
 public:
  Real(double value = 0) {  // NOLINT(google-explicit-constructor): every double converts exactly
    mpfr_init2(value_, 256);
    mpfr_set_d(value_, value, MPFR_RNDN);
  }
  Real(const Real& other) : Real() { *this = other; }
  Real& operator=(const Real& other) {
    if (this != &other) mpfr_set(value_, other.value_, MPFR_RNDN);
    return *this;
  }
  ~Real() { mpfr_clear(value_); }

  static Real pi() {
    Real result;
    mpfr_const_pi(result.value_, MPFR_RNDN);
    return result;
  }

  // Applies one of MPFR's functions of one argument, such as mpfr_sinh.
  Real apply(int (*function)(mpfr_ptr, mpfr_srcptr, mpfr_rnd_t)) const {
    Real result;
    function(result.value_, value_, MPFR_RNDN);
    return result;
  }

  Real floor() const { return apply(mpfr_rint_floor); }
  double to_double(mpfr_rnd_t rounding = MPFR_RNDN) const { return mpfr_get_d(value_, rounding); }

  friend Real operator+(const Real& a, const Real& b) { return combine(mpfr_add, a, b); }
  friend Real operator-(const Real& a, const Real& b) { return combine(mpfr_sub, a, b); }
  friend Real operator*(const Real& a, const Real& b) { return combine(mpfr_mul, a, b); }
  friend Real operator/(const Real& a, const Real& b) { return combine(mpfr_div, a, b); }

 private:
  template <typename Function>
  static Real combine(Function function, const Real& a, const Real& b) {
    Real result;
    function(result.value_, a.value_, b.value_, MPFR_RNDN);
    return result;
  }

  mpfr_t value_;
};

}  // namespace maptile
