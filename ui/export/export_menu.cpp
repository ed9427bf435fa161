#include "ui/export/export_menu.h"

#include "engine/io/files.h"
#include "engine/model/text.h"
#include "engine/results/workbook.h"
#include "engine/results/writers.h"
#include "ui/charts/builder.h"
#include "ui/export/export_dialog.h"
#include "ui/style/text.h"
#include "ui/style/widgets.h"

#include <QApplication>
#include <QClipboard>
#include <QFileDialog>
#include <QMessageBox>
#include <QSettings>

namespace nodal::ui {
namespace {

void saveText(QWidget* owner, const QString& name, const QString& suffix, const std::string& text) {
    const QString path = askSavePath(owner, ExportDialog::tr("Export Data"), name, suffix, suffix.toUpper());
    if (!path.isEmpty())
        reportingErrors(owner, ExportDialog::tr("The data were not saved."),
                        [&] { writeAtomically(path.toStdString(), text); });
}

} // namespace

void addFigureExports(QMenu& menu, QWidget* owner, const ExportableFigure& figure) {
    menu.addAction(ExportDialog::tr("Save as SVG, PDF or PNG…"), owner,
                   [owner, figure] { ExportDialog(owner, {figure}).exec(); });
    menu.addAction(ExportDialog::tr("Copy as Image"), owner, [owner, figure] {
        reportingErrors(owner, ExportDialog::tr("The figure was not copied."), [&] {
            QApplication::clipboard()->setImage(
                renderImage(figure, {figure.naturalSize, 192, normalPoints, false, figure.title}));
        });
    });
    menu.addAction(ExportDialog::tr("Save Data as CSV…"), owner,
                   [owner, figure] { saveText(owner, figure.name, "csv", toCsv(figure.data)); });
}

void addResultExports(QMenu& menu, QWidget* owner, const StudyRun& run) {
    const QString name = qt(run.study->name);
    const auto add = [&](const char* key, const QString& text, const QString& failure,
                         const std::function<void()>& act) {
        menu.addAction(text, owner, [owner, failure, act] { reportingErrors(owner, failure, act); })
            ->setObjectName(key);
    };
    const auto addFile = [&](const char* ending, const QString& text,
                             const std::function<void(const QString&)>& write) {
        add(ending, text, ExportDialog::tr("The file was not saved."), [owner, name, ending, text, write] {
            if (const QString path = askSavePath(owner, text.chopped(1), name, ending, QString(ending).toUpper());
                !path.isEmpty())
                write(path);
        });
    };
    add("allFigures", ExportDialog::tr("All Figures…"), ExportDialog::tr("The figures were not made."), [owner, run] {
        if (std::vector<ExportableFigure> figures = figuresOf(run); !figures.empty())
            ExportDialog(owner, std::move(figures)).exec();
    });
    addFile("pdf", ExportDialog::tr("Report as PDF…"), [run](const QString& path) { saveReport(run, path); });
    addFile("html", ExportDialog::tr("Report as HTML…"), [run](const QString& path) { saveReport(run, path); });
    menu.addSeparator();
    addFile("xlsx", ExportDialog::tr("All Tables as a Spreadsheet…"),
            [run](const QString& path) { writeAtomically(path.toStdString(), toWorkbook(*run.result)); });
    add("csv", ExportDialog::tr("All Tables as CSV…"), ExportDialog::tr("The tables were not saved."), [owner, run] {
        QStringList names{"summary.csv"};
        for (const Table& table : run.result->tables) names << qt(table.key) + ".csv";
        if (const QString folder = askFolder(owner, ExportDialog::tr("Folder for the Tables"));
            !folder.isEmpty() && mayReplace(owner, folder, names))
            writeCsvFolder(*run.result, folder.toStdString());
    });
    addFile("json", ExportDialog::tr("Result as JSON…"),
            [run](const QString& path) { writeAtomically(path.toStdString(), toJson(*run.result)); });
}

void addChartExports(QMenu& menu, QWidget* owner, const std::vector<Chart>& charts) {
    if (charts.empty()) return;
    QMenu& list = *menu.addMenu(ExportDialog::tr("One Chart"));
    for (const Chart& chart : charts) addFigureExports(*list.addMenu(translated(chart.title)), owner, figureOf(chart));
}

QString askFolder(QWidget* owner, const QString& title) {
    return QFileDialog::getExistingDirectory(owner, title, QSettings().value("folder").toString());
}

bool mayReplace(QWidget* owner, const QString& folder, const QStringList& names) {
    std::vector<std::string> present;
    for (const QString& name : names)
        if (QDir(folder).exists(name)) present.push_back(name.toStdString());
    return present.empty() ||
           QMessageBox::question(owner, QApplication::applicationDisplayName(),
                                 ExportDialog::tr("That folder already has %1. Replace?").arg(qt(listed(present))),
                                 QMessageBox::Yes | QMessageBox::No, QMessageBox::No) == QMessageBox::Yes;
}

QString askTablePath(QWidget* owner, const QString& title) {
    return QFileDialog::getOpenFileName(owner, title, QSettings().value("folder").toString(),
                                        ExportDialog::tr("Tables (*.csv *.tsv *.txt);;All files (*)"));
}

void offerFigureExports(QWidget* widget, std::function<ExportableFigure()> figure) {
    widget->setContextMenuPolicy(Qt::CustomContextMenu);
    QObject::connect(widget, &QWidget::customContextMenuRequested, widget,
                     [widget, figure = std::move(figure)](QPoint at) {
                         auto* menu = new QMenu(widget);
                         menu->setAttribute(Qt::WA_DeleteOnClose);
                         addFigureExports(*menu, widget->window(), figure());
                         menu->popup(widget->mapToGlobal(at));
                     });
}

QString askSavePath(QWidget* owner, const QString& title, const QString& name, const QString& suffix,
                    const QString& filterName) {
    QFileDialog dialog(owner, title, QSettings().value("folder").toString(),
                       QStringLiteral("%1 (*.%2)").arg(filterName, suffix));
    dialog.setAcceptMode(QFileDialog::AcceptSave);
    dialog.setDefaultSuffix(suffix);
    dialog.selectFile(name + '.' + suffix);
    if (dialog.exec() != QDialog::Accepted) return {};
    QString path = dialog.selectedFiles().constFirst();
    QSettings().setValue("folder", QFileInfo(path).absolutePath());
    return path;
}

bool reportingErrors(QWidget* owner, const QString& failure, const std::function<void()>& action) {
    try {
        action();
        return true;
    } catch (const std::exception& error) {
        QMessageBox box(QMessageBox::Warning, QApplication::applicationDisplayName(),
                        failure + "\n\n" + QString::fromUtf8(error.what()), QMessageBox::Ok, owner);
        box.setTextFormat(Qt::PlainText);
        box.exec();
        return false;
    }
}

} // namespace nodal::ui
