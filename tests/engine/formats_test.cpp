#include "engine/io/case_file.h"
#include "engine/io/element_table.h"
#include "engine/io/files.h"
#include "engine/model/editing.h"
#include "engine/network/power_flow.h"
#include "engine/opf/opf.h"
#include "engine/results/markup.h"
#include "engine/results/workbook.h"
#include "tests/support/cases.h"

#include <QProcess>
#include <QStringEncoder>
#include <QTemporaryDir>
#include <QTest>
#include <locale>
#include <numeric>

using namespace nodal;
using namespace nodal::test;

class FormatsTest : public QObject {
    Q_OBJECT

    QTemporaryDir folder_;

    static QString sample(const std::string& name) {
        return QString::fromStdString(readBytes(TESTS_FOLDER "/files/" + name));
    }
    static LoadedCase read(const QString& text) { return readCase(text.toStdString(), "f"); }
    static std::string joined(const std::vector<std::string>& texts) {
        return std::accumulate(texts.begin(), texts.end(), std::string());
    }

    Case through(const Case& grid, const std::string& ending) const {
        const std::string path = folder_.filePath("copy").toStdString() + ending;
        saveCase(grid, path);
        return loadCase(path).grid;
    }

    /// Buses of 230, 20 and 10 kV on 100 MVA.
    static Case withTransformer(const QString& record) {
        return read("0 100 33\n\n\n1 'a' 230 3\n2 'b' 20 1\n3 'c' 10 1\n0\n0\n0\n0\n0\n" + record + "\n0\nQ\n").grid;
    }

    static Case withTable(const QString& text, Kind kind) {
        Case grid = bundled("pjm5");
        std::vector<std::string> warnings;
        readElementTable(text.toStdString(), "t", kind, grid, warnings);
        return grid;
    }

private slots:
    void rawRecordsHaveTheirMeanings() {
        const auto [grid, warnings, imported] = read(sample("loop.raw"));
        QVERIFY(grid.buses[0].name == "Zürich, N/S" && grid.buses[1].name == "O'Hare" && grid.buses[0].vMax == 1.06 &&
                grid.buses[1].vMin == 0.9);
        VERIFY_NEAR(grid.loads[0].pMw, 90 + 10 * 0.98, 1e-12);
        QVERIFY(!grid.loads[1].inService && grid.loads[2].pMw == 20 && grid.transient.frequencyHz == 50);
        std::vector<double> mvar;
        mvar.reserve(grid.shunts.size());
        for (const Shunt& shunt : grid.shunts) mvar.push_back(shunt.bMvar);
        QVERIFY(mvar == (std::vector<double>{-2, 12, -5, 6}));
        QVERIFY(grid.branches[0].x == 0.1 && grid.branches[0].emergencyRating == 140 &&
                grid.branches[1].to == BusId{30} && grid.branches[3].tap == 0.975);
        QVERIFY(grid.units[0].pMinMw == 10 && grid.units[0].baseMva == 150);
        VERIFY_NEAR(grid.dcLines[0].lossMw, 5 * 0.1 * 0.1, 1e-12);
        QVERIFY(grid.dcLines[1].to == BusId{40} && std::abs(grid.dcLines[1].pMw - 5.2) < 1e-12);
        for (const char* said : {"no costs", "f:43: a FACTS device is left out", "constant-current", "switched shunt"})
            VERIFY_CONTAINS(joined(warnings), said);
        Case priced = grid;
        addDefaultCosts(priced);
        QVERIFY(lacksCosts(grid) && solvePowerFlow(grid).solved() &&
                priced.units[0].cost.slope(0) < priced.units[1].cost.slope(0));
    }

