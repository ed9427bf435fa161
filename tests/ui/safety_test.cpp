#include "engine/io/files.h"
#include "tests/support/studio.h"
#include "ui/document/autosave.h"

#include <QMessageBox>
#include <QMimeData>
#include <QProcess>
#include <QSplitter>

using namespace nodal;
using namespace nodal::test;
using namespace nodal::ui;

/// Nothing is lost: prompts, failed saves and opens, and recovery after a kill.
class SafetyTest : public QObject {
    Q_OBJECT

    static void setLoad(Studio& studio, const QString& mw) {
        studio.clickDiagram(studio.on(bus(3)));
        studio.enter("bus.load_mw", mw);
    }
    static double savedLoad(const QString& path) { return loadCase(path.toStdString()).grid.loads[0].pMw; }

private slots:
    void closingAsksAboutUnsavedWork() {
        Studio studio("three-bus");
        setLoad(studio, "111");
        Studio::answer({Studio::withButton(QMessageBox::Cancel)});
        studio.press(Qt::Key_Q, Qt::ControlModifier);
        QVERIFY(studio.window().isVisible() && studio.window().isWindowModified());
        Studio::answer({Studio::withButton(QMessageBox::Save), Studio::withFile(studio.path("mine"))});
        studio.press(Qt::Key_Q, Qt::ControlModifier);
        QVERIFY(!studio.window().isVisible());
        QCOMPARE(savedLoad(studio.path("mine.nodal")), 111.0);
    }

    void savingTakesWhatIsStillBeingTyped() {
        const QTemporaryDir folder;
        saveCase(bundled("three-bus"), folder.filePath("a.nodal").toStdString());
        Studio studio(folder.filePath("a.nodal"));
        studio.clickDiagram(studio.on(bus(3)));
        studio.press(Qt::Key_Return);
        studio.press(Qt::Key_7);
        studio.press(Qt::Key_S, Qt::ControlModifier);
        QCOMPARE(savedLoad(folder.filePath("a.nodal")), 7.0);
    }

    void aFailedSaveOrOpenKeepsTheWork() {
        const QTemporaryDir folder;
        QDir(folder.path()).mkdir("stick");
        saveCase(bundled("three-bus"), folder.filePath("stick/a.nodal").toStdString());
        Studio studio(folder.filePath("stick/a.nodal"));
        setLoad(studio, "111");
        QDir(folder.path()).rename("stick", "pulled-out");
        QString message;
        Studio::answer({Studio::withButton(QMessageBox::Ok, &message)});
        studio.press(Qt::Key_S, Qt::ControlModifier);
        VERIFY_CONTAINS(message, QString("a.nodal: cannot be written"));

        writeAtomically(studio.path("bad.m").toStdString(), "function mpc = bad\nmpc.bus = [1 2\n3];\n");
        Studio::answer({Studio::withFile(studio.path("bad.m")), Studio::withButton(QMessageBox::Ok, &message)});
        studio.press(Qt::Key_O, Qt::ControlModifier);
        VERIFY_CONTAINS(message, QString("bad.m:3: this row has 1 values"));
        QVERIFY(studio.grid().loads[0].pMw == 111 && studio.window().isWindowModified());
    }

    /// The other half of the next test, which runs it as a second process and kills it.
    void editUntilKilled() {
        const QString home = qEnvironmentVariable("VICTIM_HOME");
        Studio studio(home.isEmpty() ? "three-bus" : home + "/a.nodal", home);
        setLoad(studio, "123");
        QTRY_COMPARE_WITH_TIMEOUT(QDir(qEnvironmentVariable("XDG_DATA_HOME") + "/nodal-studio/nodal-studio/recovery")
                                      .entryList({"*.nodal"})
                                      .size(),
                                  1, 60'000);
        if (!home.isEmpty()) QTest::qWait(120'000);
    }

    void workIsRecoveredAfterAKill() {
        const QTemporaryDir home;
        const QString path = home.filePath("a.nodal");
        saveCase(bundled("three-bus"), path.toStdString());
        QProcess victim;
        QProcessEnvironment environment = QProcessEnvironment::systemEnvironment();
        environment.insert("VICTIM_HOME", home.path());
        victim.setProcessEnvironment(environment);
        victim.start(QCoreApplication::applicationFilePath(), {"editUntilKilled"});
        const auto copies = [&] {
            return QDir(home.filePath("nodal-studio/nodal-studio/recovery")).entryList({"*.nodal"}).size();
        };
        QTRY_COMPARE_WITH_TIMEOUT(copies(), 1, 60'000);
        QVERIFY(!Studio("pjm5", home.path()).find("recovery").isVisible()); // Its owner is still at work.
        victim.kill();
        victim.waitForFinished();
        {
            Studio studio("pjm5", home.path());
            studio.click("recover");
            QVERIFY(studio.grid().loads[0].pMw == 123 && studio.window().isWindowModified());
            QCOMPARE(savedLoad(path), 150.0);
            studio.press(Qt::Key_S, Qt::ControlModifier);
            QCOMPARE(savedLoad(path), 123.0);
        }
        QCOMPARE(copies(), 0);
    }

    void aDroppedFileOpensAndIsRememberedWithTheLayout() {
        const QTemporaryDir home;
        QList<int> sizes;
        {
            Studio studio("three-bus", home.path());
            QMimeData data;
            data.setUrls({QUrl::fromLocalFile(TESTS_FOLDER "/files/version-1.nodal")});
            QDragEnterEvent enter({300, 300}, Qt::CopyAction, &data, Qt::LeftButton, {});
            QApplication::sendEvent(studio.window().windowHandle(), &enter);
            QDropEvent drop({300, 300}, Qt::CopyAction, &data, Qt::LeftButton, {});
            QApplication::sendEvent(studio.window().windowHandle(), &drop);
            QTRY_COMPARE(studio.grid().system.name, "Every feature");
            auto& splitter = dynamic_cast<QSplitter&>(*studio.find("inspector").parentWidget());
            splitter.setSizes({800, 480});
            sizes = splitter.sizes();
            studio.window().close();
        }
        Studio studio("three-bus", home.path());
        QCOMPARE(dynamic_cast<QSplitter&>(*studio.find("inspector").parentWidget()).sizes(), sizes);
        auto& recent = studio.find<QMenu>("recent");
        emit recent.aboutToShow();
        recent.actions().constFirst()->trigger();
        QCOMPARE(studio.grid().system.name, "Every feature");
    }
};

QTEST_MAIN(SafetyTest)
#include "safety_test.moc"
