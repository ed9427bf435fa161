cmake_minimum_required(VERSION 3.25)
project(Prices LANGUAGES CXX)

find_package(Nodal 0.1 REQUIRED)
add_executable(prices prices.cpp)
target_link_libraries(prices PRIVATE Nodal::Engine)
