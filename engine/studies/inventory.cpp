#include "engine/studies/inventory.h"

#include "engine/model/editing.h"
#include "engine/model/schema.h"
#include "engine/model/text.h"
#include "engine/numeric/stopwatch.h"
#include "engine/opf/diagnosis.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace nodal {

Result takeInventory(const Case& grid) {
    const Stopwatch watch;
    const Network network = buildNetwork(grid, Model::Ac);
    Result result;
    result.study = "check";
    result.message = "The case is valid.";
    result.problems = blankSolution(grid, network).problems;
    if (const auto unusable = findUnusableCurve(grid, network)) result.problems.push_back(*unusable);
    for (Problem& problem : result.problems) problem.severity = Severity::Warning;
    const auto warn = [&](std::string text) { result.problems.push_back({Severity::Warning, std::move(text), {}}); };

    double loadMw = 0;
    double firmMw = 0;
    double capacityMw = 0;
    for (const auto& device : network.loads) {
        const Load& load = grid.loads[device.row];
        loadMw += load.pMw * grid.system.loadScale;
        firmMw += (load.responsive ? load.minMw : load.pMw) * grid.system.loadScale;
    }
    for (const auto& device : network.units) capacityMw += grid.units[device.row].pMaxMw;
    if (firmMw > capacityMw)
        warn(fmt::format("The load, {} MW, is more than the running units can make, {} MW.", fixed(firmMw, 1),
                         fixed(capacityMw, 1)));
    if (lacksCosts(grid)) warn("No unit has a cost, so an OPF will have no prices.");

    result.addFigure({"name", "Name", "", 0}, grid.system.name);
    for (const Schema& schema : schemas())
        if (!schema.isSettings())
            result.addFigure({fmt::format("counts.{}", schema.tableKey), std::string(schema.title), "", 0},
                             wholeCell(schema.count(grid)));
    result.addFigure({"counts.islands", "Islands", "", 0}, wholeCell(network.references.size()));
    result.addFigure({"load_mw", "Load", "MW", 3}, loadMw);
    result.addFigure({"capacity_mw", "Capacity", "MW", 3}, capacityMw);
    result.addFigure({"source", "Source", "", 0}, grid.system.source);
    Table& scenarios = result.addTable("scenarios", "Scenarios", grid.scenarios.size());
    scenarios.addColumn({"name", "Name", "", 0}, [&](std::size_t row) { return grid.scenarios[row].name; });
    scenarios.addColumn({"changes", "Changes", "", 0},
                        [&](std::size_t row) { return wholeCell(grid.scenarios[row].changes.size()); });
    result.seconds = watch.seconds();
    return result;
}

std::string fieldReference() {
    std::string text;
    for (const Schema& schema : schemas()) {
        text +=
            fmt::format("{}{}{}.FIELD\n", text.empty() ? "" : "\n", schema.key, schema.isSettings() ? "" : ".NUMBER");
        for (const Field& field : schema.fields) {
            const std::string unit =
                field.choices.empty() ? std::string(field.unit) : fmt::format("{}", fmt::join(field.choices, "|"));
            text += fmt::format("  {:<23} {:<8} {}{}\n", field.key, field.type == FieldType::Flag ? "yes|no" : unit,
                                field.help, field.derived ? " Derived, so not in files." : "");
        }
    }
    return text;
}

} // namespace nodal
