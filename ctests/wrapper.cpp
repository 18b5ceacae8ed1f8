// The C++ header, and through it the C functions, on problems with known answers.

#include <cstdio>
#include <nurbsx.hpp>

#include "check.h"

using namespace nurbsx;

static Surface level(double z) { return Surface::plane({{0, 0, z}, {0, 0, 1}, {1, 0, 0}}, {-2, 2}, {-2, 2}); }

static Curve as_curve(const Spline &spline) {
    std::vector<Vec3> points(spline.points.size() / size_t(spline.dimension));
    for (size_t i = 0; i < spline.points.size(); i++)
        points[i / size_t(spline.dimension)][i % size_t(spline.dimension)] = spline.points[i];
    return Curve(spline.degree, spline.knots, points);
}

static void curves(const Context &context) {
    const Curve circle = Curve::arc({}, 1, 0, 2 * PI), line = Curve::segment({-2, 0.6, 0}, {2, 0.6, 0});
    const std::vector<Point> points = context.intersect(line, circle, 1e-9).points();
    CHECK(points.size() == 2 && points[0].contact == NURBSX_CONTACT_TRANSVERSAL);
    NEAR(points[1].xyz[0], 0.8, 1e-9);
    NEAR(points[1].a[0], 0.7, 1e-9);
    NEAR(context.closest_point(circle, {3, 4, 0}, 1e-9).distance, 4, 1e-9);
    const Separation above = context.distance(circle, level(2), 1e-9), furthest = context.deviation(circle, line, 1e-9);
    CHECK(above.is_complete && above.lower <= 2 && 2 <= above.upper && above.xyz[1][2] == 2);
    NEAR(furthest.upper, 1.6, 1e-9);
    NEAR(furthest.parameters[0][0], 1.5 * PI, 1e-4);
    CHECK(context.self_intersect(circle, 1e-6).points().empty() && context.biarcs(circle, 1e-6).size() == 2);
    CHECK(context.intersect_each(line, std::vector{circle, line}, 1e-6)[1].branches().size() == 1);
    CHECK(context.biarcs(Curve(2, {0, 0, 0, 1, 1, 1}, {{0, 0, 0}, {1, 4, 0}, {2, 0, 0}}), 1e-8).size() > 256);

    const Hits hits = context.cast_rays(Surface::torus({}, 1, 0.25), {{-2, 0, 0}, {0, 0, 0}}, {{1, 0, 0}, {0, 0, 1}}, {},
                                        NURBSX_HITS_ALL, 1e-9);
    CHECK(hits.ends == (std::vector<int64_t>{4, 4}) && hits.t.size() == 4);
    NEAR(hits.t[3], 3.25, 1e-9);
    THROWS(Curve(2, {0, 0, 0, 1, 0.5, 1}, {{0, 0, 0}, {1, 1, 0}, {2, 0, 0}}), "knots[4] = 0.5 is below");
    THROWS(Curve(2, {0, 0, 0, 1, 1, 1}, {{0, 0, 0}}), "points");
    THROWS(context.intersect(line, circle, -1.0), "tolerance = -1");
}

static void certificates(const Context &context) {
    const Surface ball = Surface::sphere({}, 1), plane = level(0.6);
    const Result result = context.intersect(ball, plane, 1e-6);
    const Branch branch = result.branches().at(0);
    CHECK(result.is_complete() && result.vertices().at(0).kind == NURBSX_VERTEX_SEAM);

    const Curve on_ball = as_curve(branch.spline(NURBSX_SPACE_A)), on_plane = as_curve(branch.spline(NURBSX_SPACE_B));
    CHECK(context.verify(ball, plane, on_ball, on_plane, as_curve(branch.spline(NURBSX_SPACE_XYZ)), 1e-6).bound <= 1e-6);
    NEAR(context.verify(ball, level(0.601), on_ball, on_plane, {}, 1e-6).measured, 1e-3, 2e-6);

    const Enclosure enclosure = context.enclose(ball, plane, result, 1e-6, 0.3);
    CHECK(enclosure.is_complete && enclosure.boxes.size() > 16 && enclosure.boxes[0].proof == NURBSX_PROOF_TRANSVERSAL);
    for (const EnclosingBox &box : enclosure.boxes) NEAR(box.xyz[0][2], 0.6, 0.3);

    int turning = 0;
    for (const CharacteristicPoint &point : context.characteristic_points(plane, ball, {0, 1}, 0, 1e-6).points)
        turning += point.kind == NURBSX_CHARACTERISTIC_TURNING && fabs(fabs(point.xyz[1]) - 0.8) < 1e-5;
    CHECK(turning == 2);

    const std::vector<Root> roots = context.solve({{{2}, {-2, 0, 1}}}, NURBSX_BASIS_POWER, {{-2, 2}}, 1e-12);
    CHECK(roots.size() == 2 && roots[1].certainty == NURBSX_CERTAINTY_UNIQUE);
    NEAR(roots[1].ranges[0][0], sqrt(2), 1e-11);
    NEAR(to_model_space({plane.bound_derivatives()}, 1e-3), 2e-3, 1e-9);
    NEAR(to_parameter_space({plane.bound_derivatives()}, 1e-3), 5e-4, 1e-9);
}

