#include "engine/model/editing.h"
#include "engine/opf/opf.h"
#include "engine/opf/verify.h"
#include "tests/support/cases.h"

using namespace nodal;
using namespace nodal::test;

class SolversTest : public QObject {
    Q_OBJECT

    static Solution solve(const Case& grid, Model model = Model::Ac, Solver solver = Solver::Auto,
                          const Solution* warm = nullptr) {
        return solveOpf(grid, {model, solver, warm, true, {}});
    }

    static void compare(const Solution& a, const Solution& b) {
        QCOMPARE(a.status, b.status);
        VERIFY_NEAR(a.objective, b.objective, 0.02);
        for (std::size_t row = 0; row < a.buses.size(); ++row) {
            VERIFY_NEAR(a.buses[row].lmp, b.buses[row].lmp, 0.02 + 1e-3 * std::abs(b.buses[row].lmp));
            VERIFY_NEAR(a.buses[row].lmpQ, b.buses[row].lmpQ, 0.02 + 1e-3 * std::abs(b.buses[row].lmpQ));
        }
    }

private slots:
    void bothSolversAgreeOnRandomNetworks() {
        int congested = 0;
        for (unsigned seed = 0; seed < 60; ++seed) {
            const Case grid = randomNetwork(seed, 5 + static_cast<int>(seed % 30));
            for (const Model model : {Model::Ac, Model::Dc}) {
                const Solution live = solve(grid, model, Solver::Live);
                const Solution ipopt = solve(grid, model, Solver::Ipopt);
                QVERIFY2(live.status != Status::NotConverged, qPrintable(QString::number(seed)));
                QVERIFY(live.solver == "live" && ipopt.solver == "ipopt");
                compare(live, ipopt);
                QVERIFY2(!QTest::currentTestFailed(), qPrintable(QString::number(seed)));
                congested += std::ranges::any_of(live.branches, &BranchState::binds) ? 1 : 0;
            }
        }
        QVERIFY(congested > 60);
    }

    void aWarmStartGivesTheColdAnswerAfterAnyEdit() {
        const Case grid = bundled("ieee118", {"branch.8.rating=300"});
        const Solution first = solve(grid);
        Case grown = grid;
        addBranch(grown, BusId{1}, BusId{addBus(grown, {}).id});
        addLoad(grown, BusId{119});
        Case shrunk = grid;
        removeElements(shrunk, {{Kind::Bus, 1}, {Kind::Unit, 20}});
        for (const Case& edited :
             {nudged(grid, "bus.59.load_mw", 5), changed(grid, {"system.load_scale=0.7"}),
              changed(grid, {"branch.38.in_service=no"}), changed(grid, {"unit.5.cost_linear=60"}), grown, shrunk})
            compare(solve(edited, Model::Ac, Solver::Live, &first), solve(edited));
        for (const Case& edited : {nudged(grid, "bus.59.load_mw", 5), changed(grid, {"branch.20.in_service=no"})})
            QVERIFY(2 * solve(edited, Model::Ac, Solver::Live, &first).iterations.size() <= first.iterations.size());
    }

    void theCheckRejectsEveryKindOfWrongAnswer() {
        const Case grid = bundled("ieee14-market");
        const Solution right = solve(grid);
        QVERIFY(verifyOptimum(grid, right).passed);
        const auto spoilt = [&](const std::function<void(Solution&)>& spoil) {
            Solution wrong = right;
            spoil(wrong);
            return verifyOptimum(grid, wrong);
        };
        QVERIFY(spoilt([](Solution& s) { s.units[0].pMw += 0.1; }).balance > 9e-4);
        QVERIFY(!spoilt([](Solution& s) { s.buses[9].vaDeg += 0.001; }).passed);
        QVERIFY(!spoilt([](Solution& s) { s.buses[9].lmp += 0.01; }).passed);
        QVERIFY(!spoilt([](Solution& s) { s.buses[9].lmpQ += 0.01; }).passed);
        QVERIFY(!spoilt([](Solution& s) { s.branches[2].fromPrice += 0.1; }).passed);
        QVERIFY(!spoilt([](Solution& s) { s.buses[3].vm = std::nan(""); }).passed);
        QVERIFY(verifyOptimum(changed(grid, {"branch.1.rating=80"}), right).limits > 0.08);
        // Feasible, but no longer the best.
        QVERIFY(verifyOptimum(changed(grid, {"branch.3.rating=40"}), right).complementarity > 0.01);
        QVERIFY(!verifyOptimum(changed(grid, {"unit.1.cost_linear=16.1"}), right).passed);
    }

