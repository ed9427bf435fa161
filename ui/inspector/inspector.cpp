#include "ui/inspector/inspector.h"

#include "engine/model/text.h"
#include "engine/studies/snapshot/snapshot.h"
#include "ui/inspector/waterfall.h"
#include "ui/style/text.h"
#include "ui/style/widgets.h"

#include <QComboBox>

namespace nodal::ui {

Inspector::Inspector(Document& document, const LiveEngine& engine, QWidget* parent)
    : QScrollArea(parent), document_(document), engine_(engine), title_(makeParagraph({}, "title")),
      about_(makeParagraph({}, "muted")), kinds_(new QComboBox), formsLayout_(tightLayout<QVBoxLayout>()),
      why_(new QWidget), words_(makeParagraph({})), waterfall_(new Waterfall), readingsTitle_(makeLabel({}, "heading")),
      readingNames_(makeLabel({}, "muted")), readingValues_(makeLabel({})), source_(makeParagraph({}, "muted")) {
    setObjectName("inspector");
    setAccessibleName(tr("Inspector"));
    setFrameShape(QFrame::NoFrame);
    setWidgetResizable(true);
    setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    setMinimumWidth(290);
    words_->setObjectName("whyThisPrice");
    kinds_->setAccessibleName(tr("Which of the selected elements to edit"));
    readingValues_->setAlignment(Qt::AlignRight | Qt::AlignTop);
    readingNames_->setAlignment(Qt::AlignTop);

    auto* whyLayout = tightLayout<QVBoxLayout>(why_, 0, 6);
    whyLayout->addWidget(makeLabel(tr("Why this price?"), "heading"));
    whyLayout->addWidget(waterfall_);
    whyLayout->addWidget(words_);
    auto* readings = tightLayout<QHBoxLayout>();
    readings->addWidget(readingNames_);
    readings->addWidget(readingValues_, 1);
    auto* content = new QWidget;
    auto* layout = tightLayout<QVBoxLayout>(content, 12, 9);
    layout->addWidget(title_);
    layout->addWidget(about_);
    layout->addWidget(kinds_);
    layout->addLayout(formsLayout_);
    layout->addWidget(why_);
    layout->addWidget(readingsTitle_);
    layout->addLayout(readings);
    layout->addStretch();
    layout->addWidget(source_);
    setWidget(content);

    connect(&document, &Document::selectionChanged, this, &Inspector::showSelection);
    connect(&document, &Document::changed, this, &Inspector::showTitle);
    connect(&engine, &LiveEngine::resultChanged, this, &Inspector::showReadings);
    connect(&engine, &LiveEngine::explanationChanged, this, &Inspector::showExplanation);
    connect(kinds_, &QComboBox::activated, this,
            [this] { showKind(static_cast<Kind>(kinds_->currentData().toInt())); });
    connect(waterfall_, &Waterfall::elementClicked, this, &Inspector::elementClicked);
    showSelection();
    showExplanation();
}

FieldForm& Inspector::formFor(Kind kind) {
    FieldForm*& form = forms_[kind];
    if (form == nullptr) {
        form = new FieldForm(document_, kind);
        formsLayout_->addWidget(form);
        connect(form, &FieldForm::sweepRequested, this, &Inspector::sweepRequested);
    }
    return *form;
}

void Inspector::showSelection() {
    const Selection& selection = document_.selection();
    kinds_->clear();
    for (const Schema& schema : schemas())
        if (const auto count = std::ranges::count(selection, schema.kind, &ElementRef::kind); count > 0)
            kinds_->addItem(tr("%1 (%2)").arg(translated(schema.title)).arg(count), static_cast<int>(schema.kind));
    kinds_->setVisible(kinds_->count() > 1);
    showKind(selection.empty() ? Kind::System : selection.front().kind);
}

void Inspector::showKind(Kind kind) {
    kind_ = kind;
    FieldForm& shown = formFor(kind);
    for (const auto& [each, form] : forms_) {
        if (each == kind) continue;
        form->hide();
        if (each != Kind::System) form->setElements({});
    }
    Selection elements;
    std::ranges::copy_if(document_.selection(), std::back_inserter(elements),
                         [kind](ElementRef element) { return element.kind == kind; });
    if (kind != Kind::System) shown.setElements(std::move(elements));
    shown.show();
    showTitle();
    showReadings();
}

void Inspector::showTitle() {
    const Case& grid = *document_.grid();
    const Selection& selection = document_.selection();
    if (selection.empty()) title_->setText(grid.system.name.empty() ? tr("Untitled case") : qt(grid.system.name));
    else
        title_->setText(selection.size() == 1 ? qt(capitalised(nameOf(grid, selection[0])))
                                              : tr("%1 selected").arg(selection.size()));
    about_->setText(qt(grid.system.description));
    about_->setVisible(selection.empty() && !grid.system.description.empty());
    source_->setText(tr("Source: %1").arg(qt(grid.system.source)));
    source_->setVisible(selection.empty() && !grid.system.source.empty());
}

void Inspector::showReadings() {
    QStringList names;
    QStringList values;
    const auto add = [&](const Column& column, const Cell& cell) {
        const auto* number = std::get_if<double>(&cell);
        if (number == nullptr || column.unit.empty()) return;
        names << translated(column.label);
        values << grouped(*number, column.decimals) + ' ' + qt(column.unit);
    };
    const Selection& selection = document_.selection();
    const LiveResultPtr& result = engine_.result();
    if (result && selection.empty()) {
        for (const Figure& figure : result->description.figures)
            if (figure.column.key.starts_with("settlement.")) add(figure.column, figure.value);
    } else if (const Table* table =
                   result && selection.size() == 1 ? result->description.table(resultTableKey(kind_)) : nullptr) {
        const auto row =
            static_cast<std::size_t>(std::ranges::find(table->elements, selection[0]) - table->elements.begin());
        for (std::size_t c = 0; row < table->rows.size() && c < table->columns.size(); ++c) {
            const std::string& key = table->columns[c].key;
            const bool inWaterfall = kind_ == Kind::Bus && key.starts_with("lmp") && key != "lmp_q";
            const bool idle = (key.ends_with("shadow_price") || key == "lost_mw") && table->rows[row][c] == Cell(0.0);
            if (!inWaterfall && !idle) add(table->columns[c], table->rows[row][c]);
        }
    }
    readingsTitle_->setText(selection.empty() ? tr("Settlement") : tr("Results"));
    readingNames_->setText(names.join('\n'));
    readingValues_->setText(values.join('\n'));
    for (QLabel* label : {readingsTitle_, readingNames_, readingValues_}) label->setVisible(!names.isEmpty());
}

void Inspector::showExplanation() {
    const auto& explanation = engine_.explanation();
    why_->setVisible(explanation.has_value());
    words_->setText(explanation ? qt(explanation->text) : QString());
    if (explanation) waterfall_->setExplanation(*explanation);
}

} // namespace nodal::ui
