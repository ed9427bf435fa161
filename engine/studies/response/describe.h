#pragma once

#include "engine/studies/response/programme.h"

#include <memory>
#include <string>
#include <vector>

namespace nodal {

/// A day without a programme, with the uniform offer, and with the chosen incentives.
struct ResponseOutcome {
    std::shared_ptr<const Programme> programme;
    Incentives incentives;
    ResponseDay uniform;
    ResponseDay chosen;
};

/// Adds the figures, tables, charts and warnings. `name` is what the chosen incentives are called, and `watched` are
/// the buses whose prices are drawn.
void describeResponse(const ResponseOutcome& outcome, const std::string& name, std::vector<BusId> watched,
                      Result& result);

} // namespace nodal
