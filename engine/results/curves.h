#pragma once

#include "engine/model/schema.h" // First, or GCC takes FieldType::Curve to shadow the name below.
#include "engine/results/result.h"

namespace nodal {

/// One number for each point of a sweep or hour of a day, with a gap where there is none.
using Curve = std::vector<double>;

/// A range widened to hold a curve.
Range extentOf(const Curve& curve, Range range = {});
/// The rows with the largest scores, in their own order.
std::vector<std::size_t> largest(std::size_t count, std::size_t most, const std::function<double(std::size_t)>& score);
/// A chart with a category for each hour or year, from 1.
Chart chartOver(std::size_t steps, std::string key, std::string title, std::string xTitle, std::string yTitle);
/// A table whose first column counts its rows, as hours or years, from 1.
Table& addTimeTable(Result& result, std::string key, std::string title, Column counter, std::size_t steps);
/// Stacks the largest of some curves by name, and the rest as one.
void stackLargest(Chart& chart, const std::vector<Curve>& curves,
                  const std::function<std::string(std::size_t)>& nameAt);
void addCurve(Table& table, Column column, const Curve& curve);

} // namespace nodal
