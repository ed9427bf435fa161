#include "engine/lessons/lesson.h"

#include "engine/lessons/reading.h"
#include "engine/model/changes.h"
#include "engine/model/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <utility>

namespace nodal {

namespace {

/// Runs each study of one case once.
class Answers {
public:
    Answers(const Case& grid, std::stop_token stop) : grid_(grid), stop_(std::move(stop)) {}

    Figure read(const Reading& reading) {
        const auto [entry, fresh] = results_.try_emplace({reading.study, reading.request.options});
        Progress progress;
        if (fresh) entry->second = runStudy(studyNamed(reading.study), grid_, reading.request, progress, stop_);
        if (entry->second.status != Status::Solved)
            throw InputError("there is no answer to read. " +
                             entry->second.message.substr(0, entry->second.message.find_last_not_of('.') + 1));
        return readFrom(entry->second, reading.path);
    }

private:
    const Case& grid_;
    std::stop_token stop_;
    std::map<std::pair<std::string, std::map<std::string, std::string>>, Result> results_;
};

} // namespace

bool isDone(const LessonStep& step, const Case& before, const Case& now) {
    return std::ranges::all_of(step.changes, [&](const std::string& change) {
        try {
            Case wanted = before;
            applyAssignment(wanted, change);
            const FieldPath path = parsePath(now, trimmed(std::string_view(change).substr(0, change.find('='))));
            const auto valueIn = [&](const Case& grid) { return getField(grid, path.element, path.field->key); };
            if (valueIn(now) == valueIn(wanted) || path.field->type != FieldType::Number)
                return valueIn(now) == valueIn(wanted);
            const double target = std::get<double>(valueIn(wanted));
            const double move = std::min(std::abs(std::get<double>(valueIn(before)) - target), std::abs(target) + 1);
            return std::abs(std::get<double>(valueIn(now)) - target) < 0.02 * move;
        } catch (const InputError&) {
            return false; // The student has deleted the element.
        }
    });
}

StepOutcome outcomeOf(const LessonStep& step, const Case& before, const Case& after, const std::stop_token& stop) {
    Answers answers(after, stop);
    StepOutcome outcome{
        Answers(before, stop).read(step.watched), answers.read(step.watched), LessonStep::Trend::Stays, {}};
    const Column& column = outcome.after.column;
    if (column.show(outcome.before.value) != column.show(outcome.after.value))
        outcome.trend =
            outcome.after.value > outcome.before.value ? LessonStep::Trend::Rises : LessonStep::Trend::Falls;
    std::string_view rest = step.explanation;
    for (std::size_t open = rest.find('{'); open != std::string_view::npos; open = rest.find('{')) {
        const std::size_t close = rest.find('}', open);
        if (close == std::string_view::npos) throw InputError("a brace in the explanation is never closed");
        const std::string_view inside = rest.substr(open + 1, close - open - 1);
        const Figure figure =
            answers.read(inside.find(':') != std::string_view::npos
                             ? parseReading(inside, {})
                             : Reading{step.watched.study, step.watched.request, std::string(trimmed(inside))});
        outcome.explanation.append(rest.substr(0, open))
            .append(trimmed(figure.column.show(figure.value) + " " + figure.column.unit));
        rest.remove_prefix(close + 1);
    }
    outcome.explanation += rest;
    return outcome;
}

Result playLesson(const Lesson& lesson) {
    Result result;
    result.study = "lesson";
    result.message = lesson.title;
    Table& table = result.addTable("steps", "Steps", 0);
    table.columns = {{"step", "Step", "", 0},    {"watched", "Watched", "", 0}, {"before", "Before", "", -6},
                     {"after", "After", "", -6}, {"trend", "It", "", 0},        {"explanation", "Why", "", 0}};
    Case grid = caseOf(lesson);
    for (const LessonStep& step : lesson.steps) {
        const Case before = grid;
        for (const std::string& change : step.changes) applyAssignment(grid, change);
        try {
            const StepOutcome outcome = outcomeOf(step, before, grid);
            table.rows.push_back(
                {wholeCell(table.rows.size() + 1), step.watched.path, outcome.before.value, outcome.after.value,
                 std::array{"rises", "stays", "falls"}[static_cast<std::size_t>(outcome.trend)], outcome.explanation});
        } catch (const InputError& error) {
            throw InputError(fmt::format("{}, step {}: {}", lesson.title, table.rows.size() + 1, error.what()));
        }
    }
    return result;
}

} // namespace nodal
