#pragma once

#include "ui/document/document.h"

#include <QWidget>

namespace nodal::ui {

/// Scales every load. One drag is one undo step.
class LoadSlider : public QWidget {
    Q_OBJECT
public:
    explicit LoadSlider(Document& document, QWidget* parent = nullptr);
};

} // namespace nodal::ui
