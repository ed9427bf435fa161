#include "engine/model/editing.h"
#include "engine/model/patch.h"
#include "engine/model/text.h"
#include "engine/model/validate.h"
#include "tests/support/cases.h"

using namespace nodal;
using namespace nodal::test;

class ModelTest : public QObject {
    Q_OBJECT
private slots:
    void curvesHaveTheirClosedForms() {
        const CostCurve cubic = parseCostCurve("5 + 2P - 0.5 P^2 + 0.1*p^3");
        VERIFY_NEAR(cubic.value(2), 5 + 4 - 2 + 0.8, 1e-12);
        VERIFY_NEAR(cubic.slope(2), 2 - 2 + 1.2, 1e-12);
        VERIFY_NEAR(cubic.curvature(2), -1 + 1.2, 1e-12);
        const CostCurve blocks = parseCostCurve("(10, 100) (20, 300) (30, 600)");
        QCOMPARE(blocks.value(0), -100.0);
        QCOMPARE(blocks.value(40), 900.0);
        QCOMPARE(blocks.slope(20), 30.0);
        QCOMPARE(blocks.segments(22, 50).size(), 1U);
        QVERIFY(parseCostCurve(toText(cubic)) == cubic && parseCostCurve(toText(blocks)) == blocks);
        VERIFY_CONTAINS(refusalOf([] { parseCostCurve("3 P P"); }), "not a curve");
    }

    void roundingDoesNotMakeACurveNonConvex() {
        QVERIFY(parseCostCurve("(0, 0) (3, 100) (6, 199.999)").isConvex(0, 6));
        QVERIFY(!parseCostCurve("(0, 0) (3, 100) (6, 190)").isConvex(0, 6));
        QVERIFY(parseCostCurve("80 P - 0.3 P^2").isConvex(0, 100, -1));
    }

    void aCommaIsADecimalMarkUnlessItCouldGroupThousands() {
        QCOMPARE(parseNumber(" 12,5 "), 12.5);
        QCOMPARE(parseNumber("0,025"), 0.025);
        QCOMPARE(parseNumber("−3"), -3.0);
        for (const char* bad : {"1,234", "1.234,5", "nan", "12x", ""}) QVERIFY2(!parseNumber(bad), bad);
    }

    void everyFieldIsDescribedAndReadsItsOwnText() {
        Case grid = randomNetwork(3, 12);
        schemaOf(Kind::DcLine).append(grid, 9);
        addNote(grid, {}, "note");
        schemaOf(Kind::Contract).append(grid, 1);
        for (const Schema& schema : schemas()) {
            if (schema.count(grid) == 0) schema.append(grid, 1);
            QCOMPARE(&schemaOf(schema.kind), &schema);
            for (const Field& field : schema.fields) {
                QVERIFY(!field.label.empty() && field.help.ends_with('.'));
                QVERIFY2(field.parse(toText(field.get(grid, 0))) == field.get(grid, 0), std::string(field.key).c_str());
            }
        }
    }

    void aBusLoadIsWrittenThroughToItsLoads() {
        const Case grid = bundled(
            "three-bus", {"bus.3.load_mw=120", "bus.1.load_mw=5 MW", "branch.2.rating=0", "gen.2.cost_linear=35"});
        QCOMPARE(grid.loads.size(), 2U);
        QCOMPARE(grid.loads[0].pMw, 120.0);
        QCOMPARE(number(grid.loads[1].bus), 1);
        QVERIFY(grid.branches[1].rating == unlimited);
        QCOMPARE(grid.units[1].cost.value(2), 70.0);
    }

