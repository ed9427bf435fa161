// The command line. docs/command-line.md is its contract.
#include "engine/io/case_file.h"
#include "engine/io/files.h"
#include "engine/layout/layout.h"
#include "engine/model/changes.h"
#include "engine/model/validate.h"
#include "engine/numeric/memory.h"
#include "engine/results/writers.h"
#include "engine/studies/inventory.h"

#include <CLI/CLI.hpp>

#include <iostream>

namespace {

using namespace nodal;

constexpr int exitNoSolution = 1;
constexpr int exitBadInput = 2;

struct Arguments {
    std::string input;
    std::string output;
    std::string scenario;
    std::vector<std::string> assignments;
    std::vector<std::pair<std::string, std::string>> settings;
    std::string json;
    std::string csv;
    bool layout = false;
    StudyRequest request;
};

void addInput(CLI::App& command, Arguments& arguments) {
    command.add_option("CASE", arguments.input, "A .nodal or MATPOWER .m file, or a bundled case")->required();
    command.add_option("--scenario", arguments.scenario, "Apply a scenario saved in the case")->type_name("NAME");
    command.add_option("--set", arguments.assignments, "Change a field, as in bus.3.load_mw=120; repeatable")
        ->type_name("FIELD=VALUE")
        ->allow_extra_args(false);
    command.add_option("--seed", arguments.request.seed, "Seed of anything random")->type_name("N");
}

void addOutputs(CLI::App& command, Arguments& arguments) {
    command.add_option("--json", arguments.json, "Write the result as JSON; - for standard output")->type_name("FILE");
    command.add_option("--csv", arguments.csv, "Write each table as a CSV file")->type_name("DIR");
}

void addStudy(CLI::App& app, const Study& study, Arguments& arguments) {
    CLI::App& command = *app.add_subcommand(study.name, study.summary.substr(0, study.summary.find(". ")));
    addInput(command, arguments);
    for (const StudyOption& option : study.options) {
        auto& options = arguments.request.options;
        if (option.type == StudyOption::Type::Flag) {
            command.add_flag_callback("--" + option.key, [&] { options[option.key] = "yes"; }, option.help);
            continue;
        }
        std::string choices;
        for (const auto& choice : option.choices) choices += (choices.empty() ? "" : "|") + choice.key;
        command
            .add_option_function<std::string>(
                "--" + option.key, [&](const std::string& value) { options[option.key] = value; }, option.help)
            ->type_name(choices.empty() ? "TEXT" : choices);
    }
    if (study.settings) {
        for (const Field& field : schemaOf(*study.settings).fields) {
            std::string flag = "--" + std::string(field.key);
            std::ranges::replace(flag, '_', '-');
            const std::string path = pathText({*study.settings, 0}, field.key);
            command
                .add_option_function<std::string>(
                    flag,
                    [&, flag, path](const std::string& value) {
                        arguments.settings.emplace_back(flag + " " + value, path + "=" + value);
                    },
                    std::string(field.help))
                ->type_name("VALUE");
        }
    }
    addOutputs(command, arguments);
    command.add_option("--threads", arguments.request.threads, "Threads to use; default: one for each core")
        ->type_name("N")
        ->check(CLI::Range(1, 1024).description(""));
}

LoadedCase prepare(const Arguments& arguments) {
    LoadedCase loaded = loadCase(arguments.input);
    if (!arguments.scenario.empty()) loaded.grid = withScenario(std::move(loaded.grid), arguments.scenario);
    const auto assign = [&](const std::string& typed, const std::string& assignment) {
        try {
            applyAssignment(loaded.grid, assignment);
        } catch (const InputError& error) {
            throw InputError(typed, 0, error.what());
        }
    };
    for (const std::string& assignment : arguments.assignments) assign("--set " + assignment, assignment);
    for (const auto& [typed, assignment] : arguments.settings) assign(typed, assignment);
    if (!arguments.assignments.empty()) requireValid(loaded.grid);
    return loaded;
}

int report(Result result, const LoadedCase& loaded, const Arguments& arguments) {
    for (const std::string& warning : loaded.warnings) result.problems.push_back({Severity::Warning, warning, {}});
    for (const Problem& problem : result.problems)
        if (problem.severity == Severity::Warning) std::cerr << "warning: " << problem.text << '\n';
    if (!arguments.csv.empty()) writeCsvFolder(result, arguments.csv);
    if (arguments.json == "-") std::cout << toJson(result);
    else if (!arguments.json.empty()) writeAtomically(arguments.json, toJson(result));
    if (arguments.json.empty() && arguments.csv.empty()) std::cout << toReadableText(result);
    else if (result.status != Status::Solved) std::cerr << result.message << '\n';
    if (!std::cout.flush()) throw InputError("standard output cannot be written");
    return result.status == Status::Solved ? 0 : exitNoSolution;
}

int convert(LoadedCase loaded, const Arguments& arguments) {
    for (const std::string& warning : loaded.warnings) std::cerr << "warning: " << warning << '\n';
    if (arguments.layout) loaded.grid.diagram = completedDiagram(loaded.grid, arguments.request.seed);
    requireValidScenarios(loaded.grid);
    saveCase(loaded.grid, arguments.output);
    return 0;
}

int run(int argc, char** argv) {
    CLI::App app("Power flow, prices and studies for electricity markets.", "nodal");
    app.set_version_flag("--version", NODAL_VERSION);
    app.require_subcommand(0, 1);
    app.footer("Exit codes: 0 solved; 1 no solution; 2 bad input or usage.\nExample: nodal opf ieee14-market --set "
               "bus.3.load_mw=80");
    Arguments arguments;
    for (const Study& study : studies()) addStudy(app, study, arguments);
    CLI::App& check = *app.add_subcommand("check", "Reads a case and says what it holds and what is wrong with it");
    addInput(check, arguments);
    addOutputs(check, arguments);
    CLI::App& conversion = *app.add_subcommand("convert", "Writes a case as a .nodal file");
    addInput(conversion, arguments);
    conversion.add_option("OUT", arguments.output, "The file to write")->required();
    conversion.add_flag("--layout", arguments.layout, "Draw the buses that have no place on the diagram");
    const CLI::App& fields = *app.add_subcommand("fields", "Lists every field that --set and a .nodal file take");
    if (argc > 1 && argv[1][0] != '-' &&
        app.get_subcommands([&](const CLI::App* command) { return command->get_name() == argv[1]; }).empty())
        throw InputError("there is no command '" + std::string(argv[1]) + "'; nodal --help lists them");
    try {
        app.parse(argc, argv);
    } catch (const CLI::ParseError& error) {
        return app.exit(error) == 0 ? 0 : exitBadInput;
    }
    if (app.get_subcommands().empty()) {
        std::cerr << app.help();
        return exitBadInput;
    }
    if (fields.parsed()) {
        std::cout << fieldReference();
        return 0;
    }
    const LoadedCase loaded = prepare(arguments);
    if (conversion.parsed()) return convert(loaded, arguments);
    if (check.parsed()) return report(takeInventory(loaded.grid), loaded, arguments);
    Progress progress;
    return report(
        runStudy(studyNamed(app.get_subcommands().front()->get_name()), loaded.grid, arguments.request, progress),
        loaded, arguments);
}

} // namespace

int main(int argc, char** argv) {
    keepFreedMemory();
    try {
        return run(argc, argv);
    } catch (const std::exception& error) {
        std::cerr << "error: " << error.what() << '\n';
        return exitBadInput;
    }
}