    void everyRevisionPutsItsFieldsInItsOwnPlaces_data() {
        QTest::addColumn<QString>("text");
        const QString tail = "0\n0\n0\n0\n0\n0\n0\n";
        const QString buses = "1 'a' 1 3 1 1 1 1.02 5\n2 'b' 1 1\n0\n0\n2 '1' 1 0 3\n0\n";
        const QString unit = "1 '1' 9 0 8 -8 1.02 0 70 0 1 0 0 1 1 100 50 2\n0\n";
        const QString branch = "1 2 '1' 0 0.1 0 60 0 0 0 0 0 0 0\n0\n";
        const QString named = "1 2 '1' 0 0.1 0 'n' 60 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0\n0\n0\n";
        const QString rest = "0\n0\n0\n0\n" + tail;
        QTest::newRow("30") << "0 100 30\n\n\n1 'a' 1 3 0 0 1 1 1.02 5\n2 'b' 1 1 0 3\n0\n0\n" + unit + branch +
                                   "0\n0\n0\n0\n2 1 1 1 0 100 '' 7\n0\n" + tail;
        QTest::newRow("31") << "0 100 31\n\n\n" + buses + unit + branch + rest + "2 1 1 1 0 100 '' 7\n0\n";
        QTest::newRow("32") << "0 100 32\n\n\n" + buses + unit + branch + rest + "2 1 0 1 1 1 0 100 '' 7\n0\n";
        QTest::newRow("34") << "@! IC\n0 100 34\n\n\nGENERAL, THRSHZ=0.0001\n0\n@! I\n" + buses + unit + named + rest +
                                   "2 1 0 1 1 1 0 100 '' 7\n0\n";
        QTest::newRow("35") << "0 100 35\n\n\n0\n" + buses + QString(unit).replace("0 70", "0 0 70") + named + rest +
                                   "2 '1' 1 0 1 1 1 0 0 100 '' 7\n0\n";
    }
    void everyRevisionPutsItsFieldsInItsOwnPlaces() {
        QFETCH(const QString, text);
        const Case grid = read(text).grid;
        QVERIFY(grid.buses[0].startVaDeg == 5 && grid.units.at(0).baseMva == 70 && grid.units[0].pMaxMw == 50 &&
                grid.units[0].pMinMw == 2);
        QVERIFY(grid.branches.at(0).rating == 60 && !grid.branches[0].inService);
        QVERIFY(grid.shunts.size() == 2 && grid.shunts[0].bMvar == 3 && grid.shunts[1].bMvar == 7);
    }

    // One transformer of 50 MVA, wound for 210 and 24 kV, written in all 18 ways, and worked out by hand.
    void everyCombinationOfTransformerCodes() {
        // Winding 1 stands at 241.5 kV = 1.05 of its bus; winding 2 at 19.2 kV = 0.96 of its bus = 0.8 of 24 kV.
        const std::array<QString, 3> windings{"1.05 210 30 45\n0.96 24", "241.5 210 30 45\n19.2 24",
                                              "1.15 210 30 45\n0.8 24"};
        // On 50 MVA, r = 0.03 is 1.5 MW of load loss, and with x = 0.04 the magnitude is 0.05. On 100 MVA all is
        // doubled.
        const std::array<QString, 3> impedances{"0.06 0.08 100", "0.03 0.04 50", "1.5e6 0.05 50"};
        for (int ratio = 1; ratio <= 3; ++ratio) {
            for (int impedance = 1; impedance <= 3; ++impedance) {
                for (int magnetising = 1; magnetising <= 2; ++magnetising) {
                    // 300 kW, and 1% of the winding base, at 210 kV: at 230 kV each is (23 / 21)^2 = 1.19955 times as
                    // much.
                    const double mva = impedance == 1 ? 1 : 0.5;
                    const double mw = magnetising == 1 ? 0.3 : 0.3 * 1.1995465;
                    const double mvar = magnetising == 1 ? -0.4 : -std::sqrt(mva * mva - 0.09) * 1.1995465;
                    const Case grid = withTransformer(QStringLiteral("1 2 0 '1' %1 %2 %3 %4\n%5\n%6")
                                                          .arg(ratio)
                                                          .arg(impedance)
                                                          .arg(magnetising)
                                                          .arg(magnetising == 1 ? "0.003 -0.004" : "3e5 0.01",
                                                               impedances[impedance - 1], windings[ratio - 1]));
                    const Branch& branch = grid.branches.at(0);
                    VERIFY_NEAR(branch.tap, 1.09375, 1e-12); // 1.05 / 0.96
                    VERIFY_NEAR(branch.r, 0.055296, 1e-12);  // 0.06 x 0.96^2
                    VERIFY_NEAR(branch.x, 0.073728, 1e-12);
                    QVERIFY(branch.shiftDeg == 30 && branch.rating == 45 && grid.shunts.at(0).bus == BusId{1});
                    VERIFY_NEAR(grid.shunts[0].gMw, mw, 1e-6);
                    VERIFY_NEAR(grid.shunts[0].bMvar, mvar, 1e-6);
                }
            }
        }
    }

