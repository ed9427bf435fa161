find_package(CLI11 2 REQUIRED)

add_executable(nodal nodal.cpp)
target_link_libraries(nodal PRIVATE nodal_engine CLI11::CLI11)
target_compile_definitions(nodal PRIVATE NODAL_VERSION="${PROJECT_VERSION}")

if(NODAL_WINDOW)
  add_executable(nodal-studio studio.cpp)
  target_link_libraries(nodal-studio PRIVATE nodal_ui)
endif()
