#pragma once

#include "engine/studies/study.h"
#include "ui/export/figure.h"

#include <QStringList>

#include <memory>
#include <vector>

namespace nodal::ui {

/// One run of a study, with all that went into it.
struct StudyRun {
    const Study* study = nullptr;
    std::shared_ptr<const Case> grid;
    StudyRequest request;
    std::shared_ptr<const Result> result;
    QStringList origin; ///< Where the case came from: its file, scenario and changes.
};

/// The diagram in each of its views, then the charts. It may have to solve states and lay the network out.
std::vector<ExportableFigure> figuresOf(const StudyRun& run);

/// What a report says, with nothing about pages.
struct Report {
    struct Heading {
        QString text;
    };
    struct Paragraph {
        QString text;
        bool muted = false;
    };
    using Block = std::variant<Heading, Paragraph, Table, ExportableFigure>;

    QString title;
    std::vector<Block> blocks;
};

Report reportOf(const StudyRun& run);
/// A4, with vector figures.
QByteArray toPdf(const Report& report);
/// One file that needs no other, with SVG figures.
QByteArray toHtml(const Report& report);
/// PDF or HTML, by the path's ending, atomically. Throws InputError.
void saveReport(const StudyRun& run, const QString& path);

} // namespace nodal::ui
