find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(fmt REQUIRED)
find_package(nlohmann_json 3.10 REQUIRED)
find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(IPOPT REQUIRED IMPORTED_TARGET ipopt)
pkg_check_modules(CBC REQUIRED IMPORTED_TARGET cbc)
pkg_check_modules(NLOPT REQUIRED IMPORTED_TARGET nlopt)
find_path(SUITESPARSE_INCLUDE klu.h PATH_SUFFIXES suitesparse REQUIRED)
find_library(KLU_LIBRARY klu REQUIRED)
find_library(AMD_LIBRARY amd REQUIRED)

include(io/bundle_cases.cmake)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
# Every file that uses Eigen is among these, so that all agree on its alignment.
file(GLOB hot_sources layout/*.cpp network/*.cpp numeric/*.cpp opf/*.cpp io/matpower/scanner.cpp)
set_source_files_properties(${hot_sources} PROPERTIES COMPILE_OPTIONS "${hot_options}")
add_library(nodal_engine STATIC ${sources} ${bundled_cases_source})
target_include_directories(nodal_engine PUBLIC ${PROJECT_SOURCE_DIR})
target_include_directories(nodal_engine SYSTEM PRIVATE ${SUITESPARSE_INCLUDE})
target_link_libraries(nodal_engine
  PUBLIC Threads::Threads
  PRIVATE Eigen3::Eigen fmt::fmt nlohmann_json::nlohmann_json PkgConfig::IPOPT PkgConfig::NLOPT PkgConfig::CBC
          ${KLU_LIBRARY} ${AMD_LIBRARY})
# Complex products need no rescue from infinities here, and nothing reads errno after a square root.
target_compile_options(nodal_engine PRIVATE -fcx-limited-range -fno-math-errno)
