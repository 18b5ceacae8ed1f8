// The cases on planes, cylinders, cones, spheres and tori, each with an answer in closed form.

#pragma once

#include <vector>

#include "primitive.hpp"

struct PrimitiveCase {
    const char *group, *name;
    Primitive a, b;
    Answer answer;
};

inline std::vector<PrimitiveCase> primitive_cases() {
    // All are centred on the origin. The cone's radius is 1 - z / 4.
    auto plane = [](double half) { return Primitive{Kind::PLANE, {}, half}; };
    auto pipe = [](double radius, double height) { return Primitive{Kind::CYLINDER, {{0, 0, -height / 2}}, radius, 0, height}; };
    auto across = [&](double radius) { return pipe(radius, 4).turned(0, PI / 2); };
    auto ball = [](double radius) { return Primitive{Kind::SPHERE, {}, radius}; };
    const Primitive cone{Kind::CONE, {{0, 0, -2}}, 1.5, 0.5, 4}, torus{Kind::TORUS, {}, 1, 0.3}, unit_pipe = pipe(1, 4);
    // The planes z = 0, z = y tan(tilt), y = 0 and y = -z / 4. The last is parallel to a ruling of the cone.
    const double tilt = 0.5;
    const Primitive level = plane(3), oblique = level.turned(0, tilt), upright = level.turned(0, PI / 2);
    const Primitive leaning = upright.turned(0, atan(0.25));

    auto circle = [](double radius) { return 2 * PI * radius; };
    auto leg = [](double hypotenuse, double other) { return sqrt(hypotenuse * hypotenuse - other * other); };
    auto tee = [&](double r) { return 2 * length_round([&](double t) { return Point{r * cos(t), leg(1, r * cos(t)), r * sin(t)}; }); };
    // The section of the cone by `oblique`; with no taper, that of the pipe.
    auto ellipse = [&](double taper) {
        return length_round([&](double t) {
            const double r = 1 / (1 + taper * tan(tilt) * sin(t));
            return Point{r * cos(t), r * sin(t), r * sin(t) * tan(tilt)};
        });
    };
    // The two arcs of the cone in the plane y = offset + slope z.
    auto arcs = [&](double offset, double slope) {
        return 2 * length_between(-2, 2, [&](double z) { return Point{leg(1 - z / 4, offset + slope * z), offset + slope * z, z}; });
    };
    // The two loops of the torus in an upright plane that passes through its hole.
    auto ovals = [&](double y) { return 2 * length_round([&](double t) { return Point{leg(1 + 0.3 * cos(t), y), y, 0.3 * sin(t)}; }); };
    // A ball or a tube about (r, z) meets the cone in two circles. Their mean is at the foot of that point on a ruling.
    const double ruling = hypot(1, 4);
    auto rings = [&](double r, double z) { return 2 * circle(1 - (1 - r + 4 * z) / (ruling * ruling)); };

    return {
        {"plane", "two planes", level, plane(2).turned(0, 1), {0, 4}},
        {"plane", "square to a cylinder", level.moved(0, 0, 0.5), unit_pipe, {0, circle(1)}},
        {"plane", "oblique to a cylinder", oblique, unit_pipe, {0, ellipse(0)}},
        {"plane", "along a cylinder", upright.moved(0, 0.6, 0), unit_pipe, {0, 2 * 4}},
        {"plane", "square to a cone", level.moved(0, 0, 1), cone, {0, circle(0.75)}},
        {"plane", "ellipse of a cone", oblique, cone, {0, ellipse(0.25)}},
        {"plane", "parabola of a cone", leaning.moved(0, 0.5, 0), cone, {0, arcs(0.5, -0.25)}},
        {"plane", "hyperbola of a cone", upright.moved(0, 0.25, 0), cone, {0, arcs(0.25, 0)}},
        {"plane", "through a cone's axis", upright, cone, {0, 2 * ruling}},
        {"plane", "square to a sphere's axis", level.moved(0, 0, 0.6), ball(1), {0, circle(0.8)}},
        {"plane", "oblique to a sphere's axis", level.moved(0, 0, 0.6).turned(0, tilt), ball(1), {0, circle(0.8)}},
        {"plane", "square to a torus's axis", level.moved(0, 0, 0.1), torus, {0, 2 * circle(1)}},
        {"plane", "through a torus's axis", upright, torus, {0, 2 * circle(0.3)}},
        {"plane", "beside a torus's axis", upright.moved(0, 0.4, 0), torus, {0, ovals(0.4)}},

        {"coaxial", "two spheres", ball(1), ball(1).moved(0, 0, 1.2), {0, circle(0.8)}},
        {"coaxial", "cylinder and sphere", unit_pipe, ball(1.5), {0, 2 * circle(1)}},
        {"coaxial", "cylinder and cone", pipe(0.75, 3), cone, {0, circle(0.75)}},
        {"coaxial", "cylinder and torus", pipe(1.1, 4), torus, {0, 2 * circle(1.1)}},
        {"coaxial", "two cones", cone, cone.turned(0, PI), {0, circle(1)}},
        {"coaxial", "cone and sphere", cone, ball(1.5), {0, rings(0, 0)}},
        {"coaxial", "cone and torus", cone, torus.moved(0, 0, 0.2), {0, rings(1, 0.2)}},
        {"coaxial", "sphere and torus", ball(1), torus, {0, 2 * circle(1 - 0.3 * 0.3 / 2)}},
        {"coaxial", "two tori", torus, torus.moved(0, 0, 0.4), {0, 2 * circle(1)}},

        {"crossing", "two spheres", ball(1), ball(1).moved(0.96, 0, 0.72), {0, circle(0.8)}},
        {"crossing", "parallel cylinders", unit_pipe, pipe(0.8, 3).moved(1.2, 0, 0), {0, 2 * 3}},
        {"crossing", "pipe tee", unit_pipe, across(0.6), {0, tee(0.6)}},
        {"crossing", "nearly equal pipes", unit_pipe, across(0.999), {0, tee(0.999)}},

        {"tangent", "cylinder on a plane", upright.moved(0, 1, 0), unit_pipe, {0, 4}},
        {"tangent", "cone on a plane", leaning.moved(0, 1, 0), cone, {0, ruling}},
        {"tangent", "ball on a plane", level.moved(0, 0, 1).turned(0, tilt), ball(1), {1, 0}},
        {"tangent", "torus on a plane", level.moved(0, 0, -0.3), torus, {0, circle(1)}},
        {"tangent", "balls that touch", ball(1), ball(0.5).moved(0.9, 0.72, 0.96), {1, 0}},
        {"tangent", "ball in a pipe", unit_pipe, ball(1).turned(0, tilt), {0, circle(1)}},
        {"tangent", "torus in a pipe", pipe(1.3, 4), torus, {0, circle(1.3)}},
        {"tangent", "parallel cylinders", unit_pipe, pipe(0.5, 3).moved(0.9, 1.2, 0), {0, 3}},
        {"tangent", "crossed cylinders", unit_pipe, across(0.5).moved(1.5, 0, 0), {1, 0}},
        {"tangent", "equal pipes", unit_pipe, across(1), {0, tee(1)}},
        {"tangent", "Viviani's curve", ball(1), pipe(0.5, 4).moved(0.5, 0, 0), {0, tee(1) / 2}},
        {"tangent", "Villarceau circles", level.turned(0, asin(0.3)), torus, {0, 2 * circle(1)}},

        {"apart", "parallel planes", level, level.moved(0, 0, 0.1), {0, 0}},
        {"apart", "pipe in a pipe", unit_pipe, pipe(0.9, 4), {0, 0}},
        {"apart", "ball in a ball", ball(1), ball(0.8).moved(0.1, 0, 0), {0, 0}},
    };
}
