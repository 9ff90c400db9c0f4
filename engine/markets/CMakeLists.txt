add_subdirectory(common)
add_subdirectory(otc)
add_subdirectory(listed)
add_subdirectory(commodity)