    // Between windings 0.1, 0.06 on 50 MVA and 0.04 on 25 MVA: 0.1, 0.12 and 0.16, so the star has 0.07, 0.03 and 0.09.
    void threeWindingsMeetAtAStarPoint() {
        for (int status = 0; status <= 4; ++status) {
            const Case grid = withTransformer(
                QStringLiteral(
                    "1 2 3 '1' 2 2 1 0 0 2 'T' %1\n0 0.1 100 0 0.06 50 0 0.04 25 0.97 -3\n253\n20\n9.5 0 -30")
                    .arg(status));
            const std::array reactances{0.07, 0.03, 0.09};
            const std::array taps{1.1, 1.0, 0.95};
            for (int i = 0; i < 3; ++i) {
                const Branch& branch = grid.branches.at(i);
                VERIFY_NEAR(branch.x, reactances[i], 1e-12);
                VERIFY_NEAR(branch.tap, taps[i], 1e-12);
                QVERIFY(branch.from == BusId{i + 1} && branch.to == grid.buses.at(3).id);
                QCOMPARE(branch.inService, status != 0 && status != (i == 0 ? 4 : i + 1));
            }
            QVERIFY(grid.branches[2].shiftDeg == -30 && grid.buses[3].startVm == 0.97);
        }
    }

    void storedAnglesThatIgnoreAShiftDoNotLeadToTheCollapsedSolution() {
        const Solution solution =
            solvePowerFlow(changed(twoBuses(), {"branch.1.shift_deg=-30", "bus.2.start_va_deg=-100", "load.1.p_mw=5"}));
        VERIFY_NEAR(solution.buses.at(1).vm, 1, 1e-3);
    }

    void cdfGoesByColumnsAndNotByCounts() {
        const Case grid = read(sample("loop.cdf")).grid;
        QVERIFY(grid.buses.size() == 3 && grid.buses[0].name == "Zürich 1  HV" && grid.buses[2].startVaDeg == -104.25 &&
                grid.buses[2].startVm == 0.98);
        QVERIFY(grid.units[1].voltageSetpoint == 1.01 && grid.units[1].qMinMvar == -30 &&
                grid.units[0].qMaxMvar == unlimited);
        QVERIFY(grid.branches[1].transformer && grid.branches[1].tap == 0.975 && grid.branches[2].shiftDeg == -3.5 &&
                grid.branches[0].rating == 120);
        VERIFY_NEAR(grid.shunts.at(0).bMvar, 19, 1e-12);
    }

    void octavesOwnTextFormGivesTheCaseThatItWasSavedFrom() {
        QVERIFY(read(sample("feeder.mat")).grid == read(sample("feeder.m")).grid);
        const std::string text = sample("feeder.mat").trimmed().toStdString();
        for (std::size_t length = 1; length + 30 < text.size(); length += 5)
            VERIFY_CONTAINS(refusalOf([&] { readCase(text.substr(0, length), "f"); }), "f:");
    }

