#pragma once

#include "ui/document/document.h"
#include "ui/document/job.h"

#include <QDateTime>
#include <QLockFile>
#include <QTimer>

namespace nodal::ui {

/// Keeps a copy of unsaved work, a second behind the edits, and removes it when the work is saved or the window
/// closes. A copy whose lock has no living owner was left by a program that was killed.
class Autosave : public QObject {
    Q_OBJECT
public:
    struct Orphan {
        QString copyPath;
        QString originalPath; ///< Empty if the case had never been saved.
        QDateTime written;
    };

    explicit Autosave(Document& document, QObject* parent = nullptr);
    ~Autosave() override;
    Q_DISABLE_COPY_MOVE(Autosave)

    void setOriginalPath(const QString& path) { originalPath_ = path; }
    /// Writes the copy now, and waits for it. False if it could not be written.
    bool flush();

    /// Newest first.
    static std::vector<Orphan> orphans();
    static void discard(const QString& copyPath);

signals:
    void failed(const QString& reason);

private:
    void update();

    Document& document_;
    QString copyPath_;
    QString originalPath_;
    QLockFile lock_;
    QTimer timer_;
    std::unique_ptr<Job> writing_;
};

} // namespace nodal::ui
