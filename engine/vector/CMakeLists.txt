plimsoll_library(vector
  SOURCES curve_kernels.cc option_kernels.cc risk_kernels.cc tail.cc vector_pool.cc
  PUBLIC plimsoll_core
  PRIVATE hwy::hwy)
