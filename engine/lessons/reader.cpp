#include "engine/io/case_file.h"
#include "engine/io/files.h"
#include "engine/io/text_lines.h"
#include "engine/lessons/lesson.h"
#include "engine/lessons/reading.h"
#include "engine/model/changes.h"
#include "engine/model/text.h"
#include "engine/model/validate.h"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <map>
#include <string_view>

namespace nodal {

namespace {

class Reader {
public:
    explicit Reader(const std::string& fileName) : fileName_(fileName) {}

    Lesson run(std::string_view text) {
        for (TextLines lines(text); !lines.atEnd();) {
            const std::string_view line = lines.take();
            if (trimmed(line).empty() || trimmed(line).starts_with('#')) continue;
            if ((line[0] == ' ' || line[0] == '\t') && !key_.empty()) {
                value_.append(" ").append(trimmed(line));
                continue;
            }
            store();
            line_ = lines.number();
            const std::size_t colon = line.find(':');
            if (colon == std::string_view::npos)
                throw InputError(fileName_, line_, "a line is 'key: text', or is indented to continue the one above");
            key_ = lowerCase(trimmed(line.substr(0, colon)));
            value_ = trimmed(line.substr(colon + 1));
        }
        store();
        if (lesson_.title.empty() || lesson_.caseName.empty() || lesson_.steps.empty())
            throw InputError(fileName_, 0, "a lesson needs a title, a case and a step");
        for (std::size_t i = 0; i < lesson_.steps.size(); ++i) {
            LessonStep& step = lesson_.steps[i];
            if (step.question.empty() || step.watched.path.empty() || step.changes.empty())
                throw InputError(fileName_, stepLines_[i], "a step needs 'ask', 'watch' and 'change'");
            if (step.task.empty()) step.task = "Set " + listed(step.changes) + ".";
        }
        return std::move(lesson_);
    }

private:
    void store() {
        try {
            if (key_ == "step") {
                lesson_.steps.emplace_back().text = value_;
                stepLines_.push_back(line_);
            } else if (!key_.empty()) {
                lesson_.steps.empty() ? storeInHead() : storeIn(lesson_.steps.back());
            }
        } catch (const InputError& error) {
            throw InputError(fileName_, line_, error.what());
        }
    }

    void storeInHead() {
        const std::map<std::string, Analysis> analyses{{"ac", Analysis::AcOpf},
                                                       {"dc", Analysis::DcOpf},
                                                       {"secure-dc", Analysis::SecureDcOpf},
                                                       {"pf", Analysis::PowerFlow}};
        if (key_ == "title") lesson_.title = value_;
        else if (key_ == "case") lesson_.caseName = value_;
        else if (key_ == "set") lesson_.preparations.push_back(value_);
        else if (key_ != "show")
            throw InputError(fmt::format("'{}' is not one of title, case, show, set and step", key_));
        else if (analyses.contains(value_)) lesson_.analysis = analyses.at(value_);
        else throw InputError("'show' is one of ac, dc, secure-dc and pf");
    }

    void storeIn(LessonStep& step) const {
        if (key_ == "ask") step.question = value_;
        else if (key_ == "watch") step.watched = parseReading(value_, lesson_.analysis);
        else if (key_ == "do") step.task = value_;
        else if (key_ == "change") step.changes.push_back(value_);
        else if (key_ == "why") step.explanation = value_;
        else throw InputError(fmt::format("'{}' is not one of ask, watch, do, change, why and step", key_));
    }

    const std::string& fileName_;
    Lesson lesson_;
    std::vector<int> stepLines_;
    std::string key_;
    std::string value_;
    int line_ = 0;
};

} // namespace

Lesson readLesson(std::string_view text, const std::string& fileName) {
    Lesson lesson = Reader(fileName).run(text);
    if (const auto all = bundledCases(); std::ranges::find(all, lesson.caseName, &BundledCase::name) == all.end())
        lesson.caseName = (std::filesystem::path(fileName).parent_path() / lesson.caseName).string();
    return lesson;
}

Lesson loadLesson(const std::string& path) {
    std::vector<std::string> guesses;
    return readLesson(decodeText(readBytes(path), path, guesses), path);
}

Case caseOf(const Lesson& lesson) {
    Case grid = loadCase(lesson.caseName).grid;
    const auto apply = [&](Case& to, const std::vector<std::string>& changes) {
        for (const std::string& change : changes) {
            try {
                applyAssignment(to, change);
            } catch (const InputError& error) {
                throw InputError(fmt::format("{}: '{}': {}", lesson.title, change, error.what()));
            }
        }
        requireValid(to);
    };
    apply(grid, lesson.preparations);
    grid.scenarios.clear();
    grid.system.description.clear(); // It may give the answers away.
    // A slip in a later step is better found now than in front of a class.
    Case trial = grid;
    for (const LessonStep& step : lesson.steps) apply(trial, step.changes);
    return grid;
}

} // namespace nodal
