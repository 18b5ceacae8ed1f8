// Arbitrary rigid motions that several tables share.

#pragma once

#include <nurbsx.hpp>

/// Takes a shape off the axes and the origin.
template <class Shape> Shape in_general_pose(const Shape &shape) {
    return shape.turned(0, 0.7).turned(1, -0.4).turned(2, 1.1).moved(0.5, -1.5, 2);
}

/// Where a copy of the example part cuts the part, and no faces coincide. scripts/bench has the same.
inline const nurbsx::Frame POSE_OF_COPY{{5, 3, 2}, {0.2, 0.1, 1}, {1, 0.3, 0}};
