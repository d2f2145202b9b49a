cmake_minimum_required(VERSION 3.13)
project(filter CXX)

find_package(dynhuff 1.0 REQUIRED)

add_executable(filter filter.cpp)
target_compile_features(filter PRIVATE cxx_std_11)
target_link_libraries(filter PRIVATE dynhuff::dynhuff)

add_executable(filter-static filter.cpp)
target_compile_features(filter-static PRIVATE cxx_std_11)
target_link_libraries(filter-static PRIVATE dynhuff::static)
