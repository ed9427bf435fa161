#pragma once

#include "ui/document/document.h"

#include <QComboBox>

namespace nodal::ui {

/// Chooses the scenario that is shown, and makes, renames and deletes scenarios.
class ScenarioBar : public QWidget {
    Q_OBJECT
public:
    explicit ScenarioBar(Document& document, QWidget* parent = nullptr);
    const QList<QAction*>& commands() const { return commands_; }

signals:
    void announced(const QString& news);

private:
    void refresh();
    /// Empty if the user declines.
    std::string askName(const QString& title, const QString& suggestion);
    void create(bool copyShown);
    void rename();
    void remove();

    Document& document_;
    QComboBox* box_;
    QList<QAction*> commands_;
};

} // namespace nodal::ui
