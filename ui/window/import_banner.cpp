#include "ui/window/import_banner.h"

#include "engine/io/import.h"
#include "engine/model/editing.h"
#include "ui/style/text.h"
#include "ui/style/widgets.h"

#include <QHBoxLayout>
#include <QPushButton>

namespace nodal::ui {

ImportBanner::ImportBanner(Document& document, FileController& files, QWidget* parent)
    : QFrame(parent), text_(makeParagraph({})), costs_(new QPushButton(tr("Give the Units Typical Costs"))) {
    setObjectName("imported");
    setProperty("role", "notice");
    text_->setObjectName("importSummary");
    costs_->setObjectName("defaultCosts");
    costs_->setToolTip(tr("From 20 $/MWh for the largest unit to 50 for the smallest"));
    auto* close = new QPushButton(tr("Close"));
    auto* layout = tightLayout<QHBoxLayout>(this, 6, 8);
    layout->addSpacing(8);
    layout->addWidget(text_, 1);
    layout->addWidget(costs_);
    layout->addWidget(close);
    connect(close, &QPushButton::clicked, this, &QWidget::hide);
    connect(costs_, &QPushButton::clicked, this,
            [&document] { document.edit(tr("give typical costs"), addDefaultCosts); });
    connect(&document, &Document::replaced, this, &QWidget::hide);
    connect(&document, &Document::changed, this,
            [this, &document] { costs_->setVisible(lacksCosts(*document.grid())); });
    connect(&files, &FileController::imported, this, [this, &document](int notes) {
        QString text = qt(describeImport(*document.grid()));
        if (notes > 0) text += ' ' + tr("Problems, below, lists what was assumed or left out.");
        if (lacksCosts(*document.grid())) text += ' ' + tr("With no costs there are no prices.");
        text_->setText(text);
        show();
    });
    hide();
}

} // namespace nodal::ui
