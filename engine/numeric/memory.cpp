#include "engine/numeric/memory.h"

#include <cstdlib>
#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace nodal {

void keepFreedMemory() {
#ifdef __GLIBC__
    constexpr int megabyte = 1024 * 1024;
    mallopt(M_TRIM_THRESHOLD, 64 * megabyte);
    mallopt(M_MMAP_THRESHOLD, 32 * megabyte);
#endif
}

} // namespace nodal
