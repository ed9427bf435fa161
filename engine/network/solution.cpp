#include "engine/network/solution.h"

namespace nodal {

void Solution::fail(Status why, std::string text, std::vector<ElementRef> elements) {
    status = why;
    message = text;
    if (why != Status::Cancelled)
        problems.insert(problems.begin(), {Severity::Error, std::move(text), std::move(elements)});
    buses.clear();
    branches.clear();
    units.clear();
    loads.clear();
    dcLines.clear();
    security.clear();
    objective = 0;
    lossesMw = 0;
}

} // namespace nodal
