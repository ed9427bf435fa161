#include "engine/numeric/memory.h"
#include "ui/window/main_window.h"

#include <QApplication>
#include <QCommandLineParser>

int main(int argc, char** argv) {
    nodal::keepFreedMemory();
    const QApplication application(argc, argv);
    nodal::ui::prepareApplication();
    QCommandLineParser parser;
    parser.setApplicationDescription(QObject::tr("A studio for electricity markets."));
    parser.addHelpOption();
    parser.addVersionOption();
    parser.addPositionalArgument("CASE", QObject::tr("A .nodal or MATPOWER .m file, or a bundled case."), "[CASE]");
    parser.process(application);

    nodal::ui::MainWindow window;
    const QStringList wanted = parser.positionalArguments();
    window.show();
    if (wanted.isEmpty() || !window.open(wanted.front())) window.open("ieee14-market");
    return QApplication::exec();
}
