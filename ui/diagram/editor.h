#pragma once

#include "ui/diagram/commands.h"
#include "ui/diagram/tool.h"
#include "ui/diagram/view.h"

#include <QActionGroup>
#include <QMouseEvent>

namespace nodal::ui {

/// The diagram of the open document. It hands the mouse to the active Tool.
class DiagramEditor : public DiagramView {
    Q_OBJECT
public:
    explicit DiagramEditor(Document& document, QWidget* parent = nullptr);

    Document& document() const { return document_; }
    DiagramCommands& commands() const { return *commands_; }
    /// In the order of ToolKind.
    QList<QAction*> toolActions() const { return toolActions_->actions(); }
    void chooseTool(ToolKind kind);
    /// Goes back to selecting.
    void finishTool() { chooseTool(ToolKind::Select); }

    /// The bar within some distance of a point of the diagram; never less than a few pixels.
    const Geometry::Bar* barNear(QPointF point, double distance) const {
        return barAt(scene().geometry(), point, std::max(distance, reach()));
    }

signals:
    /// The user wants to type into the selection's fields.
    void editRequested();
    /// A context menu is about to open, and may be added to.
    void contextMenuOpening(QMenu* menu);

protected:
    void paintOverlay(QPainter& painter) override;
    bool event(QEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void mouseReleaseEvent(QMouseEvent* event) override;
    void mouseDoubleClickEvent(QMouseEvent* event) override;
    void keyPressEvent(QKeyEvent* event) override;
    void keyReleaseEvent(QKeyEvent* event) override;

private:
    Pointer pointerOf(const QMouseEvent& event) const {
        return {event.position(), viewport().toDiagram(event.position()), event.modifiers()};
    }
    Tool& tool() const { return *tools_[static_cast<std::size_t>(kind_)]; }
    void showCase();
    void openContextMenu(QPoint at);

    Document& document_;
    DiagramCommands* commands_;
    QActionGroup* toolActions_;
    std::vector<std::unique_ptr<Tool>> tools_;
    ToolKind kind_ = ToolKind::Select;
    bool spaceHeld_ = false;
    bool buttonHeld_ = false;
    bool dispatching_ = false; ///< A tool is at work, so a change of the document is its own.
    QPointF pressedAt_;
};

} // namespace nodal::ui
