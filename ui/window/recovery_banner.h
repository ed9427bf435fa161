#pragma once

#include "ui/window/file_controller.h"

#include <QFrame>
#include <QLabel>

namespace nodal::ui {

/// Offers work that an earlier run left unsaved, one case at a time. Hidden if there is none.
class RecoveryBanner : public QFrame {
    Q_OBJECT
public:
    explicit RecoveryBanner(FileController& files, QWidget* parent = nullptr);

private:
    void showNext();

    std::vector<Autosave::Orphan> orphans_;
    QLabel* text_;
};

} // namespace nodal::ui
