#pragma once

#include "engine/model/schema.h"
#include "ui/document/live_engine.h"
#include "ui/pages/page.h"

class QComboBox;
class QSplitter;

namespace nodal::ui {

class DiagramEditor;
class FindBox;
class HeadlineStrip;
class Inspector;
class ResultsPanel;

/// The live network: headline figures, the diagram with its tools, the results below it and the inspector beside it.
class NetworkPage : public Page {
    Q_OBJECT
public:
    NetworkPage(Document& document, LiveEngine& engine, QAction* pin, QWidget* parent = nullptr);

    void fillExportMenu(QMenu& menu) override;
    DiagramView* diagram() const override;
    DiagramEditor& editor() const { return *editor_; }
    ResultsPanel& results() const { return *results_; }
    void startFinding();

    QByteArray saveLayout() const;
    void restoreLayout(const QByteArray& layout);

signals:
    void sweepRequested(nodal::ElementRef element, const nodal::Field* field);
    void refused(const QString& reason);

private:
    QWidget* makeToolRow();
    void choose(const Selection& elements);
    void showResult();
    void showLayers();
    void followPin();

    Document& document_;
    LiveEngine& engine_;
    HeadlineStrip* strip_;
    DiagramEditor* editor_;
    ResultsPanel* results_;
    Inspector* inspector_;
    FindBox* find_;
    QComboBox* layers_;
    QSplitter* across_;
    QSplitter* down_;
    QTimer outdating_;
};

} // namespace nodal::ui
