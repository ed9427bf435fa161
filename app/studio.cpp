#include "app/command.h"
#include "engine/io/files.h"
#include "engine/numeric/memory.h"
#include "ui/report/report.h"
#include "ui/style/text.h"
#include "ui/window/main_window.h"

#include <QApplication>
#include <QCommandLineParser>

namespace {

void draw(const nodal::Drawings& wanted) {
    using namespace nodal::ui;
    qputenv("QT_QPA_PLATFORM", "offscreen");
    qputenv("QT_LOGGING_RULES", "default.warning=false"); // It would complain of a missing runtime folder.
    int count = 1;
    std::string name = "nodal";
    char* word = name.data();
    const QApplication application(count, &word);
    prepareApplication();
    StudyRun run{&wanted.study,
                 {std::shared_ptr<void>(), &wanted.grid},
                 wanted.request,
                 {std::shared_ptr<void>(), &wanted.result},
                 {}};
    for (const std::string& line : wanted.origin) run.origin << qt(line);
    if (!wanted.report.empty()) saveReport(run, qt(wanted.report));
    if (wanted.figures.empty()) return;
    nodal::makeFolder(wanted.figures);
    for (const ExportableFigure& figure : figuresOf(run)) {
        FigureFormat format = FigureFormat::naturalFor(figure);
        format.grey = wanted.grey;
        saveFigure(figure, qt(wanted.figures) + '/' + figure.name + '.' + qt(wanted.format), format);
    }
}

} // namespace

int main(int argc, char** argv) {
    if (argc > 1 && argv[1] == nodal::commandFlag) return nodal::runCommand(argc - 1, argv + 1, draw);
    nodal::keepFreedMemory();
    const QApplication application(argc, argv);
    nodal::ui::prepareApplication();
    QApplication::setDesktopFileName("nodal-studio");

    QCommandLineParser parser;
    parser.setApplicationDescription(QObject::tr("A studio for electricity markets."));
    parser.addHelpOption();
    parser.addVersionOption();
    parser.addPositionalArgument("CASE", QObject::tr("A case file, a bundled case, or a .lesson file."), "[CASE]");
    parser.process(application);

    nodal::ui::MainWindow window;
    const QStringList wanted = parser.positionalArguments();
    window.show();
    if (wanted.isEmpty() || !window.open(wanted.front())) window.open("ieee14-market");
    return QApplication::exec();
}
