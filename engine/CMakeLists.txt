add_subdirectory(core)
add_subdirectory(vector)
add_subdirectory(market)
