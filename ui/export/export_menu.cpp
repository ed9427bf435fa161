#include "ui/export/export_menu.h"

#include "engine/io/files.h"
#include "engine/results/writers.h"
#include "ui/style/widgets.h"

#include <QApplication>
#include <QClipboard>
#include <QComboBox>
#include <QDialogButtonBox>
#include <QFileDialog>
#include <QFormLayout>
#include <QMessageBox>
#include <QPushButton>
#include <QSettings>
#include <QSpinBox>

namespace nodal::ui {
namespace {

class ExportDialog : public QDialog {
    Q_DECLARE_TR_FUNCTIONS(ExportDialog)
public:
    ExportDialog(QWidget* owner, ExportableFigure figure)
        : QDialog(owner), figure_(std::move(figure)), format_(new QComboBox),
          width_(spinBox("width", 40, 2000, tr(" mm"))), height_(spinBox("height", 30, 2000, tr(" mm"))),
          dpi_(spinBox("dpi", 50, 1200, tr(" dpi"))), text_(spinBox("textSize", 10, 400, tr("%"))),
          preview_(new QLabel) {
        setWindowTitle(tr("Export Figure"));
        setObjectName("exportDialog");
        format_->setObjectName("format");
        format_->addItem(tr("SVG (vector)"), "svg");
        format_->addItem(tr("PDF (vector)"), "pdf");
        format_->addItem(tr("PNG (image)"), "png");
        format_->setCurrentIndex(QSettings().value("export/format").toInt());
        width_->setValue(qRound(figure_.naturalSize.width() / pixelsPerMm));
        height_->setValue(qRound(figure_.naturalSize.height() / pixelsPerMm));
        dpi_->setValue(300);
        text_->setValue(100);
        preview_->setFixedSize(520, 340);
        preview_->setAlignment(Qt::AlignCenter);

        auto* form = new QFormLayout;
        form->addRow(tr("&Format"), format_);
        form->addRow(tr("&Width"), width_);
        form->addRow(tr("&Height"), height_);
        form->addRow(tr("&Text size"), text_);
        form->addRow(tr("&Resolution"), dpi_);
        auto* buttons = new QDialogButtonBox(QDialogButtonBox::Save | QDialogButtonBox::Cancel);
        buttons->button(QDialogButtonBox::Save)->setText(tr("Save…"));
        auto* layout = new QGridLayout(this);
        layout->addWidget(preview_, 0, 0);
        layout->addLayout(form, 0, 1);
        layout->addWidget(buttons, 1, 0, 1, 2);

        connect(format_, &QComboBox::currentIndexChanged, this, &ExportDialog::refresh);
        connect(text_, &QSpinBox::valueChanged, this, &ExportDialog::refresh);
        connect(width_, &QSpinBox::valueChanged, this, &ExportDialog::followWidth);
        connect(height_, &QSpinBox::valueChanged, this, [this](int height) {
            aspect_ = static_cast<double>(height) / width_->value();
            refresh();
        });
        connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
        connect(buttons, &QDialogButtonBox::accepted, this, &ExportDialog::save);
        refresh();
    }

private:
    static QSpinBox* spinBox(const char* name, int low, int high, const QString& suffix) {
        auto* box = new QSpinBox;
        box->setObjectName(name);
        box->setRange(low, high);
        box->setSuffix(suffix);
        box->setKeyboardTracking(false);
        return box;
    }

    QSizeF figureSize() const { return QSizeF(width_->value(), height_->value()) * pixelsPerMm; }

    ExportableFigure shown() const { return magnified(figure_, text_->value() / 100.0); }

    /// The height keeps the shape, and the text shrinks as far as the figure needs.
    void followWidth(int width) {
        const QSignalBlocker quietHeight(height_);
        const QSignalBlocker quietText(text_);
        height_->setValue(qRound(width * aspect_));
        const double share = width * pixelsPerMm / figure_.naturalSize.width();
        text_->setValue(qRound(100 * (figure_.shrinksWhole ? share : std::min(1.4 * share, 1.0))));
        refresh();
    }

    void refresh() {
        dpi_->setEnabled(format_->currentData() == "png");
        const double shrink =
            std::min(preview_->width() / figureSize().width(), preview_->height() / figureSize().height());
        QPixmap picture = QPixmap::fromImage(
            renderImage(shown(), figureSize(), static_cast<int>(2 * 96 * shrink * devicePixelRatio()))
                .scaled(preview_->size() * devicePixelRatio(), Qt::KeepAspectRatio, Qt::SmoothTransformation));
        picture.setDevicePixelRatio(devicePixelRatio());
        preview_->setPixmap(picture);
    }

