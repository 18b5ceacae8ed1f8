// The cases on NURBS, each with an answer in closed form.

#pragma once

#include <array>
#include <cmath>
#include <vector>

#include "answer.hpp"
#include "poses.hpp"

/// A clamped NURBS. Points are (w x, w y, w z, w) with u running fastest; a curve has one row.
struct Net {
    std::array<int, 2> degree, count;
    std::array<std::vector<double>, 2> knots;
    std::vector<std::array<double, 4>> points;

    bool is_curve() const { return degree[1] == 0; }
    bool is_rational() const {
        for (auto &point : points)
            if (point[3] != 1) return true;
        return false;
    }
    Net moved(double x, double y, double z) const {
        Net net = *this;
        for (auto &p : net.points) p = {p[0] + x * p[3], p[1] + y * p[3], p[2] + z * p[3], p[3]};
        return net;
    }
    Net turned(int axis, double angle) const {
        Net net = *this;
        const int i = (axis + 1) % 3, j = (axis + 2) % 3;
        for (auto &p : net.points) {
            const double first = p[i], second = p[j];
            p[i] = cos(angle) * first - sin(angle) * second;
            p[j] = sin(angle) * first + cos(angle) * second;
        }
        return net;
    }
};

inline Net bezier(const std::vector<std::array<double, 2>> &points) {
    Net net{{int(points.size()) - 1, 0}, {int(points.size()), 1}, {}, {}};
    net.knots[0].assign(points.size(), 0);
    net.knots[0].resize(2 * points.size(), 1);
    for (auto [x, y] : points) net.points.push_back({x, y, 0, 1});
    return net;
}

/// An arc about (centre, 0) over whole quarter turns.
inline Net arc(double centre, double radius, int first_quarter, int quarters) {
    Net net{{2, 0}, {2 * quarters + 1, 1}, {{{0}, {}}}, {}};
    for (int i = 0; i <= 2 * quarters; i++) {
        const double angle = PI / 4 * (2 * first_quarter + i), w = i % 2 ? sqrt(0.5) : 1;
        net.points.push_back({centre * w + radius * cos(angle), radius * sin(angle), 0, w});
    }
    for (int i = 0; i < 2 * quarters + 2; i++) net.knots[0].push_back(i / 2);
    net.knots[0].push_back(quarters);
    return net;
}

/// What a curve of (radius, height) sweeps about z.
inline Net revolved(const Net &profile) {
    const Net round = arc(0, 1, 0, 4);
    Net net{{2, profile.degree[0]}, {9, profile.count[0]}, {round.knots[0], profile.knots[0]}, {}};
    for (auto &p : profile.points)
        for (auto &c : round.points) net.points.push_back({c[0] * p[0], c[1] * p[0], c[3] * p[1], c[3] * p[3]});
    return net;
}

inline Net sphere(double radius) { return revolved(arc(0, radius, -1, 2)); }
inline Net pipe(double radius) { return revolved(bezier({{radius, -2}, {radius, 2}})); }
inline Net torus() { return revolved(arc(1, 0.3, 0, 4)); }
inline Net level(double z) {
    return {{1, 1}, {2, 2}, {{{0, 0, 1, 1}, {0, 0, 1, 1}}}, {{-2, -2, z, 1}, {2, -2, z, 1}, {-2, 2, z, 1}, {2, 2, z, 1}}};
}

/// The graph of a x^2 + b y^2 + c over the square of this half width, in `spans` by `spans` quadratic pieces.
inline Net quadric(double a, double b, double c, double half, int spans = 1) {
    Net net{{2, 2}, {spans + 2, spans + 2}, {}, {}};
    std::vector<double> &t = net.knots[0];
    for (int i = -2; i <= spans + 2; i++) t.push_back(half * (2 * fmin(fmax(i, 0), spans) / spans - 1));
    net.knots[1] = t;
    for (int j = 1; j <= spans + 2; j++)
        for (int i = 1; i <= spans + 2; i++)
            net.points.push_back({(t[i] + t[i + 1]) / 2, (t[j] + t[j + 1]) / 2, a * t[i] * t[i + 1] + b * t[j] * t[j + 1] + c, 1});
    return net;
}

