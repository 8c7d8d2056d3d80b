# For a prefix that pkg-config does not search: cmake -DCMAKE_PREFIX_PATH=PREFIX
cmake_minimum_required(VERSION 3.13)
project(pingpong C)

find_package(PkgConfig REQUIRED)
pkg_check_modules(PDES REQUIRED IMPORTED_TARGET pdes)

add_executable(pingpong pingpong.c)
target_link_libraries(pingpong PkgConfig::PDES)
