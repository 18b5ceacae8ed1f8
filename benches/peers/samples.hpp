// Random points and rays, the same in every run.

#pragma once

#include <cmath>
#include <nurbsx.hpp>
#include <random>
#include <vector>

using nurbsx::Box3, nurbsx::Vec3;

inline double diagonal(const Box3 &box) { return std::hypot(box[1][0] - box[0][0], box[1][1] - box[0][1], box[1][2] - box[0][2]); }

/// Points that are uniform in a box, each with a unit direction that is uniform on the sphere. Together they are rays.
struct Samples {
    std::vector<Vec3> points, directions;

    Samples(const Box3 &box, size_t count) : points(count), directions(count) {
        std::mt19937_64 random;
        std::normal_distribution<double> normal;
        for (size_t i = 0; i < count; i++) {
            for (int k = 0; k < 3; k++) points[i][k] = std::uniform_real_distribution<double>(box[0][k], box[1][k])(random);
            const Vec3 along{normal(random), normal(random), normal(random)};
            for (int k = 0; k < 3; k++) directions[i][k] = along[k] / std::hypot(along[0], along[1], along[2]);
        }
    }
    size_t size() const { return points.size(); }
    const double *xyz() const { return points[0].data(); }
    const double *along() const { return directions[0].data(); }
};