    void aMatFileOfVersion73IsRead() {
        QVERIFY(loadCase(TESTS_FOLDER "/files/wscc9-hdf5.mat").grid.branches == bundled("wscc9").branches);
    }

    void strayBytesAndNoBreakSpacesDoNotSpoilTheRest() {
        QVERIFY(read(sample("loop.cdf").replace(' ', QChar::Nbsp)).grid == read(sample("loop.cdf")).grid);
        std::string bytes = sample("loop.raw").toStdString();
        const LoadedCase loaded = readCase(bytes.insert(bytes.find("East"), "\xE9"), "f");
        QVERIFY(loaded.grid.buses[0].name == "Zürich, N/S" && loaded.grid.buses[2].name == "\uFFFDEast");
        VERIFY_CONTAINS(joined(loaded.warnings), "stray bytes");
    }

    void aBrokenFileGetsItsLineAndCause_data() {
        QTest::addColumn<QString>("text");
        QTest::addColumn<QString>("message");
        const auto raw = [](const char* from, const char* to) { return sample("loop.raw").replace(from, to); };
        QTest::newRow("duplicate") << raw("40,'Town'", "30,'Town'") << "f:7: the bus number 30 is used twice";
        QTest::newRow("dangling") << raw("20, 30,'1'", "20, 31,'1'") << "f:20: there is no bus 31";
        QTest::newRow("nan") << raw("0.015, 0.12", "0.015, NaN") << "f:20: field 5, the reactance, is 'NaN'";
        QTest::newRow("crossed") << raw("200.0, 10.0", "200.0, 210.0") << "f:15: Unit G1 at bus 10: the minimum output";
        QTest::newRow("revision") << raw(", 33,", ", 29,") << "f:1: revision 29 is not supported";
        QTest::newRow("code") << raw("0,'1', 1, 1, 1, 0.0", "0,'1', 4, 1, 1, 0.0") << "f:22: field 5, the ratio code";
        QTest::newRow("quote") << raw("'East'", "'East") << "f:6: a quoted name is never closed";
        QTest::newRow("cdf number") << sample("loop.cdf").replace("0.150000", "0.15OOOO")
                                    << "f:10: the reactance in columns 30 to 40";
        QTest::newRow("cdf dangling") << sample("loop.cdf").replace("   2 9001", "   3 9001")
                                      << "f:10: Transformer 3-9001: there is no bus 3";
        QTest::newRow("endless work") << "function mpc = f\n" + QString("a = zeros(1000, 1000);\n").repeated(100)
                                      << "computes far more numbers";
    }
    void aBrokenFileGetsItsLineAndCause() {
        QFETCH(const QString, text);
        QFETCH(const QString, message);
        VERIFY_CONTAINS(refusalOf([&] { read(text); }), message.toStdString());
    }

    void aTruncatedFileIsNeverReadAsAWholeOne() {
        saveCase(bundled("three-bus"), folder_.filePath("whole.mat").toStdString());
        const std::string raw = sample("loop.raw").toStdString();
        const std::string cdf = sample("loop.cdf").toStdString();
        const std::string mat = readBytes(folder_.filePath("whole.mat").toStdString());
        for (const std::string& text :
             {raw.substr(0, raw.rfind("\n0 /")), cdf.substr(0, cdf.rfind("-999") + 3), mat.substr(0, mat.size() - 8)})
            for (std::size_t length = 0; length <= text.size(); length += 7)
                VERIFY_CONTAINS(refusalOf([&] { readCase(text.substr(0, length), "f"); }), "f:");
    }