static void other_surfaces(Context &context) {
    const Surface ball = Surface::implicit({{{2, 0, 0}, 1}, {{0, 2, 0}, 1}, {{0, 0, 2}, 1}, {{0, 0, 0}, -1}});
    NEAR(context.intersect(Curve::segment({0, 0, 0}, {3, 0, 4}), ball, 1e-6).points().at(0).a[0], 0.2, 1e-6);
    const std::vector<Result> sections = context.sections(Surface::torus({}, 1, 0.25), {0, 0, 1}, {0.1, 0.5}, 1e-6);
    NEAR(length_of(sections[0].get()), 4 * PI, 1e-4);
    CHECK(sections[1].branches().empty());

    const auto pairs = context.intersect_lists({level(5), level(0)}, {Surface::sphere({}, 1), level(5)}, 1e-6);
    CHECK(pairs.size() == 2 && pairs[0].indices == (std::array<int64_t, 2>{0, 1}) && pairs[1].indices[0] == 1);
    CHECK(pairs[0].result.regions().at(0).boundary.size() == 4 && pairs[1].result.branches().size() == 1);

    context.set_method(NURBSX_METHOD_SUBDIVISION);
    context.set_resolution(32);
    const Result strips = context.intersect(level(0.6), Surface::sphere({}, 1), 1e-6);
    CHECK(strips.strip(NURBSX_SPACE_A).size() > 20 && !strips.strip_points().empty());
    for (const Location &point : strips.strip_points()) NEAR(hypot(point.a[0], point.a[1]), 0.8, 1e-9);
    context.set_method(NURBSX_METHOD_DEFAULT);
}

static void journals(Context &context, const char *path) {
    const Surface ball = Surface::sphere({}, 1);
    const Journal journal;
    ball.set_name("ball");
    context.set_journal(journal);
    const Result first = context.intersect(ball, level(0.6), 1e-4);
    context.set_journal({});
    CHECK(journal.number_of(ball) == 0 && !journal.number_of(level(0)) && journal.records_of(1).size() == 1);
    CHECK(journal.records_at({0, 0.8, 0.6}, 1e-3).size() == 1 && journal.records_at({0, 0, 0}, 1e-3).empty());

    std::remove(path);
    journal.save(path);
    const Journal read = Journal::open(path);
    CHECK(read.record_count() == 1 && read.record(0).call_name == "intersect" && read.record(0).tolerance == 1e-4);
    CHECK(hash_of(context.replay(read, 0).get()) == hash_of(first.get()));
    CHECK(context.replay(read, 0, 1e-9).error_bound() <= 1e-9);
    const Knowledge known = read.surface(0).describe();
    CHECK(known.name() == "ball" && known.origin() == "sphere" && known.fact(NURBSX_FACT_CLASS)[0] == NURBSX_CLASS_SPHERE);
    NEAR(known.fact(NURBSX_FACT_AREA).at(0), 4 * PI, 1e-6);
}

static void a_callback_stops_or_throws(Context &context) {
    context.set_progress([](double) { return false; });
    const Result stopped = context.intersect(Surface::sphere({}, 1), level(0), 1e-6);
    CHECK(!stopped.is_complete() && stopped.reasons() == std::vector(stopped.unresolved().size(), NURBSX_REASON_CANCEL));
    context.set_progress([](double) -> bool { throw Error(NURBSX_ERROR_SYSTEM, "from the host"); });
    THROWS(context.intersect(Surface::sphere({}, 1), level(0), 1e-6), "from the host");
    context.set_progress({});
    CHECK(context.intersect(Surface::sphere({}, 1), level(0), 1e-6).is_complete());
}

int main(int count, char **arguments) {
    Context context;
    curves(context);
    certificates(context);
    other_surfaces(context);
    journals(context, count > 1 ? arguments[1] : "wrapper.journal");
    a_callback_stops_or_throws(context);
}
