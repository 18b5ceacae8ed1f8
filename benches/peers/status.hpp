// For calls to the C interface, which are timed with no wrapper round them.

#pragma once

#include <nurbsx.h>

#include <stdexcept>

inline void require_complete(nurbsx_status status) {
    if (status != NURBSX_OK) throw std::runtime_error(status < 0 ? nurbsx_error_message() : "nurbsx left something unresolved");
}
