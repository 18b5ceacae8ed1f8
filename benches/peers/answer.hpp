// What an intersection is checked by.

#pragma once

#include <array>
#include <cmath>
#include <vector>

constexpr double PI = 3.14159265358979323846, TOLERANCE = 1e-6;

using Point = std::array<double, 3>;
using Polyline = std::vector<Point>;

/// Chords along a curve. With this many, a circle is short by 1e-7 of its length.
template <class Curve> Polyline polyline_of(double start, double end, Curve at) {
    constexpr int CHORDS = 4000;
    Polyline line;
    for (int i = 0; i <= CHORDS; i++) line.push_back(at(fmin(start + (end - start) * i / CHORDS, end)));
    return line;
}

inline double length_of(const Polyline &line) {
    double length = 0;
    for (size_t i = 1; i < line.size(); i++)
        length += std::hypot(line[i][0] - line[i - 1][0], line[i][1] - line[i - 1][1], line[i][2] - line[i - 1][2]);
    return length;
}

template <class Curve> double length_between(double start, double end, Curve at) { return length_of(polyline_of(start, end, at)); }

/// The length of a closed curve over the angles of one turn.
template <class Curve> double length_round(Curve at) { return length_between(0, 2 * PI, at); }

/// The number of isolated points, and the length of all curves.
struct Answer {
    int points;
    double length;

    /// Whether it has the right points, and the right length within a share. An empty answer may have a curve of a few tolerances.
    bool matches(const Answer &right, double share) const {
        return points == right.points && fabs(length - right.length) <= share * right.length + 10 * TOLERANCE;
    }
};
