"""How this package's kernels are compiled. Both forms save compile time over a plain kernel."""

from assignopt.jit import kernel_with

inner = kernel_with(no_cpython_wrapper=True, no_cfunc_wrapper=True)
"""A kernel that only other kernels call."""

hot = kernel_with(no_cpython_wrapper=True, no_cfunc_wrapper=True, _nrt=False, forceinline=True)
"""An inner kernel that allocates nothing, and so need not count references to its arrays."""

hot_sum = kernel_with(
    no_cpython_wrapper=True, no_cfunc_wrapper=True, _nrt=False, fastmath={"reassoc", "nsz", "nnan"}
)
"""A `hot` kernel whose sums and maxima may be taken in any order, so that they vectorize."""
