#pragma once

#include "ui/document/live_engine.h"
#include "ui/inspector/field_form.h"

#include <QScrollArea>

class QComboBox;

namespace nodal::ui {

class Waterfall;

/// The selection's fields and results, and for a bus why it has its price. With nothing selected: the case itself.
class Inspector : public QScrollArea {
    Q_OBJECT
public:
    Inspector(Document& document, const LiveEngine& engine, QWidget* parent = nullptr);
    void focusMainField() { formFor(kind_).focusMainField(); }

signals:
    void sweepRequested(nodal::ElementRef element, const nodal::Field* field);
    void elementClicked(nodal::ElementRef element);

private:
    FieldForm& formFor(Kind kind);
    void showSelection();
    void showKind(Kind kind);
    void showTitle();
    void showReadings();
    void showExplanation();

    Document& document_;
    const LiveEngine& engine_;
    Kind kind_ = Kind::System;
    std::map<Kind, FieldForm*> forms_;
    QLabel* title_;
    QLabel* about_;
    QComboBox* kinds_;
    QVBoxLayout* formsLayout_;
    QWidget* why_;
    QLabel* words_;
    Waterfall* waterfall_;
    QLabel* readingsTitle_;
    QLabel* readingNames_;
    QLabel* readingValues_;
    QLabel* source_;
};

} // namespace nodal::ui
