#pragma once

#include "engine/network/solution.h"
#include "engine/numeric/block_pattern.h"

#include <complex>

namespace nodal {

using Complex = std::complex<double>;

/// The energised part of a case, in per unit and radians. Buses are known here by their index in `buses`, and every
/// item keeps its row in the case.
struct Network {
    struct Node {
        std::size_t row = 0;
        int island = 0;
        Complex demand; ///< Of the fixed loads.
        Complex shunt;  ///< Admittance.
    };
    /// Currents into the two ends are (yff vf + yft vt) and (ytf vf + ytt vt).
    /// In the DC model the flow is susceptance x (angle difference - shift).
    struct Link {
        std::size_t row = 0;
        int from = 0;
        int to = 0;
        Complex yff, yft, ytf, ytt;
        double susceptance = 0;
        double shiftRad = 0;
    };
    struct Device {
        std::size_t row = 0;
        int bus = 0;
    };
    struct DcLink {
        std::size_t row = 0;
        int from = 0;
        int to = 0;
    };

    Model model = Model::Ac;
    double baseMva = 100;
    std::vector<Node> buses;
    std::vector<Link> branches;
    std::vector<Device> units;
    std::vector<Device> loads;
    std::vector<DcLink> dcLines;
    std::vector<int> references; ///< One bus for each island.
    std::vector<double> lostMw;  ///< For each bus of the case.
    std::vector<Problem> warnings;

    int busCount() const { return static_cast<int>(buses.size()); }
    bool isReference(int bus) const { return references[buses[bus].island] == bus; }
    /// The branches, then the DC lines.
    std::vector<Edge> edges() const;
};

/// An island is energised if a unit runs in it. Its reference is its first reference bus with a running unit, or
/// else the bus of its largest unit.
Network buildNetwork(const Case& grid, Model model);

/// A branch's reactance, or a tiny one where the model cannot do with none.
double usableReactance(const Branch& branch, Model model);

/// A solution with every state present, fixed loads and flags filled in, and all else zero. If nothing is
/// energised it has failed already, and says what the case lacks.
Solution blankSolution(const Case& grid, const Network& network);
/// Fills in voltages, branch flows and losses. The DC model ignores magnitudes.
void recordVoltages(const Case& grid, const Network& network, const std::vector<double>& angles,
                    const std::vector<double>& magnitudes, Solution& solution);

} // namespace nodal
