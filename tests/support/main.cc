#define CATCH_CONFIG_RUNNER
#include <catch2/catch.hpp>

#include <cstdlib>

int main(int argc, char** argv) {
  // Property tests repeat exactly, unless RC_PARAMS asks for other draws.
  setenv("RC_PARAMS", "seed=1876 max_success=40", /*replace=*/0);
  return Catch::Session().run(argc, argv);
}
