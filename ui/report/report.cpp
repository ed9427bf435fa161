#include "ui/report/report.h"

#include "engine/io/files.h"
#include "engine/io/import.h"
#include "engine/layout/layout.h"
#include "engine/model/schema.h"
#include "engine/model/text.h"
#include "engine/results/markup.h"
#include "ui/charts/builder.h"
#include "ui/diagram/figure.h"
#include "ui/style/text.h"

#include <QDate>
#include <QFileInfo>
#include <QRegularExpression>

#include <algorithm>
#include <cmath>
#include <optional>
#include <ranges>

namespace nodal::ui {

namespace {

constexpr std::size_t mostRows = 120;
constexpr std::size_t mostColumns = 32;

class Words {
    Q_DECLARE_TR_FUNCTIONS(Report)
};

ExportableFigure diagramOf(SolvedCase solved, const Diagram& drawing, const std::string& map,
                           std::optional<Range> prices) {
    const auto state = std::make_shared<SolvedCase>(std::move(solved));
    state->grid.diagram = drawing;
    Scene scene;
    scene.setLayer(MapLayer::named(map).index());
    if (prices && map.empty()) scene.fixPriceScale(prices->low, prices->high);
    scene.setCase({state, &state->grid});
    scene.setSolution({state, &state->solution});
    return figureOf(scene, state->solution.highlighted);
}

/// A day that the window plays from its start is best shown at its peak.
std::size_t tellingRowOf(const Table& table) {
    const auto load = std::ranges::find(table.columns, "load_mw", &Column::key);
    if (!table.timeline || table.firstRow > 0 || load == table.columns.end()) return table.firstRow;
    const auto loadIn = [&](const std::vector<Cell>& row) { return row[load - table.columns.begin()]; };
    return std::ranges::max_element(table.rows, {}, loadIn) - table.rows.begin();
}

std::string withUnit(const Value& value, std::string_view unit) {
    return std::string(trimmed(toText(value) + " " + std::string(unit)));
}

Table settingsOf(const StudyRun& run) {
    Table table;
    table.title = Words::tr("Settings").toStdString();
    table.columns = {{"setting", "Setting", "", 0}, {"value", "Value", "", 0}};
    for (const StudyOption& option : run.study->options) {
        std::string value = run.request.option(option.key);
        if (const auto chosen = std::ranges::find(option.choices, value, &StudyOption::Choice::key);
            !option.choices.empty())
            value = (chosen != option.choices.end() ? *chosen : option.choices.front()).label;
        if (option.type == StudyOption::Type::Flag && value.empty()) value = "no";
        if (!value.empty()) table.rows.push_back({option.label, value});
    }
    std::vector<Kind> kinds = run.study->data;
    if (run.study->settings) kinds.insert(kinds.begin(), *run.study->settings);
    kinds.push_back(Kind::System);
    for (const Kind kind : kinds)
        for (const Field& field : schemaOf(kind).fields)
            if (schemaOf(kind).isSettings() && field.type != FieldType::Paragraph && field.key != "name" &&
                field.key != "opens_in_dc" && !toText(field.get(*run.grid, 0)).empty())
                table.rows.push_back({std::string(field.label), withUnit(field.get(*run.grid, 0), field.unit)});
    table.rows.push_back({"Seed", std::to_string(run.request.seed)});
    return table;
}

void addTable(Report& report, Table table) {
    const std::size_t rows = table.rows.size();
    const std::size_t columns = table.columns.size();
    if (rows == 0) return;
    table.rows.resize(std::min(rows, mostRows));
    for (std::size_t c = columns; c-- > 0;) {
        if (c < mostColumns && !table.columns[c].forScripts &&
            std::ranges::any_of(table.rows, [&](const auto& row) { return !table.columns[c].show(row[c]).empty(); }))
            continue;
        table.columns.erase(table.columns.begin() + static_cast<std::ptrdiff_t>(c));
        for (auto& row : table.rows) row.erase(row.begin() + static_cast<std::ptrdiff_t>(c));
    }
    if (!table.columns.empty()) report.blocks.emplace_back(std::move(table));
    if (rows > mostRows || columns > mostColumns)
        report.blocks.emplace_back(Report::Paragraph{
            Words::tr("The whole table has %1 rows and %2 columns. A spreadsheet or CSV export holds it all.")
                .arg(rows)
                .arg(columns),
            true});
}

/// A field that has its default value in every row is stated once, under the table.
void addElements(Report& report, const Case& grid, const Schema& schema) {
    Table table;
    table.title = schema.title;
    table.rows.resize(schema.count(grid));
    if (table.rows.empty()) return;
    table.addColumn({"id", capitalised(std::string(schema.noun)), "", 0},
                    [&](std::size_t row) { return wholeCell(schema.idAt(grid, row)); });
    Case plain;
    schema.append(plain, 0);
    QStringList shared;
    for (const Field& field : schema.fields) {
        if (field.derived) continue;
        const Value usual = field.get(plain, 0);
        if (std::ranges::all_of(std::views::iota(std::size_t{0}, table.rows.size()),
                                [&](std::size_t row) { return field.get(grid, row) == usual; })) {
            const auto* number = std::get_if<double>(&usual);
            const bool finite = number != nullptr && std::isfinite(*number);
            if (!toText(usual).empty())
                shared << translated(field.label) + ": " + qt(withUnit(usual, finite ? field.unitIn(grid) : ""));
            continue;
        }
        table.addColumn({std::string(field.key), std::string(field.label), std::string(field.unitIn(grid)), -8},
                        [&](std::size_t row) {
                            const Value value = field.get(grid, row);
                            return std::holds_alternative<double>(value) ? Cell(std::get<double>(value))
                                                                         : Cell(toText(value));
                        });
    }
    addTable(report, std::move(table));
    if (!shared.isEmpty())
        report.blocks.emplace_back(Report::Paragraph{Words::tr("In every row. %1.").arg(shared.join("; ")), true});
}

void addAnswer(Report& report, const Result& result) {
    report.blocks.emplace_back(Report::Heading{Words::tr("Result")});
    report.blocks.emplace_back(Report::Paragraph{qt(result.message)});
    Table figures;
    figures.columns = {{"figure", "Figure", "", 0}, {"value", "Value", "", 0}};
    for (const auto& [column, value, headline] : result.figures)
        if (const auto* number = std::get_if<double>(&value); !column.forScripts && !column.show(value).empty())
            figures.rows.push_back({column.label, (number != nullptr && column.decimals >= 0
                                                       ? grouped(*number, column.decimals).toStdString()
                                                       : column.show(value)) +
                                                      " " + column.unit});
    addTable(report, std::move(figures));
    report.blocks.emplace_back(Report::Heading{Words::tr("Warnings")});
    if (result.problems.empty()) report.blocks.emplace_back(Report::Paragraph{Words::tr("None."), true});
    for (const Problem& problem : result.problems | std::views::take(mostRows))
        report.blocks.emplace_back(Report::Paragraph{qt(problem.text)});
}

} // namespace

std::vector<ExportableFigure> figuresOf(const StudyRun& run) {
    std::vector<ExportableFigure> figures;
    const Result& result = *run.result;
    const Diagram drawing = completedDiagram(*run.grid, 1);
    const auto stated =
        std::ranges::find_if(result.tables, [](const Table& table) { return table.stateOf && !table.rows.empty(); });
    if (stated != result.tables.end()) {
        const Table& table = *stated;
        const std::size_t shown = tellingRowOf(table);
        const Column& first = table.columns[0];
        QString row = translated(first.label) + (table.timeline ? " " : ": ") + qt(first.show(table.rows[shown][0]));
        if (!table.elements.empty())
            row = translated(table.title) + ": " + qt(nameOf(*run.grid, table.elements[shown]));
        for (const View& view : table.views.empty() ? std::vector{View{{}, table.stateOf, table.map}} : table.views) {
            ExportableFigure& figure =
                figures.emplace_back(diagramOf(view.stateOf(shown), drawing, view.map, table.timeline));
            figure.title = view.title.empty()
                               ? row
                               : translated(view.title) + (view.map.empty() ? " (" + row.toLower() + ')' : "");
            if (figures.size() > 1)
                figure.name +=
                    QStringLiteral("_%1_%2")
                        .arg(figures.size())
                        .arg(qt(view.title).toLower().replace(QRegularExpression("[^a-z0-9]+"), "_").left(40));
        }
    } else if (!run.grid->buses.empty()) {
        const auto* solution = std::any_cast<Solution>(&result.work);
        figures.push_back(diagramOf({*run.grid, solution != nullptr ? *solution : Solution()}, drawing, {}, {}));
    }
    for (const Chart& chart : result.charts) figures.push_back(figureOf(chart));
    return figures;
}

Report reportOf(const StudyRun& run) {
    const Case& grid = *run.grid;
    Report report{translated(run.study->title) + (grid.system.name.empty() ? "" : ": " + qt(grid.system.name)), {}};
    report.blocks.emplace_back(Report::Paragraph{Words::tr("Nodal Studio %1, %2. Seed %3. Solved in %4 s.")
                                                     .arg(NODAL_VERSION, QDate::currentDate().toString(Qt::ISODate))
                                                     .arg(run.request.seed)
                                                     .arg(grouped(run.result->seconds, 3)),
                                                 true});
    report.blocks.emplace_back(Report::Paragraph{translated(run.study->summary)});
    addAnswer(report, *run.result);
    report.blocks.emplace_back(Report::Heading{Words::tr("Figures")});
    for (ExportableFigure& figure : figuresOf(run)) report.blocks.emplace_back(std::move(figure));
    if (!run.result->tables.empty()) report.blocks.emplace_back(Report::Heading{Words::tr("Tables")});
    for (const Table& table : run.result->tables) addTable(report, table);

    report.blocks.emplace_back(Report::Heading{Words::tr("Inputs")});
    for (const QString& text : run.origin + QStringList{qt(grid.system.description), qt(grid.system.source)})
        if (!text.isEmpty()) report.blocks.emplace_back(Report::Paragraph{text});
    addTable(report, settingsOf(run));
    for (const Schema& schema : schemas())
        if (!schema.isSettings() &&
            (schema.kind < Kind::Note || std::ranges::find(run.study->data, schema.kind) != run.study->data.end()))
            addElements(report, grid, schema);
    return report;
}

void saveReport(const StudyRun& run, const QString& path) {
    const QString ending = QFileInfo(path).suffix().toLower();
    if (ending != "pdf" && ending != "html" && ending != "htm")
        throw InputError(path.toStdString(), 0, Words::tr("a report's name must end in .pdf or .html").toStdString());
    writeAtomically(path.toStdString(), (ending == "pdf" ? toPdf : toHtml)(reportOf(run)).toStdString());
}

} // namespace nodal::ui