    void encodingsLineEndsAndTheLocaleDoNotMatter() {
        for (const char* name : {"loop.raw", "loop.cdf", "feeder.m"}) {
            const QString text = sample(name).replace("O''Hare", "Zürich");
            const Case expected = read(text).grid;
            const QString windows = QString(text).replace("\n", "\r\n");
            for (const auto encoding : {QStringConverter::Utf8, QStringConverter::Utf16LE, QStringConverter::Utf16BE,
                                        QStringConverter::Latin1})
                QVERIFY(readCase(QByteArray(QStringEncoder(encoding, QStringConverter::Flag::WriteBom).encode(windows))
                                     .toStdString(),
                                 "f")
                            .grid == expected);
            struct Comma : std::numpunct<char> {
                char do_decimal_point() const override { return ','; }
            };
            const std::locale before = std::locale::global(std::locale(std::locale(), new Comma));
            const bool same =
                read(text).grid == expected && through(expected, ".m").branches[0].x == expected.branches[0].x;
            std::locale::global(before);
            QVERIFY(same);
        }
        for (const auto& [name, page] : {std::pair("تهران", "CP1256"), std::pair("Москва", "CP1251")}) {
            const std::string bytes =
                *recode(sample("loop.raw").replace("Zürich, N/S", name).toStdString(), "UTF-8", page);
            QCOMPARE(readCase(bytes, "f").grid.buses[0].name, name);
            QCOMPARE(readCase(bytes, "f", page).warnings.size() + 1, readCase(bytes, "f").warnings.size());
        }
    }

    void randomCasesKeepTheirAnswersThroughEveryFormat() {
        int priced = 0;
        for (unsigned seed = 0; seed < 10; ++seed) {
            Case grid = changed(randomNetwork(seed, 8), {"system.flow_limit=mva", "system.load_scale=0.9",
                                                         "load.2.responsive=yes", "load.2.min_mw=3"});
            const Solution before = solveOpf(grid);
            priced += before.solved() ? 1 : 0;
            for (const char* ending : {".m", ".mat"}) {
                const Solution after = solveOpf(through(grid, ending));
                VERIFY_NEAR(after.objective, before.objective, 1e-3);
                for (std::size_t bus = 0; bus < before.buses.size(); ++bus)
                    VERIFY_NEAR(after.buses.at(bus).lmp, before.buses[bus].lmp, 0.01);
            }
            grid.dcLines.clear();
            const Solution flow = solvePowerFlow(grid);
            const Solution again = solvePowerFlow(through(grid, ".raw"));
            for (std::size_t bus = 0; bus < grid.buses.size(); ++bus) {
                VERIFY_NEAR(again.buses.at(bus).vm, flow.buses.at(bus).vm, 1e-7);
                VERIFY_NEAR(again.buses[bus].vaDeg, flow.buses[bus].vaDeg, 1e-5);
            }
        }
        QVERIFY(priced >= 7);
    }

    void aUsersTextStaysText() {
        Case grid = bundled("pjm5");
        const std::vector<std::string> names{"تهران ۲", "x'; system('a'); %", "=1+2 / 0", "0, 'b', 3", "a\n0 / END"};
        for (std::size_t i = 0; i < names.size(); ++i) grid.buses[i].name = names[i];
        grid.system.name = "a\nmpc.baseMVA = 1;";
        for (const char* ending : {".m", ".mat", ".raw"}) {
            const Case copy = through(grid, ending);
            for (std::size_t i = 0; i < 4; ++i) QCOMPARE(copy.buses.at(i).name, names[i]);
            QVERIFY(copy.buses.at(4).name == "a 0 / END" && copy.system.baseMva == 100);
        }
        VERIFY_CONTAINS(joined(exportCase(grid, folder_.filePath("a.raw").toStdString())), "cannot hold costs");

        const Result result = solved("pf", grid);
        writeAtomically(folder_.filePath("a.xlsx").toStdString(), toWorkbook(result));
        QProcess unzip;
        unzip.start("unzip", {"-p", folder_.filePath("a.xlsx")});
        QVERIFY(unzip.waitForFinished());
        const QString xml = unzip.readAllStandardOutput();
        QVERIFY(xml.contains("<t>=1+2 / 0</t>") && xml.contains("تهران") && xml.contains("name=\"buses\"") &&
                !xml.contains("<f>"));

        Table table;
        table.columns = {{"a", "Name", "", 0}, {"b", "Cost", "$", 1}};
        table.rows = {{"a|b_\\x{}", 1.25}};
        QCOMPARE(toMarkdown(table), "| Name        | Cost (\\$) |\n| --- | --: |\n| a\\|b\\_\\\\x{} |       1.2 |\n");
        VERIFY_CONTAINS(toLatex(table), "a\\textbar{}b\\_\\textbackslash{}x\\{\\} &");
    }

