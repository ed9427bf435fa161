// Times the real window on one case, and prints one line of JSON. It needs a display of 1920x1080.
#include "engine/io/case_file.h"
#include "engine/layout/layout.h"
#include "engine/numeric/memory.h"
#include "engine/numeric/stopwatch.h"
#include "ui/diagram/editor.h"
#include "ui/window/main_window.h"

#include <QApplication>
#include <QSettings>
#include <QSlider>
#include <QTemporaryDir>

#include <sys/resource.h>

#include <iostream>

namespace {

using namespace nodal;

void settle(int milliseconds) {
    QEventLoop loop;
    QTimer::singleShot(milliseconds, &loop, &QEventLoop::quit);
    loop.exec();
}

double median(std::vector<double> times) {
    std::ranges::sort(times);
    return 1000 * times[times.size() / 2];
}

/// The median frame, at the zoom where it is slowest, from the whole network in to twice natural size.
double slowestFrame(ui::DiagramView& view, const std::function<void(int)>& move) {
    double slowest = 0;
    for (view.fit(); view.viewport().scale < 2; view.zoom(1.15)) {
        std::vector<double> times;
        for (int frame = 0; frame < 16; ++frame) {
            const Stopwatch watch;
            move(frame % 2 == 0 ? 1 : -1);
            view.repaint();
            times.push_back(watch.seconds());
        }
        slowest = std::max(slowest, median(times));
    }
    return slowest;
}

/// From a step of 2% on the slider, as in a drag, until the diagram has been repainted with its prices.
double sliderToPrices(ui::MainWindow& window) {
    auto& slider = *window.findChild<QSlider*>("loadSlider");
    std::vector<double> times;
    Stopwatch watch;
    // The page connected first, and repaints the diagram before this hears of the answer.
    const auto timing =
        QObject::connect(&window.engine(), &ui::LiveEngine::answered, [&] { times.push_back(watch.seconds()); });
    slider.setSliderDown(true);
    for (int step = 1; step <= 60; ++step) {
        watch = {};
        slider.setValue(80 + std::abs(20 - 2 * (step % 20)));
        while (window.engine().busy()) QApplication::processEvents(QEventLoop::WaitForMoreEvents);
        settle(5);
    }
    QObject::disconnect(timing);
    slider.setSliderDown(false);
    return median(times);
}

} // namespace

int main(int argc, char** argv) {
    keepFreedMemory();
    const QApplication application(argc, argv);
    if (argc != 4) {
        std::cerr << "usage: window_bench CASE WIDTH HEIGHT\n";
        return 2;
    }
    const QTemporaryDir home;
    qputenv("XDG_DATA_HOME", home.path().toUtf8());
    QSettings::setPath(QSettings::NativeFormat, QSettings::UserScope, home.path());
    ui::prepareApplication();
    ui::MainWindow window;
    window.resize(QByteArray(argv[2]).toInt(), QByteArray(argv[3]).toInt());
    window.show();
    auto& view = *window.findChild<ui::DiagramEditor*>();
    const Stopwatch opening;
    if (!window.open(argv[1])) return 2;
    while (view.commands().layingOut() || window.engine().busy()) settle(10);
    std::cout << R"({"open_and_lay_out_s": )" << opening.seconds();
    settle(300);
    std::cout << R"(, "slider_ms": )" << sliderToPrices(window);
    std::cout << R"(, "pan_ms": )" << slowestFrame(view, [&](int sense) {
        view.setViewport({view.size(), view.viewport().scale, view.viewport().origin + QPointF(23, 17) * sense});
    });
    std::cout << R"(, "zoom_ms": )" << slowestFrame(view, [&](int sense) { view.zoom(std::pow(1.05, sense)); });
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    std::cout << R"(, "peak_mb": )" << usage.ru_maxrss / 1024 << "}\n";
    return 0;
}
