"""How this package's kernels are compiled.

Three habits recur in the kernels, all for speed. An index is cast to `uint64` so that Numba does
not test whether it is negative. Conditions are joined by `&`, and a value is often written before
it is known to be wanted, so that a loop has no branch for the processor to mispredict. Explicit
loops stand for NumPy's functions, which take long to compile.
"""

from assignopt.jit import kernel_with

_NO_PYTHON_ENTRY = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}

inner_kernel = kernel_with(**_NO_PYTHON_ENTRY)
"""A kernel that only other kernels call. Having no entry from Python, it compiles sooner."""

nonallocating_kernel = kernel_with(**_NO_PYTHON_ENTRY, _nrt=False)
"""An inner kernel that allocates no array, and so need not count references to its arrays."""

inlined_kernel = kernel_with(**_NO_PYTHON_ENTRY, _nrt=False, forceinline=True)
"""A nonallocating kernel that is copied into its callers."""

vectorized_kernel = kernel_with(**_NO_PYTHON_ENTRY, _nrt=False, fastmath={"nsz", "nnan"})
"""A nonallocating kernel whose minima and maxima may be taken in any order, and so in vectors.

Its sums may not, or their rounding would depend on the processor. Write those with `vectors`.
"""
