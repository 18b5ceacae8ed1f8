// The batches on surfaces.

#pragma once

#include "answer.hpp"
#include "batch.hpp"

/// The hills z = sin(4 x) cos(3 y) / 5 over the square of half width 1, as the control points of a cubic NURBS.
inline nurbsx::Surface hills() {
    constexpr int SIDE = 30, DEGREE = 3;
    std::vector<double> knots;
    for (int i = -DEGREE; i <= SIDE; i++) knots.push_back(std::clamp(i, 0, SIDE - DEGREE));
    std::vector<Vec3> points;
    for (double x : spread(-1, 1, SIDE))
        for (double y : spread(-1, 1, SIDE)) points.push_back({x, y, sin(4 * x) * cos(3 * y) / 5});
    return nurbsx::Surface({DEGREE, DEGREE}, knots, knots, points);
}

/// Points, rays and the centres of balls are random in the box of the hills.
inline std::vector<Batch> surface_batches() {
    using nurbsx::Context;
    const nurbsx::Surface field = hills();
    const nurbsx::Tolerance tolerance(TOLERANCE);
    const Box3 box{{{-1, -1, -0.2}, {1, 1, 0.2}}};
    // A ball is as wide as the box is high, so most of them cut the hills.
    auto balls = [=](size_t count) {
        std::vector<nurbsx::Surface> all;
        for (const Vec3 &centre : Samples(box, count).points) all.push_back(nurbsx::Surface::sphere({centre}, box[1][2]));
        return all;
    };

    return {
        {"rays on a surface", 20000,
         [=](const Context &context, size_t count) {
             const Samples own(box, count);
             std::vector<int64_t> ends(count);
             return filling<double>(count, [&](double *t) {
                 return nurbsx_surface_cast_rays(context.get(), field.get(), count, own.xyz(), own.along(), nullptr, NURBSX_HITS_FIRST,
                                                 tolerance.get(), count, ends.data(), t, nullptr, nullptr, nullptr);
             });
         }},
        {"closest points on a surface", 500,
         [=](const Context &context, size_t count) {
             const Samples own(box, count);
             return filling<double>(count, [&](double *distances) {
                 return nurbsx_surface_find_closest_points(context.get(), field.get(), count, own.xyz(), tolerance.get(), nullptr,
                                                           nullptr, distances, nullptr);
             });
         }},
        {"sections of a surface", 50,
         [=](const Context &context, size_t count) {
             const std::vector<double> heights = spread(box[0][2], box[1][2], count);
             return listing([&] { return context.sections(field, {0, 0, 1}, heights, tolerance); });
         }},
        {"a surface against segments", 5000,
         [=](const Context &context, size_t count) {
             const Samples ends(box, count + 1);
             std::vector<nurbsx::Curve> segments;
             for (size_t i = 0; i < count; i++) segments.push_back(nurbsx::Curve::segment(ends.points[i], ends.points[i + 1]));
             return listing([&] { return context.intersect_each(field, segments, tolerance); });
         }},
        {"a surface against balls", 50,
         [=](const Context &context, size_t count) {
             const auto all = balls(count);
             return listing([&] { return context.intersect_each(field, all, tolerance); });
         }},
        {"two lists of balls", 40,
         [=](const Context &context, size_t count) {
             const auto all = balls(2 * count);
             const std::vector<nurbsx::Surface> a(all.begin(), all.begin() + count), b(all.begin() + count, all.end());
             return listing([&] { return context.intersect_lists(a, b, tolerance); });
         }},
    };
}
