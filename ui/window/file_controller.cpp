#include "ui/window/file_controller.h"

#include "engine/io/element_table.h"
#include "ui/export/export_menu.h"
#include "ui/style/text.h"

#include <QApplication>
#include <QFileDialog>
#include <QMessageBox>
#include <QPointer>
#include <QSettings>

namespace nodal::ui {

namespace {

/// Says nothing if there are no warnings.
void tell(QWidget* window, QString text, const std::vector<std::string>& warnings) {
    if (warnings.empty()) return;
    for (const std::string& warning : warnings) text += "\n\n" + qt(warning);
    QMessageBox box(QMessageBox::Information, QApplication::applicationDisplayName(), text, QMessageBox::Ok, window);
    box.setTextFormat(Qt::PlainText);
    box.exec();
}

} // namespace

FileController::FileController(Document& document, QWidget* window)
    : QObject(window), document_(document), window_(window), autosave_(document) {
    connect(&autosave_, &Autosave::failed, this,
            [this](const QString& reason) { emit announced(tr("Autosave failed. %1").arg(reason)); });
}

QString FileController::displayName() const { return path_.isEmpty() ? name_ : QFileInfo(path_).fileName(); }

void FileController::finishTyping() {
    QWidget* focused = QApplication::focusWidget();
    if (focused == nullptr) return;
    const QPointer<QWidget> guard(focused);
    focused->clearFocus();
    QCoreApplication::sendPostedEvents(nullptr, QEvent::MetaCall);
    if (guard && guard->isVisible()) guard->setFocus();
}

bool FileController::mayDiscard() {
    finishTyping();
    if (document_.undoStack().isClean()) return true;
    QMessageBox box(QMessageBox::Question, tr("Unsaved Changes"), tr("Save the changes to %1?").arg(displayName()),
                    QMessageBox::Save | QMessageBox::Discard | QMessageBox::Cancel, window_);
    box.setTextFormat(Qt::PlainText);
    box.setDefaultButton(QMessageBox::Save);
    const int answer = box.exec();
    return answer == QMessageBox::Discard || (answer == QMessageBox::Save && save());
}

void FileController::setPath(const QString& path) {
    path_ = path;
    autosave_.setOriginalPath(path);
    emit pathChanged();
}

void FileController::remember(const QString& path) {
    constexpr int most = 10;
    QSettings settings;
    QStringList recent = settings.value("recent").toStringList();
    recent.removeAll(path);
    recent.prepend(path);
    settings.setValue("recent", recent.mid(0, most));
    settings.setValue("folder", QFileInfo(path).absolutePath());
}

void FileController::adopt(LoadedCase loaded, const QString& path, const QString& name) {
    name_ = name;
    document_.reset(std::move(loaded.grid));
    setPath(path);
    emit opened(loaded.warnings);
    if (loaded.imported) emit imported(static_cast<int>(loaded.warnings.size()));
}

bool FileController::newCase() { return openUnsaved({}, tr("untitled")); }

bool FileController::openUnsaved(Case grid, const QString& name) {
    if (!mayDiscard()) return false;
    adopt({std::move(grid), {}, false}, {}, name);
    return true;
}

bool FileController::exportAs(const QString& ending, const QString& formatName) {
    finishTyping();
    const QString path = askSavePath(window_, tr("Export the Case"),
                                     QFileInfo(displayName()).completeBaseName().replace('-', '_'), ending, formatName);
    std::vector<std::string> warnings;
    if (path.isEmpty() || !reportingErrors(window_, tr("The case was not exported."),
                                           [&] { warnings = exportCase(*document_.grid(), path.toStdString()); }))
        return false;
    emit announced(tr("Exported %1.").arg(path));
    tell(window_, tr("The case was exported."), warnings);
    return true;
}

void FileController::importTable(Kind kind, const QString& title) {
    const QString path = askTablePath(window_, title);
    std::vector<std::string> warnings;
    if (path.isEmpty()) return;
    const QString refusal = document_.edit(
        tr("read table"), [&](Case& grid) { loadElementTable(path.toStdString(), kind, grid, warnings); });
    if (!refusal.isEmpty()) warnings = {refusal.toStdString()};
    else emit announced(tr("Read %1.").arg(path));
    tell(window_, refusal.isEmpty() ? tr("The table was read.") : tr("The table was not read."), warnings);
}

bool FileController::open(const QString& pathOrName) {
    LoadedCase loaded;
    const auto load = [&] {
        return reportingErrors(window_, tr("The file was not opened."),
                               [&] { loaded = loadCase(pathOrName.toStdString()); });
    };
    const QFileInfo file(pathOrName);
    // Read first, so that a bad file does not cost the user a decision; but the answer may be to save over it.
    if (!load() || !mayDiscard() || (file.absoluteFilePath() == path_ && !load())) return false;
    if (file.isFile()) remember(file.absoluteFilePath());
    const bool ours = file.isFile() && !loaded.imported && file.suffix().toLower() == "nodal";
    adopt(std::move(loaded), ours ? file.absoluteFilePath() : QString(), file.completeBaseName());
    return true;
}

bool FileController::chooseAndOpen() {
    const QString path =
        QFileDialog::getOpenFileName(window_, tr("Open a Case"), QSettings().value("folder").toString(),
                                     tr("Cases (*.nodal *.m *.mat *.raw *.RAW *.cdf *.txt);;All files (*)"));
    return !path.isEmpty() && open(path);
}

bool FileController::save() { return path_.isEmpty() ? saveAs() : write(path_); }

bool FileController::saveAs() {
    finishTyping();
    const QString path =
        askSavePath(window_, tr("Save the Case"), path_.isEmpty() ? name_ : QFileInfo(path_).completeBaseName(),
                    "nodal", tr("Nodal Studio case"));
    return !path.isEmpty() && write(path);
}

bool FileController::write(const QString& path) {
    finishTyping();
    if (!reportingErrors(window_, tr("The case was not saved. Your work is still here, and the file is as it was."),
                         [&] { saveCase(*document_.base(), path.toStdString()); }))
        return false;
    document_.undoStack().setClean();
    remember(path);
    setPath(path);
    emit announced(tr("Saved %1.").arg(path));
    return true;
}

bool FileController::recover(const Autosave::Orphan& orphan) {
    LoadedCase loaded;
    if (!reportingErrors(window_, tr("The work could not be recovered."),
                         [&] { loaded = loadCase(orphan.copyPath.toStdString()); }) ||
        !mayDiscard())
        return false;
    adopt(std::move(loaded), orphan.originalPath, tr("recovered"));
    document_.undoStack().resetClean();
    // The old copy goes only when a new one is safe.
    if (autosave_.flush()) Autosave::discard(orphan.copyPath);
    return true;
}

void FileController::fillRecentMenu(QMenu& menu) {
    menu.clear();
    for (const QString& path : QSettings().value("recent").toStringList())
        menu.addAction(QString(path).replace('&', "&&"), this, [this, path] { open(path); });
    if (menu.isEmpty()) menu.addAction(tr("No recent files"))->setEnabled(false);
}

} // namespace nodal::ui
