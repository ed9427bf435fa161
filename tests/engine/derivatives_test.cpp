#include "engine/opf/sparse_program.h"
#include "tests/support/cases.h"

using namespace nodal;
using namespace nodal::test;

/// Every first and second derivative of the OPF, against central differences at a random point.
class DerivativesTest : public QObject {
    Q_OBJECT

    using Vector = std::vector<double>;

    /// The gradient of 0.7 x objective + multipliers x constraints.
    static Vector lagrangianGradient(const SparseProgram& program, const Vector& multipliers) {
        Vector gradient(program.lower.size());
        program.gradient(gradient);
        for (double& entry : gradient) entry *= 0.7;
        Vector values(program.jacobianPattern.rows.size());
        program.jacobian(values);
        for (std::size_t k = 0; k < values.size(); ++k)
            gradient[program.jacobianPattern.columns[k]] += multipliers[program.jacobianPattern.rows[k]] * values[k];
        return gradient;
    }

    static Vector columnOf(const SparseProgram::Pattern& pattern, const Vector& values, int column, std::size_t size,
                           bool symmetric) {
        Vector dense(size);
        for (std::size_t k = 0; k < values.size(); ++k) {
            if (pattern.columns[k] == column) dense[pattern.rows[k]] += values[k];
            else if (symmetric && pattern.rows[k] == column) dense[pattern.columns[k]] += values[k];
        }
        return dense;
    }

private slots:
    void matchFiniteDifferences_data() {
        QTest::addColumn<unsigned>("seed");
        for (unsigned seed = 0; seed < 12; ++seed) QTest::addRow("%u", seed) << seed;
    }
    void matchFiniteDifferences() {
        QFETCH(const unsigned, seed);
        const Case grid =
            changed(randomNetwork(seed, 9), {"unit.1.capability_p2_mw=100", "unit.1.capability_q1_max_mvar=40"});
        const Network network = buildNetwork(grid, seed % 4 == 3 ? Model::Dc : Model::Ac);
        const OpfProblem problem(grid, network);
        SparseProgram program(problem);
        std::mt19937 random(seed);
        Vector x(problem.variableCount());
        Vector multipliers(program.constraintCount());
        for (double& entry : x) entry = std::uniform_real_distribution(0.85, 1.15)(random);
        for (double& entry : multipliers) entry = std::uniform_real_distribution(-50.0, 50.0)(random);

        program.moveTo(x);
        Vector gradient(x.size());
        Vector jacobian(program.jacobianPattern.rows.size());
        Vector hessian(program.hessianPattern.rows.size());
        program.gradient(gradient);
        program.jacobian(jacobian);
        program.hessian(0.7, multipliers, hessian);

        constexpr double step = 1e-6;
        for (int i = 0; i < problem.variableCount(); ++i) {
            const auto sample = [&](double offset) {
                Vector moved = x;
                moved[i] += offset;
                program.moveTo(moved);
                Vector constraints(multipliers.size());
                program.constraints(constraints);
                return std::tuple(program.objective(), constraints, lagrangianGradient(program, multipliers));
            };
            const auto [costUp, constraintsUp, gradientUp] = sample(step);
            const auto [costDown, constraintsDown, gradientDown] = sample(-step);
            VERIFY_NEAR(gradient[i], (costUp - costDown) / (2 * step), 1e-4);
            const Vector first = columnOf(program.jacobianPattern, jacobian, i, multipliers.size(), false);
            for (std::size_t r = 0; r < first.size(); ++r)
                VERIFY_NEAR(first[r], (constraintsUp[r] - constraintsDown[r]) / (2 * step),
                            1e-6 * (1 + std::abs(first[r])));
            const Vector second = columnOf(program.hessianPattern, hessian, i, x.size(), true);
            for (std::size_t r = 0; r < second.size(); ++r)
                VERIFY_NEAR(second[r], (gradientUp[r] - gradientDown[r]) / (2 * step),
                            1e-4 + 1e-6 * std::abs(second[r]));
        }
    }
};

QTEST_GUILESS_MAIN(DerivativesTest)
#include "derivatives_test.moc"
