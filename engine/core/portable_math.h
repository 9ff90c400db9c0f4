#pragma once

// Elementary functions that give the same bits on every processor. The C library's do not: it
// chooses among versions at run time, and a fit turns a difference in the last bit into another
// limit. These use only operations that IEEE 754 rounds exactly.
//
// Each is within one unit in the last place, or two for Atan and Erfc. Zeros, infinities, NaN and
// arguments out of range give what the functions of <cmath> give.
namespace plimsoll::portable {

double Exp(double x);
double Expm1(double x);
double Log(double x);
double Log1p(double x);
double Atan(double x);
double Erfc(double x);

// The logarithm in extended precision, for sums whose terms cancel. `x` must be within the range of
// a positive double.
long double ExtendedLog(long double x);

}  // namespace plimsoll::portable
