#include "engine/io/files.h"
#include "tests/support/cases.h"

using namespace nodal;
using namespace nodal::test;

class MatpowerTest : public QObject {
    Q_OBJECT

    static std::string feeder() { return readBytes(TESTS_FOLDER "/files/feeder.m"); }
    static LoadedCase with(const std::string& statements) { return readCase(feeder() + statements + "\n", "f.m"); }

private slots:
    void tablesHaveTheirMeanings() {
        const auto [grid, warnings, imported] = with("");
        QVERIFY(imported && warnings.empty());
        QCOMPARE(grid.buses[1].name, "O'Hare; 50%");
        QVERIFY(grid.loads[0].bus == BusId{300001} && grid.loads[0].pMw == 1.5 && grid.shunts.at(0).bMvar == 0.5);
        VERIFY_NEAR(grid.branches[1].x, 0.2, 1e-15);
        const Branch& line = grid.branches[0];
        QVERIFY(line.rating == unlimited && line.tap == 1 && line.angleMaxDeg == unlimited && !line.isTransformer());
        QVERIFY(grid.branches[1].angleMinDeg == -unlimited &&
                grid.branches[1].angleMaxDeg == 0); // A lone 0 is a bound.
        QVERIFY(grid.units[0].cost == parseCostCurve("5 + 20 P + 0.1 P^2") &&
                grid.units[1].cost == parseCostCurve("(0, 0) (1, 30)"));
    }

    void expressionsFollowMatlab_data() {
        QTest::addColumn<QString>("statements");
        QTest::addColumn<double>("x");
        QTest::newRow("precedence") << "x = -2^2 + 3*4 - 6/3 + 2^-1;" << 6.5;
        QTest::newRow("two values") << "v = [50/5 -50/10]; x = v(2);" << -5.0;
        QTest::newRow("one value") << "v = [50/5 - 50/10]; x = v(end);" << 5.0;
        QTest::newRow("blank before bracket") << "a = 3; v = [a (2)]; x = v(2);" << 2.0;
        QTest::newRow("rows and transpose") << "m = [1, 2\n3 4]'; x = m(1, 2);" << 3.0;
        QTest::newRow("continued") << "x = 1 + ... more\n 2.*3;" << 7.0;
        QTest::newRow("block comment") << "x = 1;\n%{\nx = 2;\n%}" << 1.0;
        QTest::newRow("functions") << "x = sin(acos(0.6)) + sqrt(abs(-4)) + cos(pi);" << 1.8;
        QTest::newRow("find") << "k = find(isinf(mpc.gen(:, QMAX)) & mpc.gen(:, PMAX) > 5); x = mpc.gen(k, VG);"
                              << 1.02;
        QTest::newRow("mask and range") << "v = 1:2:7; v(v > 4) = 0; x = v(2) + v(4);" << 3.0;
        QTest::newRow("if not run") << "x = 1; fixed = 0;\nif fixed\n x = mystery(2);\n if 1, x = 3; end\nend" << 1.0;
        QTest::newRow("elseif") << "if 0\n x = 1;\nelseif 2 > 1\n x = 2;\nelse\n x = 3;\nend" << 2.0;
        QTest::newRow("by position") << "[a,b,c,d,e,f,g,h,i,j,k,x] = idx_brch;" << 14.0;
    }
    void expressionsFollowMatlab() {
        QFETCH(const QString, statements);
        QFETCH(const double, x);
        const LoadedCase loaded = with(statements.toStdString() + "\nmpc.bus(2, PD) = x;");
        QVERIFY(loaded.warnings.empty());
        VERIFY_NEAR(loaded.grid.loads[0].pMw, x, 1e-12);
    }

