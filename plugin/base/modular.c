#include "base/modular.h"

#include <math.h>
#include <stdbool.h>
#include <stdlib.h>

static const long double rounding = 4e-15L;
enum { SHORT_DIGITS = 10, ALL_DIGITS = 15, LARGEST_DENOMINATOR = 1000000 };

static residue power(residue base, uint64_t exponent) {
    residue result = 1;
    for (; exponent; exponent >>= 1, base = residue_multiply(base, base)) {
        result = exponent & 1 ? residue_multiply(result, base) : result;
    }
    return result;
}

residue residue_invert(residue a) {
    return a == 1 || a == MODULUS - 1 ? a : power(a, MODULUS - 2);
}

static residue power_of_ten(int exponent) {
    const residue tenth = (9 * (unsigned __int128)MODULUS + 1) / 10;
    return power(exponent < 0 ? tenth : 10, (uint64_t)abs(exponent));
}

/* By the convergents of its continued fraction. */
static bool find_fraction(long double x, residue *fraction) {
    long double numerators[2] = {0, 1};
    long double denominators[2] = {1, 0};
    for (long double rest = x;;) {
        const long double whole = floorl(rest);
        const long double numerator = whole * numerators[1] + numerators[0];
        const long double denominator = whole * denominators[1] + denominators[0];
        if (!(denominator <= LARGEST_DENOMINATOR)) {
            return false;
        }
        if (fabsl(numerator - x * denominator) <= rounding * numerator) {
            *fraction = residue_multiply((residue)numerator, residue_invert((residue)denominator));
            return true;
        }
        numerators[0] = numerators[1], numerators[1] = numerator;
        denominators[0] = denominators[1], denominators[1] = denominator;
        rest = 1 / (rest - whole);
    }
}

residue residue_of(double value) {
    if (value == 0) {
        return 0;
    }
    int exponent = (int)floor(log10(fabs(value)));
    const long double mantissa = fabs(value) * powl(10, -exponent);
    const long double digits = mantissa * 1e9L;
    residue result = (residue)(digits + 0.5L);
    if (fabsl(digits - result) <= rounding * digits) {
        exponent -= SHORT_DIGITS - 1;
    } else if (!find_fraction(mantissa, &result)) {
        result = (residue)(mantissa * 1e14L + 0.5L);
        exponent -= ALL_DIGITS - 1;
    }
    result = residue_multiply(result, power_of_ten(exponent));
    return value < 0 ? residue_negate(result) : result;
}

residue residue_arbitrary(uint64_t key) {
    key = (key + 1) * 0x9e3779b97f4a7c15;
    key = (key ^ key >> 30) * 0xbf58476d1ce4e5b9;
    key = (key ^ key >> 27) * 0x94d049bb133111eb;
    return (key ^ key >> 31) % (MODULUS - 1) + 1;
}
