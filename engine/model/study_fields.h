#pragma once

#include "engine/model/schema.h"

// The fields that only studies read. Use them through `schemas`.
namespace nodal {

std::vector<Field> contractFields();
std::vector<Field> sweepFields();
std::vector<Field> methodFields();
std::vector<Field> stabilityFields();
std::vector<Field> reactiveFields();

} // namespace nodal
