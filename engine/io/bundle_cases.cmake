# Writes the files of cases/ into one source file, and sets bundled_cases_source to its path.
file(GLOB case_files CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/cases/*.nodal)
list(SORT case_files COMPARE NATURAL)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${case_files})

set(case_entries "")
foreach(case_file IN LISTS case_files)
  get_filename_component(case_name ${case_file} NAME_WLE)
  file(READ ${case_file} case_text)
  string(APPEND case_entries "        {\"${case_name}\", R\"nodal(${case_text})nodal\"},\n")
endforeach()

set(bundled_cases_source ${CMAKE_CURRENT_BINARY_DIR}/bundled_cases.cpp)
file(CONFIGURE OUTPUT ${bundled_cases_source} @ONLY CONTENT [[
#include "engine/io/case_file.h"

std::span<const nodal::BundledCase> nodal::bundledCases() {
    static const std::vector<BundledCase> all{
@case_entries@    };
    return all;
}
]])
set_source_files_properties(${bundled_cases_source} PROPERTIES COMPILE_OPTIONS -Wno-overlength-strings)
