#include "ui/tables/grid_model.h"

#include "engine/model/schema.h"
#include "ui/style/text.h"
#include "ui/style/theme.h"

namespace nodal::ui {

GridModel::GridModel(Document& document, Read read, Write write)
    : document_(document), read_(std::move(read)), write_(std::move(write)) {
    connect(&document, &Document::changed, this, &GridModel::refresh);
    refresh();
}

void GridModel::refresh() {
    Layout next;
    try {
        next = read_(*document_.grid());
    } catch (const InputError& error) {
        next = {{tr("Nothing to show")}, {qt(error.what())}, {}};
    }
    const bool sameShape = next.headings == layout_.headings && next.names == layout_.names;
    if (sameShape && next.values == layout_.values) return;
    if (!sameShape) beginResetModel();
    layout_ = std::move(next);
    if (sameShape) emit dataChanged(index(0, 0), index(rowCount({}) - 1, columnCount({}) - 1));
    else endResetModel();
}

QVariant GridModel::data(const QModelIndex& index, int role) const {
    if (index.column() == 0) {
        if (role == sortRole) return index.row();
        return role == Qt::ForegroundRole ? theme().muted
                                          : cellData({}, layout_.names[index.row()].toStdString(), role);
    }
    const double value = layout_.values[index.row() * (columnCount({}) - 1) + index.column() - 1];
    return role == Qt::DisplayRole || role == Qt::EditRole ? QString::number(value, 'g', 8) : cellData({}, value, role);
}

QVariant GridModel::headerData(int section, Qt::Orientation orientation, int role) const {
    if (orientation != Qt::Horizontal || section >= columnCount({})) return {};
    return heading({{}, layout_.headings[section].toStdString(), {}, 0}, section > 0, role);
}

Qt::ItemFlags GridModel::flags(const QModelIndex& index) const {
    return RowModel::flags(index) | (index.column() > 0 ? Qt::ItemIsEditable : Qt::NoItemFlags);
}

void GridModel::enter(const std::vector<Entry>& entries) {
    document_.edit(entries.size() == 1 ? tr("edit cell") : tr("paste cells"), [&](Case& grid) {
        for (const auto& [cell, text] : entries)
            if (cell.column() > 0)
                write_(grid, cell.row(), cell.column() - 1,
                       text.trimmed().isEmpty() ? 0 : std::get<double>(Field().parse(text.toStdString())));
    });
}

} // namespace nodal::ui
