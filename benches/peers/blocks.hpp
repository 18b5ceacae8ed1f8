// An assembly of drilled blocks on a grid, no two alike, with its answers in closed form.

#pragma once

#include <algorithm>

#include "samples.hpp"

/// A box from `corner`, with an upright hole through its middle.
struct Block {
    Vec3 corner, size;
    double radius;

    /// The distance to the faces, negative inside. It is made of that in plan and that in height.
    double signed_distance(const Vec3 &point) const {
        auto beyond = [&](int k) { return fabs(from_centre(point, k)) - size[k] / 2; };
        auto across = [](double a, double b) { return a > 0 && b > 0 ? sqrt(a * a + b * b) : std::max(a, b); };
        const double x = from_centre(point, 0), y = from_centre(point, 1), in_hole = radius - sqrt(x * x + y * y);
        return across(std::max(across(beyond(0), beyond(1)), in_hole), beyond(2));
    }

    /// The distance along a ray to its first hit, or infinity.
    double first_hit(const Vec3 &from, const Vec3 &along) const {
        double enters = -INFINITY, leaves = INFINITY;
        for (int k = 0; k < 3; k++) {
            const double low = (corner[k] - from[k]) / along[k], high = low + size[k] / along[k];
            enters = std::max(enters, std::min(low, high)), leaves = std::min(leaves, std::max(low, high));
        }
        if (enters > leaves) return INFINITY;

        // The ray is in the endless hole within `half` of `middle`. If it never is, `half` is not a number.
        const double x = from_centre(from, 0), y = from_centre(from, 1), square = along[0] * along[0] + along[1] * along[1];
        const double middle = -(x * along[0] + y * along[1]) / square;
        const double half = sqrt(middle * middle - (x * x + y * y - radius * radius) / square);
        double first = INFINITY;
        for (double t : {enters, leaves})
            if (t > 0 && !(fabs(t - middle) < half)) first = std::min(first, t);
        for (double t : {middle - half, middle + half})
            if (t > 0 && t > enters && t < leaves) first = std::min(first, t);
        return first;
    }

  private:
    double from_centre(const Vec3 &point, int k) const { return point[k] - corner[k] - size[k] / 2; }
};

struct Blocks {
    std::vector<Block> all;
    Box3 box{};

    /// They fill a cubic grid layer by layer. Their sizes are random shares of its pitch, so that none touch.
    explicit Blocks(int count) {
        constexpr double PITCH = 10;
        std::mt19937 random;
        std::uniform_real_distribution<double> width(0.6 * PITCH, 0.8 * PITCH), radius(0.1 * PITCH, 0.2 * PITCH);
        int side = 1;
        while (side * side * side < count) side++;
        for (int i = 0; i < count; i++) {
            const Vec3 corner{PITCH * (i % side), PITCH * (i / side % side), PITCH * (i / side / side)};
            all.push_back({corner, {width(random), width(random), width(random)}, radius(random)});
            for (int k = 0; k < 3; k++) box[1][k] = std::max(box[1][k], corner[k] + PITCH);
        }
    }

    double signed_distance(const Vec3 &point) const {
        double least = INFINITY;
        for (const Block &block : all) least = std::min(least, block.signed_distance(point));
        return least;
    }
    double first_hit(const Vec3 &from, const Vec3 &along) const {
        double first = INFINITY;
        for (const Block &block : all) first = std::min(first, block.first_hit(from, along));
        return first;
    }
};