struct Case {
    const char *group, *name;
    Net a, b;
    Answer answer;
};

inline std::vector<Case> cases() {
    auto across = [](double radius) { return pipe(radius).turned(2, 0.4).turned(0, PI / 2); };
    auto tee = [](double r) { return 2 * length_round([=](double t) { return Point{r * cos(t), sqrt(1 - pow(r * cos(t), 2)), r * sin(t)}; }); };
    auto ring = [](double r) { return length_round([=](double t) { return Point{r * cos(t), r * sin(t), 0.2 * r * r * cos(2 * t)}; }); };
    const Net saddle = quadric(0.2, -0.2, 0, 1.5), line = bezier({{-2, 0}, {2.5, 0}}), circle = arc(0, 1, 0, 4);
    const Net parabola = bezier({{-1, 1}, {0, -1}, {1, 1}});

    std::vector<Case> all = {
        {"transversal", "sphere and plane", sphere(1), level(0.6), {0, 1.6 * PI}},
        {"transversal", "two spheres", sphere(1), sphere(1).moved(0.96, 0, 0.72), {0, 1.6 * PI}},
        {"transversal", "torus and plane", torus(), level(0.1), {0, 4 * PI}},
        {"transversal", "pipe tee", pipe(1), across(0.6), {0, tee(0.6)}},
        {"transversal", "nearly equal pipes", pipe(1), across(0.999), {0, tee(0.999)}},
        {"transversal", "loop", quadric(1.2, 0.8, -0.25, 1), saddle, {0, ring(0.5)}},
        {"transversal", "loop of radius 0.01", quadric(1.2, 0.8, -1e-4, 1), saddle, {0, ring(0.01)}},
        {"transversal", "loop at 0.01 rad", quadric(0.21, -0.19, -0.0025, 1), saddle, {0, ring(0.5)}},
        {"transversal", "loop on 60 by 60 spans", quadric(1.2, 0.8, -0.25, 1, 60), saddle, {0, ring(0.5)}},
        {"transversal", "sheets 0.0001 apart", quadric(0.2, -0.2, 1e-4, 1), saddle, {0, 0}},
        {"singular", "equal pipes", pipe(1), across(1), {0, tee(1)}},
        {"singular", "Viviani's curve", sphere(1), pipe(0.5).moved(0.5, 0, 0), {0, tee(1) / 2}},
        {"singular", "Villarceau circles", torus(), level(0).turned(0, asin(0.3)), {0, 4 * PI}},
        {"singular", "torus on a plane", torus(), level(-0.3), {0, 2 * PI}},
        {"singular", "ball in a pipe", pipe(1), sphere(1).turned(0, 0.5), {0, 2 * PI}},
        {"singular", "balls that touch", sphere(1), sphere(0.5).moved(0.9, 0.72, 0.96), {1, 0}},
        {"singular", "sheets that touch", quadric(1.2, 0.8, 0, 1), saddle, {1, 0}},
        {"curves", "two circles", circle, circle.moved(1.2, 0.1, 0), {2, 0}},
        {"curves", "line and quintic", line, bezier({{-1, -1}, {-0.6, 9}, {-0.2, -21}, {0.2, 21}, {0.6, -9}, {1, 1}}), {5, 0}},
        {"curves", "two parabolas", parabola, parabola.turned(2, PI).moved(0.1, 0.8, 0), {2, 0}},
        {"curves", "tangent parabolas", parabola, parabola.turned(2, PI), {1, 0}},
        {"curves", "line and torus", torus(), line.moved(0, 0.1, 0.1), {4, 0}},
        {"curves", "circle and sphere", sphere(1), circle.moved(0.7, 0.2, 0.3), {2, 0}},
    };
    // No kernel is to profit from shapes that lie along the axes.
    for (Case &own : all)
        for (Net *net : {&own.a, &own.b}) *net = in_general_pose(*net);
    return all;
}
