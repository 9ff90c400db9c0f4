add_subdirectory(core)
add_subdirectory(vector)
add_subdirectory(market)
add_subdirectory(scenario)
