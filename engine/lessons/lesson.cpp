#include "engine/lessons/lesson.h"

#include "engine/lessons/reading.h"
#include "engine/model/changes.h"
#include "engine/model/patch.h"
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

FieldPath pathIn(const Case& grid, std::string_view change) {
    return parsePath(grid, trimmed(change.substr(0, change.find('='))));
}
Value valueAt(const Case& grid, const FieldPath& path) { return getField(grid, path.element, path.field->key); }

} // namespace

std::string hintFor(const LessonStep& step, const Case& before, const Case& now) {
    for (const std::string_view change : step.changes) {
        try {
            const FieldPath path = pathIn(now, change);
            if (valueAt(now, path) != valueAt(before, path) &&
                !isDone({{}, {}, {}, {}, {std::string(change)}, {}}, before, now))
                return fmt::format("It is {} now, and should be {}.", toText(valueAt(now, path)),
                                   trimmed(change.substr(change.find('=') + 1)));
        } catch (const InputError&) {
            return "What this step changes has been deleted. Undo brings it back.";
        }
    }
    return {};
}

std::string inWords(const Figure& figure, bool withUnit) {
    const double value = std::get<double>(figure.value);
    const std::string digits = std::abs(value) >= 1e6 ? fixed(value / 1e6, 2) + " million" : figure.column.show(value);
    return withUnit && !figure.column.unit.empty() ? digits + " " + figure.column.unit : digits;
}

bool isDone(const LessonStep& step, const Case& before, const Case& now) {
    return std::ranges::all_of(step.changes, [&](const std::string& change) {
        try {
            Case wanted = before;
            applyAssignment(wanted, change);
            const FieldPath path = pathIn(now, change);
            const auto valueIn = [&](const Case& grid) { return valueAt(grid, path); };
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
    Case undone = after;
    Case asked = before;
    for (const std::string& change : step.changes) {
        const FieldPath path = pathIn(after, change);
        setField(undone, path.element, path.field->key, valueAt(before, path));
        setField(asked, path.element, path.field->key, valueAt(after, path));
    }
    const bool amidOthers = !sameNetwork(asked, after) || !sameStudySettings(asked, after);
    Answers answers(after, stop);
    StepOutcome outcome{Answers(amidOthers ? undone : before, stop).read(step.watched),
                        answers.read(step.watched),
                        LessonStep::Trend::Stays,
                        {},
                        amidOthers};
    if (inWords(outcome.before) != inWords(outcome.after))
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
        outcome.explanation.append(rest.substr(0, open)).append(inWords(figure));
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