    void tablesReadTheSameHoweverASpreadsheetSavedThem() {
        const Case bids = withTable(sample("bids.csv"), Kind::Load);
        QVERIFY(bids.loads[2].responsive && bids.loads[2].minMw == 125.5 &&
                bids.loads[2].bid == CostCurve::polynomial({0, 44, -0.0155}) && !bids.loads[1].responsive);
        QVERIFY(withTable(
                    "Winter bids\n\nMAX (kW);m;BUS;b;min\n308250;0,054;۲;58,5;50\n;;;;\n1.400.000,0;0,031;4;44;125,5\n",
                    Kind::Load) == bids);
        QVERIFY(withTable(
                    "```\nbus,b,m,min,max\n,$/MWh,,kW,MW\n２,$58.5,0.054,50000,308.25\n4,$44,0.031,125500,1400\n```\n",
                    Kind::Load) == bids);
        Case partly = bundled("pjm5");
        std::vector<std::string> warnings;
        readElementTable("bus,b,min\n2,20,\n", "t", Kind::Load, partly, warnings);
        VERIFY_CONTAINS(joined(warnings), "'min' on line 2");
        const Case planned = withTable(sample("candidates.csv"), Kind::Candidate);
        QVERIFY(planned.candidates.size() == 2 && planned.candidates[0].cost == 12.5e6 &&
                planned.candidates[1].to == BusId{5});
        QCOMPARE(withTable("branch\tyear\n6\t2\n", Kind::Candidate).candidates.at(0).x, 0.0297);
        QCOMPARE(withTable("unit,b,m\n3,31,0.02\n", Kind::Unit).units[2].cost.slope(100), 33.0);
        const auto places = withTable(sample("places.csv"), Kind::Bus).diagram.buses;
        QVERIFY(places.at(BusId{5}).centre.x == places.at(BusId{1}).centre.x &&
                places.at(BusId{5}).centre.y < places.at(BusId{1}).centre.y - 100);

        const auto refusal = [](const char* text, Kind kind) { return refusalOf([&] { withTable(text, kind); }); };
        VERIFY_CONTAINS(refusal("bus,b\n1,20\n", Kind::Unit), "t:2: bus 1 has 2 units");
        VERIFY_CONTAINS(refusal("bus,b\n2,20\n2,30\n", Kind::Load), "t:3: load 2 is given twice");
        VERIFY_CONTAINS(refusal("bus;b\n2;1,234\n", Kind::Load), "could be read as two");
        VERIFY_CONTAINS(refusal("bus,b,min\n2,20,900\n", Kind::Load), "t:2: Load L2 at bus 2: the minimum demand");
        VERIFY_CONTAINS(refusal("from,to,cost (EUR)\n1,2,5\n", Kind::Candidate), "t:1: 'cost (EUR)' must be in $");
    }

    void tooManyBusesAreRefused() {
        std::string text = "0 100 33\n\n\n";
        for (int bus = 1; bus <= 200'005; ++bus) text += std::to_string(bus) + '\n';
        VERIFY_CONTAINS(refusalOf([&] { readCase(text, "f"); }), "more than 200000 buses");
    }
};

QTEST_GUILESS_MAIN(FormatsTest)
#include "formats_test.moc"
