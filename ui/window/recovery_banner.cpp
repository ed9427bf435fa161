#include "ui/window/recovery_banner.h"

#include "ui/style/widgets.h"

#include <QFileInfo>
#include <QPushButton>

namespace nodal::ui {

RecoveryBanner::RecoveryBanner(FileController& files, QWidget* parent)
    : QFrame(parent), orphans_(Autosave::orphans()), text_(makeLabel({})) {
    setObjectName("recovery");
    setProperty("role", "notice");
    auto* layout = tightLayout<QHBoxLayout>(this, 6, 8);
    layout->addSpacing(8);
    layout->addWidget(text_, 1);
    const auto addButton = [&](const char* name, const QString& text, const std::function<bool()>& settle) {
        auto* button = new QPushButton(text);
        button->setObjectName(name);
        layout->addWidget(button);
        connect(button, &QPushButton::clicked, this, [this, settle] {
            if (settle()) orphans_.erase(orphans_.begin());
            showNext();
        });
    };
    addButton("recover", tr("Recover"), [this, &files] { return files.recover(orphans_.front()); });
    addButton("later", tr("Later"), [] { return true; });
    addButton("discard", tr("Discard"), [this] {
        Autosave::discard(orphans_.front().copyPath);
        return true;
    });
    showNext();
}

void RecoveryBanner::showNext() {
    if (orphans_.empty()) {
        hide();
        return;
    }
    const Autosave::Orphan& orphan = orphans_.front();
    text_->setText(tr("Nodal Studio stopped with unsaved changes to %1, from %2.")
                       .arg(orphan.originalPath.isEmpty() ? tr("a case that had no file")
                                                          : QFileInfo(orphan.originalPath).fileName(),
                            orphan.written.toString("yyyy-MM-dd hh:mm")));
}

} // namespace nodal::ui
