#pragma once

// These elementary functions give the same bits on every processor. The C library's do not, since
// it chooses among versions at run time, and fitting a volatility model can turn a difference in
// the last bit into a different margin. These use only operations that IEEE 754 rounds exactly.
//
// Each is accurate to one unit in the last place, or two for Atan and Erfc. Zeros, infinities, NaN
// and arguments out of range give what the functions of <cmath> give.
namespace plimsoll::portable {

double Exp(double x);
double Expm1(double x);
double Log(double x);
double Log1p(double x);
double Atan(double x);
double Erfc(double x);

// Returns ln(x) in extended precision, for sums whose terms cancel. `x` must be within the range of
// a positive double.
long double ExtendedLog(long double x);

}  // namespace plimsoll::portable