    // With both lines into bus 3 full, it can get 80 + 100 MW.
    void aShortageNamesItsSizeItsBusAndItsLimits() {
        for (const Solver solver : {Solver::Live, Solver::Ipopt}) {
            const Solution s =
                solve(bundled("three-bus", {"bus.3.load_mw=200", "branch.3.rating=100"}), Model::Dc, solver);
            QCOMPARE(s.status, Status::Infeasible);
            QCOMPARE(s.message, "Bus 3 cannot be served: 20.0 MW short. Lines 1-3 and 2-3 are at their limits. Relax a "
                                "limit, or change the load.");
            QVERIFY(s.buses.empty() && s.blamed == (std::vector<ElementRef>{{Kind::Branch, 2}, {Kind::Branch, 3}}));
        }
    }

    void sheddingTheStatedShortfallMakesItFeasible() {
        const Case grid = bundled("ieee14-market", {"bus.3.load_mw=130"});
        const Solution s = solve(grid);
        QCOMPARE(s.shortfalls.size(), 1U);
        QVERIFY(solve(nudged(grid, "bus.3.load_mw", -s.shortfalls[0].mw - 0.05)).solved());
        QCOMPARE(solve(nudged(grid, "bus.3.load_mw", -s.shortfalls[0].mw + 0.05)).status, Status::Infeasible);
    }

    void surplusAndReactiveShortageAreToldApart() {
        QCOMPARE(solve(changed(twoBuses(), {"unit.1.p_min_mw=130"}), Model::Dc).message,
                 "Bus 1 has 30.0 MW more than can be used or carried away. Unit G1 is at its minimum. Relax that "
                 "limit, or change the load.");
        // From 1.05 to 0.95 pu, the line delivers 0.95 x 0.1 / 0.1 pu.
        const Solution s =
            solve(changed(twoBuses(), {"bus.2.load_mw=0", "bus.2.load_mvar=120", "unit.1.p_min_mw=-10"}));
        VERIFY_CONTAINS(s.message, "Bus 2 is 25.0 MVAr short of reactive power. Bus 2 is at its lowest voltage; bus 1 "
                                   "is at its highest voltage.");
    }

    void oddCasesGetAnAnswerOrAReason() {
        for (const Solver solver : {Solver::Auto, Solver::Ipopt}) {
            const auto run = [solver](const std::vector<std::string>& changes) {
                return solve(changed(twoBuses(), changes), Model::Ac, solver);
            };
            VERIFY_NEAR(run({"bus.1.v_min=1", "bus.1.v_max=1", "branch.1.r=0.01"}).buses.at(0).vm, 1, 1e-6);
            VERIFY_NEAR(run({"load.1.bus=1", "bus.2.in_service=no"}).buses.at(0).lmp, 20, 1e-4);
            VERIFY_NEAR(run({"unit.1.p_max_mw=none", "unit.1.q_min_mvar=none", "unit.1.q_max_mvar=none"}).objective,
                        2000, 0.01);
            QVERIFY(run({"bus.2.load_mw=0"}).solved());
            VERIFY_CONTAINS(run({"unit.1.cost_quadratic=-0.01"}).message, "Unit G1 at bus 1: its marginal cost falls");
            VERIFY_CONTAINS(run({"unit.1.cost=0"}).problems.at(0).text, "No running unit has a cost");
            VERIFY_CONTAINS(run({"unit.1.in_service=no"}).message, "No unit is running");
        }
    }

    void aStoppedSolveIsCancelledAndHasNoNumbers() {
        const std::stop_source source;
        source.request_stop();
        for (const Solver solver : {Solver::Auto, Solver::Live, Solver::Ipopt}) {
            const Solution s = solveOpf(bundled("ieee118"), {Model::Ac, solver, nullptr, true, {}}, source.get_token());
            QVERIFY(s.status == Status::Cancelled && s.buses.empty());
        }
    }
};

QTEST_GUILESS_MAIN(SolversTest)
#include "solvers_test.moc"
