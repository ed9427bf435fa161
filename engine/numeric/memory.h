#pragma once

namespace nodal {

/// Asks the C library to keep freed memory for the next solve instead of handing it back at once; otherwise
/// fresh pages cost a small solve a tenth of its time. It affects the whole process, so only a `main` calls it.
void keepFreedMemory();

} // namespace nodal
