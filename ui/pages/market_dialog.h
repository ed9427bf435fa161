#pragma once

#include "ui/document/live_engine.h"

#include <QDialog>

namespace nodal::ui {

/// Tables of the contracts, of whose each unit is, and of the buses' targets. Each edit is made at once.
class MarketDialog : public QDialog {
    Q_OBJECT
public:
    MarketDialog(Document& document, const LiveEngine& engine, QWidget* parent = nullptr);
};

} // namespace nodal::ui
