"""Floats that cannot overflow, for counts of paths. None is negative.

A complex number holds one: its real part, times 2**256 to the power of its imaginary part. Scaling
by a power of two is exact, so these round just as float64 does wherever that has the range.
"""

from funcbfs.jit import helper

ONE = 1 + 0j

_STEP, _HIGH, _LOW = 2.0**256, 2.0**128, 2.0**-128
_OUT_OF_RANGE = 6  # steps, by which every float64 has become 0 or infinite


@helper
def _balanced(digits: float, steps: float) -> complex:
    if digits >= _HIGH:
        return complex(digits / _STEP, steps + 1)
    if digits < _LOW:
        return complex(digits * _STEP, steps - 1)
    return complex(digits, steps)


@helper
def plus(left: complex, right: complex) -> complex:
    if left.real == 0 or right.real == 0:
        return right if left.real == 0 else left
    if left.imag == right.imag:
        return _balanced(left.real + right.real, left.imag)
    large, small = (left, right) if left.imag > right.imag else (right, left)
    if large.imag - small.imag > 1:  # too small to change a digit
        return large
    return _balanced(large.real + small.real / _STEP, large.imag)


@helper
def times(left: complex, right: complex) -> complex:
    return _balanced(left.real * right.real, left.imag + right.imag)


@helper
def inverse(number: complex) -> complex:
    return _balanced(1 / number.real, -number.imag)


@helper
def as_float(number: complex) -> float:
    """
    >>> huge = times(complex(3, 4), complex(1, 4))
    >>> as_float(huge), as_float(times(plus(huge, huge), inverse(huge)))
    (inf, 2.0)
    """
    digits = number.real
    for _ in range(min(int(abs(number.imag)), _OUT_OF_RANGE)):
        digits = digits * _STEP if number.imag > 0 else digits / _STEP
    return digits
