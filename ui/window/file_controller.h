#pragma once

#include "engine/io/case_file.h"
#include "ui/document/autosave.h"

#include <QMenu>

namespace nodal::ui {

/// Opening and saving, with the prompts that keep work from being lost.
class FileController : public QObject {
    Q_OBJECT
public:
    FileController(Document& document, QWidget* window);

    // Each returns false if the user declined or it failed; the open document is then untouched.
    bool newCase();
    bool open(const QString& pathOrName);
    bool chooseAndOpen();
    bool save();
    bool saveAs();
    /// Writes the case that is showing in a foreign format. The document keeps its own file.
    bool exportAs(const QString& ending, const QString& formatName);
    /// Reads a CSV table of units, loads, candidates or bus coordinates, as one edit.
    void importTable(Kind kind, const QString& title);
    /// A case that has no file.
    bool openUnsaved(Case grid, const QString& name);
    bool recover(const Autosave::Orphan& orphan);
    /// Asks what to do with unsaved work, if there is any.
    bool mayDiscard();

    /// Empty until the case has a .nodal file of its own.
    const QString& path() const { return path_; }
    QString displayName() const;
    void fillRecentMenu(QMenu& menu);

signals:
    void opened(const std::vector<std::string>& warnings);
    /// After `opened`, for a foreign format.
    void imported(int warnings);
    void pathChanged();
    void announced(const QString& news);

private:
    void adopt(LoadedCase loaded, const QString& path, const QString& name);
    bool write(const QString& path);
    void setPath(const QString& path);
    static void remember(const QString& path);
    static void finishTyping();

    Document& document_;
    QWidget* window_;
    Autosave autosave_;
    QString path_;
    QString name_;
};

} // namespace nodal::ui
