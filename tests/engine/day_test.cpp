#include "engine/io/profile_table.h"
#include "engine/opf/settlement.h"
#include "engine/studies/analysis.h"
#include "engine/studies/day/day.h"
#include "tests/support/cases.h"

using namespace nodal;
using namespace nodal::test;

class DayTest : public QObject {
    Q_OBJECT

    static Result run(const Case& grid, std::map<std::string, std::string> options = {}) {
        Progress progress;
        return runStudy(studyNamed("day"), grid, {std::move(options), 0, 1}, progress);
    }
    static double cell(const Result& result, const char* table, std::size_t row, const char* column) {
        return std::get<double>(result.table(table)->at(row, column));
    }
    static LoadProfile read(const QString& text, const char* name = "pjm5") {
        std::vector<std::string> warnings;
        return readProfile(text.toStdString(), "p.csv", bundled(name), warnings);
    }

private slots:
    // The totals are MATPOWER 8's.
    void theDayCostsWhatItShould() {
        const Case grid = bundled("ieee14-market");
        const Result ac = run(grid);
        VERIFY_NEAR(figureIn(ac, "objective"), 108101.15, 0.1);
        VERIFY_NEAR(figureIn(run(grid, {{"method", "dc"}}), "objective"), 105492.06, 0.1);
        VERIFY_NEAR(cell(ac, "prices", 11, "lmp_3"), 63.05, 0.01);
        VERIFY_NEAR(ac.table("hours")->stateOf(4).solution.objective, cell(ac, "hours", 4, "objective"), 0.02);
    }

    // At 60 MW the price is 20 everywhere. At 150 MW it is 20, 30 and 40, with G2 making 60 MW.
    void aTwoHourSettlementIsAsWorkedByHand() {
        Case grid = bundled("three-bus");
        grid.profile.system = {0.4, 1};
        const Result result = run(grid, {{"method", "dc"}});
        VERIFY_NEAR(figureIn(result, "settlement.load_payment"), 60 * 20 + 150 * 40, 0.02);
        VERIFY_NEAR(figureIn(result, "settlement.congestion_rent"), 2400, 0.02);
        VERIFY_NEAR(cell(result, "generators", 0, "revenue"), (60 + 90) * 20, 0.02);
        VERIFY_NEAR(cell(result, "generators", 1, "mwh"), 60, 1e-3);
    }

    void theStatementBalancesUnderEveryMethodAndRule() {
        Case grid = changed(randomNetwork(2, 10), {"methods.iterations=20"});
        grid.profile = {{0.3, 0.9, 1}, {{BusId{4}, {1, 0, 1.2}}}};
        const auto methods = studyNamed("day").options.front().choices;
        for (const auto& method : methods) {
            for (const char* pricing : {"lmp", "uniform-unless-congested"}) {
                const Result result = run(grid, {{"method", method.key}, {"pricing", pricing}});
                QVERIFY2(result.status == Status::Solved, result.message.c_str());
                QVERIFY(figureIn(result, "settlement.load_payment") > 1000);
                VERIFY_NEAR(figureIn(result, "settlement.imbalance"), 0, 0.02);
            }
        }
    }

    void theUniformRuleGivesThePapersFirstHour() {
        const Case grid = bundled("ieee14-market");
        const Result result = run(grid, {{"method", "lagrangian-gsf"}, {"pricing", "uniform-unless-congested"}});
        for (std::size_t hour = 0; hour < 24; ++hour)
            QCOMPARE(std::get<std::string>(result.table("hours")->at(hour, "pricing")),
                     hour >= 2 && hour <= 22 ? "locational" : "uniform");
        Solution first = result.table("hours")->stateOf(0).solution;
        QCOMPARE(first.buses[13].lmp, 28.0);
        const std::vector<std::pair<double, double>> printed{
            {77.9626, 782.4}, {20.1518, 225.27}, {30.3617, 146.3}, {10, 13.33}, {10, 20}};
        for (std::size_t row = 0; row < printed.size(); ++row) first.units[row].pMw = printed[row].first;
        for (std::size_t row = 0; row < printed.size(); ++row)
            VERIFY_NEAR(settle(grid, first).units[row].profit(), printed[row].second, 0.05);
    }