    void whatCouldChangeTheCaseIsRefused_data() {
        QTest::addColumn<QString>("statements");
        QTest::addColumn<QString>("message");
        QTest::newRow("function") << "mpc.bus(:, PD) = rand(3, 1);" << "f.m:30: 'rand' is not a known";
        QTest::newRow("whole case") << "mpc = scale_load(2, mpc);" << "f.m:30:";
        QTest::newRow("loop") << "for i = 1:3\n mpc.bus(i, PD) = 0;\nend" << "f.m:30: 'for' is not supported";
        QTest::newRow("script") << "adjust_loads" << "f.m:30: 'adjust_loads'";
        QTest::newRow("eval") << "x = evalc('mpc.baseMVA = 1');" << "f.m:30:";
        QTest::newRow("spoilt variable") << "k = 2; k = magic(1);\nmpc.bus(1, PD) = k;" << "f.m:31: 'k' is not a known";
        QTest::newRow("deletion") << "mpc.gen(2, :) = [];" << "deleting";
        QTest::newRow("shape") << "mpc.bus(:, PD) = [1 2];" << "do not fit";
        QTest::newRow("huge") << "mpc.bus(1e7, 1e7) = 1;" << "at most";
        QTest::newRow("ragged") << "mpc.gen = [1 2 3\n4 5];" << "f.m:31: this row has 2 values";
        QTest::newRow("junk") << "mpc.gen = [1 2.5.3];" << "f.m:30: unexpected";
        QTest::newRow("truncated") << "mpc.gen = [1 2 3" << "truncated";
        QTest::newRow("nan") << "mpc.branch(2, BR_X) = NaN;" << "f.m:16: row 2 of branch: column 4 is not a number";
        QTest::newRow("dangling") << "mpc.gen(2, GEN_BUS) = 4;" << "f.m:12: Unit G2 at bus 4: there is no bus 4";
        QTest::newRow("duplicate") << "mpc.bus(3, BUS_I) = 7;" << "f.m:8: Bus 7: the number 7 is used twice";
        QTest::newRow("cost rows") << "mpc.gencost = mpc.gencost(1, :);" << "1 cost rows for 2 units";
    }
    void whatCouldChangeTheCaseIsRefused() {
        QFETCH(const QString, statements);
        QFETCH(const QString, message);
        VERIFY_CONTAINS(refusalOf([&] { with(statements.toStdString()); }), message.toStdString());
    }

    void whatCannotChangeTheCaseIsAWarning() {
        const LoadedCase loaded = with("disp('done; 100%');\nstamp = date();\nmpc.colour = 3;");
        QVERIFY(loaded.grid == with("").grid);
        QCOMPARE(loaded.warnings.size(), 3U);
        VERIFY_CONTAINS(loaded.warnings[1], "f.m:31:");
        VERIFY_CONTAINS(loaded.warnings[2], "not modelled: 'colour'");
    }

    void version1HasNoAngleLimits() {
        const Case grid = readCase("function [base, b, g, br] = old\nbase = 100;\nb = [1 3 0 0 0 0 1 1 0 0 1 1.1 .9; 2 "
                                   "4 5 0 0 0 1 1 0 0 1 1.1 .9];\n"
                                   "g = [1 0 0 9 -9 1 0 1 9 0];\nbr = [1 2 0 .1 0 0 0 0 0 0 1 5 1];",
                                   "old.m")
                              .grid;
        QVERIFY(grid.branches[0].angleMaxDeg == unlimited && !grid.buses[1].inService);
    }

    void damageNeverGetsPastAsAnythingButAnInputError() {
        std::mt19937 random(2);
        for (int trial = 0; trial < 1500; ++trial) {
            std::string text = feeder();
            for (int i = 0; i < 2; ++i)
                text[random() % text.size()] = std::string_view("[](){}';,:=-^.%\n 9e")[random() % 19];
            const std::string refusal = refusalOf([&] { readCase(text, "f.m"); });
            QVERIFY2(refusal.empty() || refusal.starts_with("f.m:"), refusal.c_str());
        }
        VERIFY_CONTAINS(refusalOf([] { with("mpc.baseMVA = " + std::string(100000, '(')); }), "nested");
    }
};

QTEST_GUILESS_MAIN(MatpowerTest)
#include "matpower_test.moc"
