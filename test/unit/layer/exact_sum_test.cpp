#include "core/layer/exact_sum.h"

#include <cmath>

#include "gen/real.h"
#include "unit/support.h"

namespace maptile {
namespace {

template <typename Terms>
ExactSum sum_of(const Terms& terms) {
  ExactSum sum;
  for (const auto term : terms) sum.add(ExactSum(term));
  return sum;
}

TEST(ExactSum, IsTheSameInAnyOrderAndNearTheTruth) {
  Random random(1);
  for (int round = 0; round < 2000; round++) {
    std::vector<double> terms(random.small(1, 30));
    const int scale = random.small(-1000, 900);
    Real truth;
    double greatest = 0;
    for (double& term : terms) {
      term = std::ldexp(random.real(-1, 1), scale + random.small(0, round % 100));
      truth = truth + term;
      greatest = std::max(greatest, std::abs(term));
    }
    const double sum = sum_of(terms).to_double();
    ASSERT_NEAR(sum, truth.to_double(), std::abs(sum) * 0x1p-52 + greatest * 0x1p-90);
    std::sort(terms.begin(), terms.end());
    ASSERT_EQ(sum_of(terms).to_double(), sum);
  }
}

TEST(ExactSum, KeepsEveryDigitOfIntegers) {
  using Terms = std::vector<int64_t>;
  EXPECT_EQ(sum_of(Terms{INT64_MAX, INT64_MAX, INT64_MIN}).to_integer(), INT64_MAX - 1);
  EXPECT_EQ(sum_of(Terms{INT64_MIN, 0}).to_integer(), INT64_MIN);
  EXPECT_EQ(sum_of(Terms{5, -5}).to_integer(), 0);
  EXPECT_EQ(sum_of(Terms{INT64_MAX, 1}).to_integer(), std::nullopt);
  EXPECT_EQ(sum_of(Terms{INT64_MAX, INT64_MAX}).to_double(), 0x1p64);
}

TEST(ExactSum, CarriesInfinityAndNan) {
  EXPECT_EQ(sum_of(std::vector{1.0, HUGE_VAL}).to_double(), HUGE_VAL);
  EXPECT_TRUE(std::isnan(sum_of(std::vector{-HUGE_VAL, 1.0, HUGE_VAL}).to_double()));
  EXPECT_EQ(sum_of(std::vector{0.5, 0.25}).to_integer(), std::nullopt);
  EXPECT_FALSE(ExactSum().has_terms());
}

}  // namespace
}  // namespace maptile
