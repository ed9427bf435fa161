#include "engine/model/study_fields.h"

#include "engine/model/field_binding.h"

namespace nodal {

using binding::field;

std::vector<Field> contractFields() {
    constexpr auto t = &Case::contracts;
    return {
        field<t, &Contract::name>("name", "Name", "", "Shown in charts."),
        field<t, &Contract::seller>("seller", "Seller's bus", "", "It needs a unit that is not the operator's."),
        field<t, &Contract::buyer>("buyer", "Buyer's bus", "", "The contract has the power factor of this bus's load."),
        field<t, &Contract::inService>("in_service", "In force", "", "Whether it is charged."),
        field<t, &Contract::mw>("mw", "Power", "MW",
                                "Part of the seller's set output and of the buyer's load, and not added to them.")
            .range(0),
    };
}

std::vector<Field> sweepFields() {
    constexpr auto t = &Case::sweep;
    using S = SweepSettings;
    return {
        field<t, &S::field>("field", "Field", "", "The number to vary, such as bus.3.load_mw."),
        field<t, &S::from>("from", "From", "", "Its first value."),
        field<t, &S::to>("to", "To", "", "Its last value."),
        field<t, &S::steps>("steps", "Points", "", "How many evenly spaced values are solved.").range(2, 2000),
    };
}

std::vector<Field> methodFields() {
    constexpr auto t = &Case::methods;
    using S = MethodSettings;
    return {
        field<t, &S::particles>("particles", "Particles", "", "The size of a swarm, and of the GA's population.")
            .range(2, 1000),
        field<t, &S::iterations>("iterations", "Iterations", "", "The steps of a swarm, and the GA's generations.")
            .range(1, 20000),
        field<t, &S::seeds>("seeds", "Repeats", "", "With how many seeds the comparison runs each search.")
            .range(1, 50),
        field<t, &S::ownPull>("own_pull", "Own pull", "", "How hard a particle is drawn to its own best place.")
            .range(0, 4),
        field<t, &S::swarmPull>("swarm_pull", "Swarm pull", "",
                                "How hard a particle is drawn to the swarm's best place.")
            .range(0, 4),
        field<t, &S::inertiaMin>("inertia_min", "Min inertia", "",
                                 "The least share of its speed that a particle keeps.")
            .range(0, 0.9),
        field<t, &S::inertiaMax>("inertia_max", "Max inertia", "",
                                 "The greatest share of its speed that a particle keeps.")
            .range(0, 0.9),
        field<t, &S::penalty>(
            "penalty", "Penalty", "$/MWh",
            "What a search pays for each MW beyond a limit. Below a limit's shadow price, it pays to break it.")
            .range(0),
        field<t, &S::crossoverRate>("crossover", "Crossover", "", "The chance that a child in the GA has two parents.")
            .range(0, 1),
        field<t, &S::mutationRate>("mutation", "Mutation", "", "The chance that each gene in the GA changes.")
            .range(0, 1),
    };
}

std::vector<Field> stabilityFields() {
    return {field<&Case::stability, &StabilitySettings::buses>(
        "buses", "Only at buses", "", "The buses whose load grows, as numbers with commas. Empty: all.")};
}

std::vector<Field> reactiveFields() {
    constexpr auto t = &Case::reactive;
    using S = ReactiveSettings;
    return {
        field<t, &S::profileCap>("profile_cap", "Profile", "",
                                 "The cap on F2, the sum of weight x (V - target)^2. With none, the lexicographic "
                                 "method sets it midway between its least value and its value at least cost.")
            .range(0)
            .orNone(unlimited),
        field<t, &S::reserveCap>("reserve_cap", "Reserve", "",
                                 "The cap on F3, the sum of (Q / (Qmax - Qmin))^2. With none, the lexicographic method "
                                 "sets it one step inside the edge of what can be met.")
            .range(0)
            .orNone(unlimited),
        field<t, &S::stepPercent>("step", "Step", "%",
                                  "That step, as a share of the way from the edge to where the cap stops binding. "
                                  "Prices grow without bound as it shrinks.")
            .range(0.1, 100),
    };
}

} // namespace nodal
