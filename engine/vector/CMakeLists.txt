set(kernels bound_kernels.cc curve_kernels.cc estimate_kernels.cc formula_kernels.cc grid_kernels.cc
            option_kernels.cc risk_kernels.cc rough_kernels.cc)
plimsoll_library(vector
  SOURCES ${kernels} tail.cc vector_pool.cc
  PUBLIC plimsoll_core
  PRIVATE hwy::hwy)
# Highway has each of these include itself, once for each instruction set.
set_source_files_properties(${kernels} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
