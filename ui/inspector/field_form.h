#pragma once

#include "ui/document/document.h"
#include "ui/inspector/field_editor.h"

#include <QFormLayout>
#include <QLabel>
#include <QToolButton>

namespace nodal::ui {

/// The fields of one kind of element, edited for one element or many at once.
class FieldForm : public QWidget {
    Q_OBJECT
public:
    FieldForm(Document& document, Kind kind, QWidget* parent = nullptr);

    void setElements(Selection elements);
    void hideField(std::string_view key);
    /// Hides the rest. If none of these is a main field, they are not folded away.
    void showOnly(const std::vector<std::string_view>& keys);
    /// So that forms above each other line up.
    void setLabelWidth(int pixels);
    /// Puts the cursor in the field that is most often changed.
    void focusMainField();

signals:
    void sweepRequested(nodal::ElementRef element, const nodal::Field* field);

private:
    struct Row {
        const Field* field;
        FieldEditor* editor;
        bool hidden = false;
    };
    void addRow(const Field& field);
    void refresh(bool fresh);
    void markIfChanged(const Row& row, std::size_t position);
    bool applies(const Row& row) const;
    void set(const Field& field, FieldEditor& editor, const std::function<Value()>& value, Document::Gesture gesture);
    void editCurve(const Field& field, FieldEditor& editor);

    Document& document_;
    const Schema& schema_;
    Selection elements_;
    std::vector<Row> rows_;
    QFormLayout* form_;
    QToolButton* more_;
    QLabel* error_;
    Document::Gesture gesture_ = Document::Gesture::None;
};

} // namespace nodal::ui