    void save() {
        QSettings().setValue("export/format", format_->currentIndex());
        const QString path = askSavePath(this, windowTitle(), figure_.name, format_->currentData().toString(),
                                         format_->currentData().toString().toUpper());
        if (!path.isEmpty() && reportingErrors(this, tr("The figure was not saved."),
                                               [&] { saveFigure(shown(), path, figureSize(), dpi_->value()); }))
            accept();
    }

    ExportableFigure figure_;
    QComboBox* format_;
    QSpinBox* width_;
    QSpinBox* height_;
    QSpinBox* dpi_;
    QSpinBox* text_;
    QLabel* preview_;
    double aspect_ = figure_.naturalSize.height() / figure_.naturalSize.width();
};

void saveText(QWidget* owner, const QString& name, const QString& suffix, const std::string& text) {
    const QString path = askSavePath(owner, ExportDialog::tr("Export Data"), name, suffix, suffix.toUpper());
    if (!path.isEmpty())
        reportingErrors(owner, ExportDialog::tr("The data were not saved."),
                        [&] { writeAtomically(path.toStdString(), text); });
}

} // namespace

void addFigureExports(QMenu& menu, QWidget* owner, const ExportableFigure& figure) {
    menu.addAction(ExportDialog::tr("Save as SVG, PDF or PNG…"), owner,
                   [owner, figure] { ExportDialog(owner, figure).exec(); });
    menu.addAction(ExportDialog::tr("Copy as Image"), owner, [owner, figure] {
        reportingErrors(owner, ExportDialog::tr("The figure was not copied."),
                        [&] { QApplication::clipboard()->setImage(renderImage(figure, figure.naturalSize, 192)); });
    });
    menu.addAction(ExportDialog::tr("Save Data as CSV…"), owner,
                   [owner, figure] { saveText(owner, figure.name, "csv", toCsv(figure.data)); });
}

void addResultExports(QMenu& menu, QWidget* owner, std::shared_ptr<const Result> result) {
    menu.addAction(ExportDialog::tr("All Tables as CSV…"), owner, [owner, result] {
        const QString folder = QFileDialog::getExistingDirectory(owner, ExportDialog::tr("Folder for the Tables"),
                                                                 QSettings().value("folder").toString());
        if (!folder.isEmpty())
            reportingErrors(owner, ExportDialog::tr("The tables were not saved."),
                            [&] { writeCsvFolder(*result, folder.toStdString()); });
    });
    menu.addAction(ExportDialog::tr("Result as JSON…"), owner, [owner, result = std::move(result)] {
        saveText(owner, QString::fromStdString(result->study), "json", toJson(*result));
    });
}

void offerFigureExports(QWidget* widget, std::function<ExportableFigure()> figure) {
    widget->setContextMenuPolicy(Qt::CustomContextMenu);
    QObject::connect(widget, &QWidget::customContextMenuRequested, widget,
                     [widget, figure = std::move(figure)](QPoint at) {
                         auto* menu = new QMenu(widget);
                         menu->setAttribute(Qt::WA_DeleteOnClose);
                         addFigureExports(*menu, widget->window(), figure());
                         menu->popup(widget->mapToGlobal(at));
                     });
}

QString askSavePath(QWidget* owner, const QString& title, const QString& name, const QString& suffix,
                    const QString& filterName) {
    QFileDialog dialog(owner, title, QSettings().value("folder").toString(),
                       QStringLiteral("%1 (*.%2)").arg(filterName, suffix));
    dialog.setAcceptMode(QFileDialog::AcceptSave);
    dialog.setDefaultSuffix(suffix);
    dialog.selectFile(name + '.' + suffix);
    if (dialog.exec() != QDialog::Accepted) return {};
    QString path = dialog.selectedFiles().constFirst();
    QSettings().setValue("folder", QFileInfo(path).absolutePath());
    return path;
}

bool reportingErrors(QWidget* owner, const QString& failure, const std::function<void()>& action) {
    try {
        action();
        return true;
    } catch (const std::exception& error) {
        QMessageBox box(QMessageBox::Warning, QApplication::applicationDisplayName(),
                        failure + "\n\n" + QString::fromUtf8(error.what()), QMessageBox::Ok, owner);
        box.setTextFormat(Qt::PlainText);
        box.exec();
        return false;
    }
}

} // namespace nodal::ui
