# Only the readers and the model are built, since Clang must instrument all that the fuzzer runs.
set(engine ${PROJECT_SOURCE_DIR}/engine)
include(${engine}/dependencies.cmake)
include(${engine}/io/bundle_cases.cmake)
find_package(nlohmann_json 3.10 REQUIRED)
file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${engine}/io/*.cpp ${engine}/model/*.cpp)

add_executable(fuzz_readers readers.cpp ${sources} ${bundled_cases_source})
target_include_directories(fuzz_readers PRIVATE ${PROJECT_SOURCE_DIR})
target_precompile_headers(fuzz_readers PRIVATE ${engine}/pch.h)
target_link_libraries(fuzz_readers PRIVATE fmt::fmt nlohmann_json::nlohmann_json PkgConfig::MATIO)
