#pragma once

#include "ui/document/document.h"
#include "ui/tables/result_model.h"

#include <functional>
#include <optional>
#include <vector>

namespace nodal::ui {

/// Numbers of the case, laid out by row and column. The first column names the rows.
class GridModel : public RowModel {
    Q_OBJECT
public:
    struct Layout {
        QStringList headings; ///< The first is that of the names.
        QStringList names;
        std::vector<double> values; ///< Row by row.
    };
    /// May throw InputError.
    using Read = std::function<Layout(const Case&)>;
    using Write = std::function<void(Case&, int row, int column, double value)>;

    GridModel(Document& document, Read read, Write write);

    int rowCount(const QModelIndex& parent) const override {
        return parent.isValid() ? 0 : static_cast<int>(layout_.names.size());
    }
    int columnCount(const QModelIndex& /*parent*/) const override { return static_cast<int>(layout_.headings.size()); }
    QVariant data(const QModelIndex& index, int role) const override;
    QVariant headerData(int section, Qt::Orientation orientation, int role) const override;
    Qt::ItemFlags flags(const QModelIndex& index) const override;
    std::optional<ElementRef> elementAt(int /*row*/) const override { return std::nullopt; }
    void enter(const std::vector<Entry>& entries) override;

private:
    void refresh();

    Document& document_;
    Read read_;
    Write write_;
    Layout layout_;
};

} // namespace nodal::ui