    void badAssignmentsNameTheCause() {
        const std::vector<std::pair<std::string, std::string>> cases{
            {"bus.9.load_mw=1", "there is no bus 9"},
            {"bus.3.load=1", "no field 'load'"},
            {"bus.3.load_mw", "needs a value"},
            {"bus.3.load_mw=abc", "'abc' is not a number"},
            {"branch.1.rating=-5", "Rating of line 1-2 must be at least 0"},
            {"wire.1.r=0", "no kind of element"},
            {"bus.1.type=slack", "must be one of pq, pv, reference"},
            {"branch.1.x=inf", "finite"}};
        for (const auto& each : cases)
            VERIFY_CONTAINS(refusalOf([&] { bundled("three-bus", {each.first}); }), each.second);
    }

    void validationFindsCrossedLimitsAndDanglingReferences() {
        QVERIFY(validate(bundled("three-bus")).empty());
        VERIFY_CONTAINS(validate(bundled("three-bus", {"unit.1.p_min_mw=300"})).at(0).text,
                        "Unit G1 at bus 1: the minimum output, 300, is above the maximum, 200");
        VERIFY_CONTAINS(validate(bundled("three-bus", {"branch.1.to=7"})).at(0).text, "there is no bus 7");
        VERIFY_CONTAINS(validate(bundled("three-bus", {"branch.1.to=1"})).at(0).text, "both ends");
    }

    void deletingABusTakesAllThatHangsOnIt() {
        Case grid = bundled("three-bus");
        removeElements(grid, {{Kind::Bus, 3}});
        QCOMPARE(grid.branches.size(), 1U);
        QVERIFY(grid.loads.empty() && validate(grid).empty() && !grid.diagram.buses.contains(BusId{3}));
        QVERIFY(findScenario(grid, "No congestion")->changes.empty());
    }

    void pastingRenumbersAndKeepsOneReference() {
        Case grid = bundled("three-bus");
        const auto added = paste(grid, copyOf(grid, {{Kind::Bus, 1}, {Kind::Bus, 3}}), {0, 500});
        QCOMPARE(added.size(), 5U); // Two buses, the line between them, a unit and a load.
        QVERIFY(grid.branches.back().from == BusId{4} && grid.branches.back().to == BusId{5} && validate(grid).empty());
        QCOMPARE(std::ranges::count(grid.buses, BusType::Reference, &Bus::type), 1);
        QCOMPARE(grid.diagram.buses[BusId{4}].centre.y, grid.diagram.buses[BusId{1}].centre.y + 500);
    }

    void aScenarioTakesEditsAndLeavesTheBaseCaseAlone() {
        Case base = bundled("three-bus");
        base.scenarios = {{"plan", {}}};
        Case edited = changed(base, {"bus.3.load_mw=90"});
        const ElementRef line = addBranch(edited, BusId{1}, BusId{3});
        removeElements(edited, {{Kind::Unit, 2}});
        const Case recorded = recordInScenario(base, "plan", edited);
        QVERIFY(recorded.loads == base.loads && recorded.units == base.units && !recorded.branches.back().inService);

        Case shown = withScenario(recorded, "plan");
        QVERIFY(shown.loads[0].pMw == 90 && shown.branches.back().inService && !shown.units[1].inService);
        removeElements(shown, {line});
        QVERIFY(recordInScenario(recorded, "plan", shown).branches == base.branches);
        VERIFY_CONTAINS(refusalOf([&] { withScenario(base, "other"); }), "this case has 'plan'");
    }

    void aPatchTurnsAnyCaseIntoAnyOtherAndBack() {
        for (unsigned seed = 0; seed < 30; ++seed) {
            const Case before = randomNetwork(seed, 8);
            Case after = seed % 2 == 0 ? randomNetwork(seed + 1, 11) : before;
            removeElements(after, {{Kind::Bus, static_cast<int>(seed % 8) + 1}});
            const Patch patch(before, after);
            Case grid = before;
            patch.apply(grid);
            QVERIFY(grid == after);
            patch.revert(grid);
            QVERIFY(grid == before);
        }
    }
};

QTEST_GUILESS_MAIN(ModelTest)
#include "model_test.moc"
