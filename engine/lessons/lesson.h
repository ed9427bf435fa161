#pragma once

#include "engine/studies/analysis.h"

#include <cstdint>
#include <stop_token>
#include <string>
#include <string_view>
#include <vector>

namespace nodal {

/// A number in a study's result, written "opf --method dc : buses.3.lmp" or "stability : max_loading".
struct Reading {
    std::string study;
    StudyRequest request;
    std::string path;
};

struct LessonStep {
    enum class Trend : std::uint8_t { Rises, Stays, Falls };

    std::string text;
    std::string question;
    Reading watched;
    std::string task;                 ///< The change, in words.
    std::vector<std::string> changes; ///< As for --set.
    std::string explanation;          ///< Readings in braces stand for their values after the change.
};

/// A guided lesson. It holds no answers: each is worked out from the case as the student has left it.
/// docs/lessons.md describes the file.
struct Lesson {
    std::string title;
    std::string caseName; ///< A bundled case, or a path.
    Analysis analysis = Analysis::DcOpf;
    std::vector<std::string> preparations;
    std::vector<LessonStep> steps;
};

/// A case's path is taken from the lesson's folder. Throws InputError with file, line and cause.
Lesson readLesson(std::string_view text, const std::string& fileName);
Lesson loadLesson(const std::string& path);
/// The lesson's case, prepared. Throws InputError.
Case caseOf(const Lesson& lesson);

/// Whether the case has all of a step's changes, each number to within 2% of its move from `before`.
bool isDone(const LessonStep& step, const Case& before, const Case& now);

/// If the student has changed a step's field but not as asked, says so. Otherwise empty.
std::string hintFor(const LessonStep& step, const Case& before, const Case& now);

/// A figure in a sentence, without its unit or with it.
std::string inWords(const Figure& figure, bool withUnit = true);

/// What came of a step.
struct StepOutcome {
    Figure before;
    Figure after;
    LessonStep::Trend trend = LessonStep::Trend::Stays; ///< As the rounded figures show it.
    std::string explanation;
    bool amidOtherChanges = false;
};
/// The effect of the step's own changes: any others that the student has made are in both figures.
/// Throws InputError if a study has no answer or a reading does not exist.
StepOutcome outcomeOf(const LessonStep& step, const Case& before, const Case& after, const std::stop_token& stop = {});

/// Makes every change itself, and lists what happens, so that an author can check a lesson.
Result playLesson(const Lesson& lesson);

} // namespace nodal
