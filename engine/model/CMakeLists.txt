plimsoll_library(model
  SOURCES diagnostics.cc fit.cc likelihood.cc search_space.cc statistics.cc volatility_filter.cc
          volatility_model.cc
  PUBLIC plimsoll_core
  PRIVATE Eigen3::Eigen ${NLOPT})
# At -O2 GCC 12 does not vectorise the likelihood's loops.
set_source_files_properties(likelihood.cc volatility_filter.cc PROPERTIES COMPILE_OPTIONS -O3)
