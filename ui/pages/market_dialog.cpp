#include "ui/pages/market_dialog.h"

#include "engine/model/editing.h"
#include "engine/studies/reactive/contracts.h"
#include "ui/style/text.h"
#include "ui/style/widgets.h"
#include "ui/tables/element_model.h"
#include "ui/tables/table_view.h"

#include <QPushButton>
#include <QTabWidget>

namespace nodal::ui {

MarketDialog::MarketDialog(Document& document, const LiveEngine& engine, QWidget* parent) : QDialog(parent) {
    setWindowTitle(tr("Contracts and Targets"));
    resize(680, 440);
    auto* tabs = new QTabWidget;
    QLabel* objection = makeParagraph({}, "error");
    objection->setObjectName("objection");
    const auto addTab = [&](Kind kind, const QString& title, const QString& explanation,
                            std::vector<std::string_view> fields) {
        auto* model = new ElementModel(document, engine, kind);
        model->showOnly(std::move(fields));
        auto* table = new TableView(model);
        table->setObjectName(qt(schemaOf(kind).tableKey));
        table->setAccessibleName(title);
        connect(table, &TableView::refused, objection, &QLabel::setText);
        auto* page = new QWidget;
        auto* layout = tightLayout<QVBoxLayout>(page, 0, 8);
        layout->addSpacing(8);
        layout->addWidget(makeParagraph(explanation, "muted"));
        layout->addWidget(table, 1);
        tabs->addTab(page, title);
        return table;
    };
    TableView* contracts = addTab(Kind::Contract, tr("Contracts"),
                                  tr("A contract is part of its seller's set output and of its buyer's load. The "
                                     "seller needs a unit that is not the operator's."),
                                  {"name", "seller", "buyer", "in_service", "mw"});
    addTab(Kind::Unit, tr("Units"),
           tr("The operator dispatches and pays for its own units. The others make their set output. It sets the "
              "reactive output of all."),
           {"name", "bus", "operator", "p_mw", "q_min_mvar", "q_max_mvar"});
    addTab(Kind::Bus, tr("Voltage targets"),
           tr("The profile index is the sum over buses of weight × (voltage − target)²."),
           {"name", "v_target", "v_weight", "v_min", "v_max"});

    auto* buttons = tightLayout<QHBoxLayout>(nullptr, 0, 8);
    const auto addButton = [&](const char* name, const QString& text, const std::function<void()>& act) {
        auto* button = new QPushButton(text);
        button->setObjectName(name);
        button->setAutoDefault(false);
        connect(button, &QPushButton::clicked, this, act);
        buttons->addWidget(button);
        return button;
    };
    QPushButton* add =
        addButton("addContract", tr("Add Contract"), [&document] { document.edit(tr("add contract"), addContract); });
    QPushButton* remove = addButton("removeContract", tr("Remove"), [&document, contracts, objection] {
        const auto chosen = contracts->selectedElements();
        if (chosen.empty()) objection->setText(tr("Select a contract first."));
        else
            document.edit(tr("remove contract"),
                          [&](Case& grid) { removeElements(grid, {chosen.begin(), chosen.end()}); });
    });
    buttons->addStretch();
    addButton("closeMarket", tr("Close"), [this] { accept(); });
    connect(tabs, &QTabWidget::currentChanged, this, [add, remove](int tab) {
        for (QPushButton* button : {add, remove}) button->setVisible(tab == 0);
    });

    const auto check = [&document, objection] {
        const std::string cause = objectionToContracts(*document.grid());
        objection->setText(cause.empty() ? QString() : qt(cause) + '.');
    };
    connect(&document, &Document::changed, this, check);
    connect(&document, &Document::refused, objection, &QLabel::setText);
    check();
    auto* layout = tightLayout<QVBoxLayout>(this, 14, 8);
    layout->addWidget(tabs, 1);
    layout->addWidget(objection);
    layout->addLayout(buttons);
}

} // namespace nodal::ui