    void anInfeasibleHourIsNamedAndTheOthersStand() {
        Case grid = bundled("three-bus");
        grid.profile.system = {1, 1.6, 0.4};
        const Result result = run(grid, {{"method", "dc"}});
        QCOMPARE(result.status, Status::Infeasible);
        VERIFY_CONTAINS(result.message, "Hour 2 has no answer; the others stand, and totals cover only them. In hour "
                                        "2: Bus 3 cannot be served: 20.0 MW short");
        VERIFY_NEAR(cell(result, "hours", 2, "objective"), 1200, 0.01);
        QVERIFY(result.figure("objective")->value == Cell() && !result.charts.empty());
    }

    // The case has 1000 MW of load: 300 at buses 2 and 3, and 400 at bus 4.
    void aProfileReadsTheSameHoweverItIsSaved_data() {
        QTest::addColumn<QString>("text");
        QTest::newRow("plain") << "hour,load (MW)\n1,500\n2,1250.5\n";
        QTest::newRow("no heading") << "500\n1250.5";
        QTest::newRow("across") << "0.5\t1.2505";
        QTest::newRow("European") << "My day;\n\nLoad [MW];Hour\n1.250,5;1\n500;0\n";
        QTest::newRow("one column of commas") << "factor\n0,5\n1,2505\n";
        QTest::newRow("quoted") << "\"Time\",\"Total demand, kW\"\n00:00,\"500,000\"\n01:00,\"1,250,500.0\"\n";
        QTest::newRow("percent") << "hour,load\n1,50%\n2,125.05%\n";
        QTest::newRow("units in a row of their own") << "hour,load\nh,kW\n1,500000\n2,1250500\n";
        QTest::newRow("Persian") << "hour,MW\n۱,۵۰۰\n۲,۱۲۵۰٫۵\n";
    }
    void aProfileReadsTheSameHoweverItIsSaved() {
        QFETCH(const QString, text);
        const LoadProfile profile = read(text);
        QCOMPARE(profile.hours(), 2U);
        VERIFY_NEAR(profile.system[0], 0.5, 1e-12);
        VERIFY_NEAR(profile.system[1], 1.2505, 1e-12);
    }

    void busColumnsGiveThoseBusesTheirOwnMw() {
        Case grid = bundled("pjm5");
        grid.profile = read("hour,others' load (MW),Bus 4 (MW)\n1,300,100\n2,600,0\n");
        const Result result = run(grid, {{"method", "dc"}});
        VERIFY_NEAR(cell(result, "hours", 0, "load_mw"), 400, 1e-9);
        VERIFY_NEAR(cell(result, "loads", 2, "mwh"), 100, 1e-9);
    }

    void aBadProfileGetsItsLineAndCause() {
        const std::vector<std::pair<QString, std::string>> cases{
            {"hour,MW\n1,500\n2,many\n", "p.csv:3: 'many' under 'MW' is not a number"},
            {"hour,MW\n1,500\n2,\n", "p.csv:3: 'MW' has no value"},
            {"hour,MW\n1,500\n3,500\n", "p.csv:3: hour 3 follows hour 1"},
            {"hour,MW\n1,5\n1,6\n", "hour 1 is given twice"},
            {"hour,MW\n1,-5\n", "p.csv:2: '-5'"},
            {"hour,bus 9\n1,5\n", "p.csv:1: there is no bus 9"},
            {"hour,bus 1 (MW)\n1,5\n", "bus 1 has no load"},
            {"hour;MW\n1;1,250\n", "could be read as two"},
            {"hour,price\n1,5\n", "no column is a load"},
            {"hour,pu\n1,500\n", "check its unit"},
            {"MW\n\"500\n", "never closed"},
            {"", "no rows of numbers"}};
        for (const auto& each : cases) VERIFY_CONTAINS(refusalOf([&] { read(each.first); }), each.second);
    }
};

QTEST_GUILESS_MAIN(DayTest)
#include "day_test.moc"
