#pragma once

#include "ui/window/file_controller.h"

#include <QFrame>
#include <QWidget>

class QLabel;
class QPushButton;

namespace nodal::ui {

/// After an import, says what was read, and offers costs to a case that has none.
class ImportBanner : public QFrame {
    Q_OBJECT
public:
    ImportBanner(Document& document, FileController& files, QWidget* parent = nullptr);

private:
    QLabel* text_;
    QPushButton* costs_;
};

} // namespace nodal::ui
