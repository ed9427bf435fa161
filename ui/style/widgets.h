#pragma once

#include <QBoxLayout>
#include <QLabel>
#include <QToolButton>

// Small widgets in the studio's style. A role picks a rule of resources/style.qss.
namespace nodal::ui {

/// Its text is never taken for markup.
QLabel* makeLabel(const QString& text, const char* role = nullptr);
QLabel* makeParagraph(const QString& text, const char* role = nullptr);
void setRole(QWidget* widget, const char* role);
QToolButton* buttonFor(QAction* action, Qt::ToolButtonStyle style = Qt::ToolButtonIconOnly);
/// An action whose tool tip names its shortcut.
QAction* makeAction(QObject* parent, const QString& name, const QString& text, const QString& iconName = {},
                    const QKeySequence& shortcut = {});

template <class Layout> Layout* tightLayout(QWidget* parent = nullptr, int margin = 0, int spacing = 0) {
    auto* layout = parent != nullptr ? new Layout(parent) : new Layout;
    layout->setContentsMargins(margin, margin, margin, margin);
    layout->setSpacing(spacing);
    return layout;
}

} // namespace nodal::ui
