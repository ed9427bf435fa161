#pragma once

#include "ui/tables/result_model.h"

#include <QSortFilterProxyModel>
#include <QTableView>

namespace nodal::ui {

/// A sortable table that copies to and pastes from a spreadsheet.
class TableView : public QTableView {
    Q_OBJECT
public:
    /// Takes the model.
    explicit TableView(RowModel* model, QWidget* parent = nullptr);

    /// Selects the rows about these elements, unless they are the selected ones already. It emits nothing.
    void showSelection(const std::vector<ElementRef>& elements);

    std::vector<ElementRef> selectedElements() const;

    /// Selects a row of the model, as a click would.
    void chooseRow(int row) { selectRow(sorted_.mapFromSource(model_->index(row, 0)).row()); }

signals:
    void elementsChosen(const std::vector<nodal::ElementRef>& elements);
    /// A row of the model, whatever the sorting.
    void rowChosen(int row);
    void refused(const QString& reason);

protected:
    void showEvent(QShowEvent* event) override;

private:
    void copy(bool withHeadings) const;
    /// The selected cells as they are shown; with no more than one row selected, all.
    Table shownTable() const;
    void paste();
    void fitColumns();

    RowModel* model_;
    QSortFilterProxyModel sorted_;
    bool quiet_ = false;
    bool fitted_ = false;
};

/// Rows of cells from the tab-separated text that spreadsheets put on the clipboard.
QList<QStringList> parseClipboardTable(const QString& text);

} // namespace nodal::ui
