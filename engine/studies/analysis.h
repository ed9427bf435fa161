#pragma once

#include "engine/studies/study.h"

namespace nodal {

/// The ways to solve one state of a network.
enum class Analysis : std::uint8_t { AcOpf, DcOpf, SecureDcOpf, PowerFlow };

Solution analyse(const Case& grid, Analysis analysis, const Solution* warmStart = nullptr,
                 const std::stop_token& stop = {});

/// "--method", for a study that repeats an analysis.
StudyOption analysisOption();
Analysis analysisOf(const StudyRequest& request);

/// The extremes over the energised buses of a solved case.
Range rangeOf(const Solution& solution, double BusState::* quantity);

} // namespace nodal
