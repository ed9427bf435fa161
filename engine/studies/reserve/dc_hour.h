#pragma once

#include "engine/network/shift_factors.h"
#include "engine/numeric/linear_program.h"
#include "engine/studies/reserve/market.h"

#include <array>
#include <optional>
#include <utility>
#include <vector>

namespace nodal {

/// One hour and its outages under one topology, in the DC model, as part of a linear program.
///
/// An outage begins as a summary: for a unit, that the others' up reserve and the load shed cover its output; for a
/// line, nothing. It gets a network of its own only when that simple answer overloads a line.
class DcHour {
public:
    DcHour(LinearProgram& program, const ReserveMarket& market, Topology topology);

    void setHour(std::size_t hour);
    void setStance(const Stance& lowest, const Stance& highest);
    /// After a solve: gives networks to the outages that need one. If any did, the program must be solved again.
    bool refine();

    int stanceVariable(std::size_t index) const { return stance_[index]; }
    /// The MW by which the normal state is short (positive) or in surplus at its worst bus, and that bus's row.
    std::pair<double, std::size_t> imbalance() const;
    /// Without the states after outages and the prices, unless `whole`.
    HourSchedule read(bool whole);

private:
    struct Block {
        std::vector<int> balances;
        std::vector<int> shed;
        std::vector<int> spilled;
        std::vector<std::pair<std::size_t, int>> ratings; ///< A branch's row in the case, and its row in the program.
        std::vector<int> outputs;                         ///< For each machine; -1 if it is lost.
        std::vector<int> dropped;
        std::vector<int> upRows;
        std::vector<int> downRows;
        std::vector<double> shifts; ///< What phase shifts add to each balance.
        double price = 0;           ///< Of a MW that is shed or dropped.
    };
    struct State {
        int link = -1; ///< What is lost: a branch of the network, or a machine. Neither, if the line is open anyway.
        int machine = -1;
        int summaryRow = -1;
        int summaryShed = -1;
        std::vector<double> shares;
        std::optional<Block> block;
    };

    void addMachine(std::size_t index);
    void addNetwork(Block& block, const State* state);
    void detail(std::size_t outage);
    void setDemand(const Block& block, bool normal);
    /// The summary's answer: reserves, and then all loads, give in proportion.
    std::vector<double> summaryOutputs(const State& state, double& shedShare) const;
    std::vector<double> flowsOf(const std::vector<double>& outputs, double shedShare);
    Operation operationOf(const std::vector<double>& outputs) const;
    void readOutage(std::size_t outage, HourSchedule& schedule) const;

    LinearProgram& program_;
    const ReserveMarket& market_;
    Topology topology_;
    Network network_;
    ShiftFactors factors_;
    std::vector<double> demand_;
    std::vector<int> stance_;
    std::vector<int> up_;
    std::vector<int> down_;
    std::vector<std::array<int, Machine::chordCount>> chords_;
    Block normal_;
    std::vector<State> states_;
};

} // namespace nodal
