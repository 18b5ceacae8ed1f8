// A plane, a cylinder, a cone, a sphere or a torus as plain numbers.

#pragma once

#include <nurbsx.hpp>

#include "answer.hpp"

enum class Kind { PLANE, CYLINDER, CONE, SPHERE, TORUS };

/// A plane is a square of half width `radius`. A cylinder and a cone rise from the frame's origin to `height`.
/// `other_radius` is that of a cone's top, or of a torus's tube.
struct Primitive {
    Kind kind;
    nurbsx::Frame frame;
    double radius, other_radius = 0, height = 0;

    Primitive moved(double x, double y, double z) const {
        Primitive own = *this;
        own.frame.origin = {frame.origin[0] + x, frame.origin[1] + y, frame.origin[2] + z};
        return own;
    }
    Primitive turned(int axis, double angle) const {
        Primitive own = *this;
        const int i = (axis + 1) % 3, j = (axis + 2) % 3;
        for (nurbsx::Vec3 *p : {&own.frame.origin, &own.frame.axis, &own.frame.reference}) {
            const double first = (*p)[i], second = (*p)[j];
            (*p)[i] = cos(angle) * first - sin(angle) * second;
            (*p)[j] = sin(angle) * first + cos(angle) * second;
        }
        return own;
    }

    /// How far a point is from the surface, taken without its borders.
    double distance(const Point &point) const {
        const Point p{point[0] - frame.origin[0], point[1] - frame.origin[1], point[2] - frame.origin[2]}, &axis = frame.axis;
        const double z = p[0] * axis[0] + p[1] * axis[1] + p[2] * axis[2];
        const double r = std::hypot(p[0] - z * axis[0], p[1] - z * axis[1], p[2] - z * axis[2]), widening = other_radius - radius;
        switch (kind) {
        case Kind::PLANE: return fabs(z);
        case Kind::CYLINDER: return fabs(r - radius);
        case Kind::CONE: return fabs((r - radius) * height - z * widening) / hypot(height, widening);
        case Kind::SPHERE: return fabs(hypot(r, z) - radius);
        default: return fabs(hypot(r - radius, z) - other_radius);
        }
    }
};
