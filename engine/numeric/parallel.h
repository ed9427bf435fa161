#pragma once

#include <functional>
#include <stop_token>

namespace nodal {

/// Calls `work` for 0 to count - 1 on several threads (0: one for each core), until stopped. The first exception is
/// thrown again here. It is built on std::jthread because ThreadSanitizer cannot see into the packaged oneTBB.
void parallelFor(std::size_t count, int threads, const std::stop_token& stop,
                 const std::function<void(std::size_t)>& work);

} // namespace nodal
