// Polylines, curves of branches, batches of closest points, normals and frames, through the C++ header and in C.

#include <nurbsx.hpp>

#include "check.h"

using namespace nurbsx;

static void a_frame_may_leave_out_its_reference() {
    for (const Vec3 &axis : {Vec3{1, 0, 0}, Vec3{-3, 0, 0}, Vec3{1, 6e-17, 0}})
        NEAR(Surface::cylinder(Frame{{0, 0, 0}, axis}, 2, 1).point(0, 0)[1], 2, 1e-15);
    NEAR(Surface::cylinder(Frame{{0, 0, 0}, {0, 1, 0}}, 2, 1).point(0, 0)[0], 2, 1e-15);
    THROWS(Surface::sphere(Frame{{0, 0, 0}, {1, 0, 0}, {1, 0, 0}}, 1), "parallel");
}

static void a_surface_may_come_before_a_curve(const Context &context, const Surface &ball) {
    const Curve line = Curve::segment({0.6, 0, -2}, {0.6, 0, 2});
    const std::vector<Point> points = context.intersect(ball, line, 1e-9).points();
    CHECK(points.size() == 2);
    NEAR(points[0].b[0], 0.3, 1e-9);
    NEAR(ball.point(points[1].a[0], points[1].a[1])[2], 0.8, 2e-9);
    NEAR(context.distance(ball, Curve::segment({3, 0, -1}, {3, 0, 1}), 1e-9).xyz[1][0], 3, 1e-9);
}

static void a_branch_is_a_polyline_and_a_curve(const Context &context, const Surface &ball) {
    const Result cut = context.intersect(ball, Surface::implicit_plane({{0, 0, 0.6}}), 1e-8);
    const Branch circle = cut.branches().at(0);
    // Longer than the room that the wrapper tries first.
    const Polyline line = circle.to_polyline(1e-5);
    CHECK(line.t.size() > 628 && line.t.size() == line.locations.size() && line.t.back() == circle.domain[1]);
    for (size_t i = 1; i < line.t.size(); i++) {
        const Vec3 &from = line.locations[i - 1].xyz, &to = line.locations[i].xyz;
        NEAR(hypot(from[0] + to[0], from[1] + to[1]) / 2, 0.8, 1e-5 + 1e-8);
        CHECK(line.locations[i].a == circle.at(line.t[i]).a);
    }
    NEAR(context.closest_point(circle.to_curve(), {0, 0, 0}, 1e-6).distance, 1, 1e-7);
    NEAR(circle.to_curve(NURBSX_SPACE_A).point(line.t[7])[0], line.locations[7].a[0], 1e-13);
    THROWS(circle.to_curve(NURBSX_SPACE_B), "implicit surface");
    THROWS(circle.to_polyline(1e-17), "finer than");

    int64_t count = 0;
    double t[2] = {7, 7};
    const Tolerance chord(1e-5);
    REFUSED(nurbsx_result_branch_to_polyline(cut.get(), 0, chord.get(), 2, &count, t, nullptr, nullptr, nullptr),
            NURBSX_ERROR_CAPACITY, "capacity = 2");
    CHECK(count == int64_t(line.t.size()) && t[0] == 7);
}

static void closest_points_say_which_are_unresolved(const Surface &ball) {
    Context context;
    const std::vector<Closest> found = context.closest_points(Curve::arc({}, 1, 0, PI), {{3, 4, 0}, {1, -2, 0}}, 1e-9);
    CHECK(found.size() == 2 && found[0].is_complete && found[1].parameters[0] == 0);
    NEAR(found[0].xyz[1], 0.8, 1e-8);
    NEAR(found[1].distance, 2, 1e-9);
    CHECK(context.closest_points(ball, {}, 1e-9).empty());
    context.cancel();
    CHECK(!context.closest_points(Surface::torus({}, 2, 1), {{1.2, 0.9, 0.3}}, 1e-9).at(0).is_complete);
}

static void hits_have_normals(const Context &context, const Surface &ball) {
    const Hits hits = context.cast_rays(ball, {{0.6, 0, 2}, {0, 0, -2}}, {{0, 0, -1}, {0, 0, 1}}, {}, NURBSX_HITS_FIRST, 1e-9);
    const std::vector<Vec3> normals = ball.normals(hits.parameters);
    NEAR(normals.at(0)[0], 0.6, 1e-8);
    NEAR(normals.at(1)[2], -1, 1e-8);
    CHECK(ball.normals({}).empty());
    NEAR(Surface::implicit_torus({}, 2, 1).implicit_normals({{2.6, 0, 0.8}}).at(0)[2], 0.8, 1e-14);
}

int main() {
    const Context context;
    const Surface ball = Surface::sphere({}, 1);
    a_frame_may_leave_out_its_reference();
    a_surface_may_come_before_a_curve(context, ball);
    a_branch_is_a_polyline_and_a_curve(context, ball);
    closest_points_say_which_are_unresolved(ball);
    hits_have_normals(context, ball);
}
