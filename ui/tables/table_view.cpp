#include "ui/tables/table_view.h"

#include "engine/results/markup.h"
#include "ui/style/text.h"
#include "ui/style/widgets.h"

#include <QAction>
#include <QClipboard>
#include <QGuiApplication>
#include <QHeaderView>
#include <QRegularExpression>
#include <QScopedValueRollback>

#include <set>

namespace nodal::ui {
namespace {

bool looksLikeFormula(const QString& text) {
    static const QRegularExpression start("^([=@]|[+-](?![0-9.]))");
    return text.contains(start);
}

QString clipboardCell(QString text) {
    if (looksLikeFormula(text)) text.prepend('\'');
    static const QRegularExpression special("[\t\n\"]");
    return text.contains(special) ? '"' + text.replace('"', "\"\"") + '"' : text;
}

} // namespace

QList<QStringList> parseClipboardTable(const QString& text) {
    static const QRegularExpression cell(R"re(\G(?:"((?:[^"]|"")*+)"|([^\t\r\n]*))(\t|\r\n|\r|\n|\z))re");
    QList<QStringList> rows{{}};
    for (const QRegularExpressionMatch& match : cell.globalMatch(text)) {
        QString content = match.capturedStart(1) >= 0 ? match.captured(1).replace("\"\"", "\"") : match.captured(2);
        if (content.startsWith('\'') && looksLikeFormula(content.mid(1))) content.remove(0, 1);
        rows.back() << content;
        if (match.captured(3).isEmpty()) break;
        if (match.captured(3) != "\t") rows.emplace_back();
    }
    while (!rows.isEmpty() && rows.back().join(QString()).isEmpty()) rows.removeLast();
    return rows;
}

TableView::TableView(RowModel* model, QWidget* parent) : QTableView(parent), model_(model) {
    model->setParent(this);
    sorted_.setSourceModel(model);
    sorted_.setSortRole(RowModel::sortRole);
    sorted_.setDynamicSortFilter(false); // Rows stay put while their numbers move.
    setModel(&sorted_);
    horizontalHeader()->setSortIndicator(-1, Qt::AscendingOrder);
    horizontalHeader()->setHighlightSections(false);
    horizontalHeader()->setResizeContentsPrecision(30);
    setSortingEnabled(true);
    setAlternatingRowColors(true);
    setShowGrid(false);
    setWordWrap(false);
    setTabKeyNavigation(false);
    setHorizontalScrollMode(QAbstractItemView::ScrollPerPixel);
    verticalHeader()->hide();
    verticalHeader()->setMinimumSectionSize(20);
    verticalHeader()->setDefaultSectionSize(21);

    setContextMenuPolicy(Qt::ActionsContextMenu);
    const auto add = [this](const QString& text, const QKeySequence& shortcut, const std::function<void()>& run) {
        QAction* action = makeAction(this, {}, text, {}, shortcut);
        action->setShortcutContext(Qt::WidgetShortcut);
        connect(action, &QAction::triggered, this, run);
        addAction(action);
    };
    add(tr("&Copy"), QKeySequence::Copy, [this] { copy(false); });
    add(tr("Copy with &Headings"), Qt::CTRL | Qt::SHIFT | Qt::Key_C, [this] { copy(true); });
    for (const auto& [text, write] :
         {std::pair(tr("Copy as &Text"), &toPlainText), std::pair(tr("Copy as &Markdown"), &toMarkdown),
          std::pair(tr("Copy as &LaTeX"), &toLatex)})
        add(text, {}, [this, as = write] { QGuiApplication::clipboard()->setText(qt(as(shownTable()))); });
    if (qobject_cast<ResultModel*>(model) == nullptr) add(tr("&Paste"), QKeySequence::Paste, [this] { paste(); });

    connect(&sorted_, &QAbstractItemModel::modelReset, this, [this] {
        fitted_ = false;
        if (isVisible()) fitColumns();
    });
    connect(selectionModel(), &QItemSelectionModel::selectionChanged, this, [this] {
        if (!quiet_ && selectionModel()->hasSelection()) emit elementsChosen(selectedElements());
    });
    connect(selectionModel(), &QItemSelectionModel::currentRowChanged, this, [this](const QModelIndex& current) {
        if (!quiet_ && current.isValid()) emit rowChosen(sorted_.mapToSource(current).row());
    });
}

void TableView::showEvent(QShowEvent* event) {
    if (!fitted_) fitColumns();
    QTableView::showEvent(event);
}

void TableView::fitColumns() {
    fitted_ = true;
    const QFontMetrics metrics(font());
    for (int column = 0; column < sorted_.columnCount(); ++column) {
        int width = metrics.horizontalAdvance(sorted_.headerData(column, Qt::Horizontal).toString()) + 8;
        for (int row = 0; row < std::min(sorted_.rowCount(), 30); ++row)
            width = std::max(width, metrics.horizontalAdvance(sorted_.index(row, column).data().toString()));
        setColumnWidth(column, std::clamp(width + 20, 52, 260));
    }
}

std::vector<ElementRef> TableView::selectedElements() const {
    std::set<ElementRef> elements;
    for (const QItemSelectionRange& range : selectionModel()->selection())
        for (int row = range.top(); row <= range.bottom(); ++row)
            if (const auto element = model_->elementAt(sorted_.mapToSource(sorted_.index(row, 0)).row()))
                elements.insert(*element);
    return {elements.begin(), elements.end()};
}

void TableView::showSelection(const std::vector<ElementRef>& elements) {
    if (selectedElements() == elements) return;
    const QScopedValueRollback quiet(quiet_, true);
    QItemSelection rows;
    for (int row = 0, first = -1; row <= sorted_.rowCount(); ++row) {
        const auto element = row < sorted_.rowCount()
                                 ? model_->elementAt(sorted_.mapToSource(sorted_.index(row, 0)).row())
                                 : std::nullopt;
        const bool wanted = element && std::ranges::binary_search(elements, *element);
        if (wanted && first < 0) first = row;
        if (!wanted && first >= 0)
            rows.select(sorted_.index(std::exchange(first, -1), 0), sorted_.index(row - 1, sorted_.columnCount() - 1));
    }
    selectionModel()->select(rows, QItemSelectionModel::ClearAndSelect);
    updateGeometries(); // A row that was just added is not yet within the scroll bar's range.
    if (!rows.isEmpty()) scrollTo(sorted_.index(rows.front().top(), std::max(columnAt(0), 0)));
}

void TableView::copy(bool withHeadings) const {
    std::set<int> rows;
    std::set<int> columns;
    for (const QModelIndex& index : selectionModel()->selectedIndexes()) {
        rows.insert(index.row());
        columns.insert(index.column());
    }
    if (withHeadings) rows.insert(-1);
    QString text;
    for (const int row : rows) {
        QStringList cells;
        for (const int column : columns)
            cells << clipboardCell((row < 0 ? sorted_.headerData(column, Qt::Horizontal)
                                            : sorted_.index(row, column).data(RowModel::copyRole))
                                       .toString());
        text += cells.join('\t') + '\n';
    }
    if (!columns.empty()) QGuiApplication::clipboard()->setText(text);
}

Table TableView::shownTable() const {
    const QItemSelectionModel& chosen = *selectionModel();
    const bool all = !chosen.hasSelection() || (chosen.selection().size() == 1 && chosen.selection()[0].height() == 1);
    std::vector<int> rows;
    for (int row = 0; row < sorted_.rowCount(); ++row)
        if (all || chosen.rowIntersectsSelection(row)) rows.push_back(row);
    Table table;
    table.rows.resize(rows.size());
    for (int column = 0; column < sorted_.columnCount(); ++column) {
        if (isColumnHidden(column) || (!all && !chosen.columnIntersectsSelection(column))) continue;
        std::set<int> decimals;
        for (const int row : rows)
            if (const QString text = sorted_.index(row, column).data().toString(); !text.isEmpty())
                decimals.insert(text.contains('.') ? static_cast<int>(text.size() - text.indexOf('.')) - 1 : 0);
        table.addColumn({{},
                         sorted_.headerData(column, Qt::Horizontal).toString().toStdString(),
                         {},
                         decimals.size() == 1 ? *decimals.begin() : -12},
                        [&](std::size_t i) {
                            const QModelIndex index = sorted_.index(rows[i], column);
                            const QString text =
                                index.data(index.data().isValid() ? Qt::DisplayRole : RowModel::copyRole).toString();
                            bool isNumber = false;
                            const double number =
                                QString(text).remove(QRegularExpression("\\p{Zs}")).toDouble(&isNumber);
                            return isNumber && index.data(RowModel::sortRole).typeId() == QMetaType::Double
                                       ? Cell(number)
                                       : Cell(text.toStdString());
                        });
    }
    return table;
}

void TableView::paste() {
    QList<QStringList> rows = parseClipboardTable(QGuiApplication::clipboard()->text());
    const QModelIndexList selected = selectionModel()->selectedIndexes();
    if (rows.isEmpty() || selected.isEmpty()) return;
    const QModelIndex corner = *std::ranges::min_element(
        selected, {}, [](const QModelIndex& index) { return std::pair(index.row(), index.column()); });
    if (rows.front().front() == sorted_.headerData(corner.column(), Qt::Horizontal)) rows.removeFirst();
    std::vector<RowModel::Entry> entries;
    if (rows.size() == 1 && rows.front().size() == 1) {
        for (const QModelIndex& index : selected)
            entries.push_back({sorted_.mapToSource(index), rows.front().front()}); // One value fills the selection.
        rows.clear();
    }
    for (int r = 0; r < rows.size(); ++r) {
        for (int c = 0; c < rows[r].size(); ++c) {
            const QModelIndex index = sorted_.index(corner.row() + r, corner.column() + c);
            if (!index.isValid()) {
                emit refused(tr("Nothing was pasted: %1 by %2 cells do not fit from the selected cell on.")
                                 .arg(rows.size())
                                 .arg(rows[r].size()));
                return;
            }
            entries.push_back({sorted_.mapToSource(index), rows[r][c]});
        }
    }
    if (!entries.empty()) model_->enter(entries);
}

} // namespace nodal::ui
