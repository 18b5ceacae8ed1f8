// Times the queries of nurbsx and Open CASCADE on the example part, and holds their answers against each other.

#include <cstdio>

#include "answer.hpp"
#include "occt_queries.hpp"
#include "poses.hpp"
#include "printing.hpp"
#include "tables.hpp"
#include "timing.hpp"

using nurbsx::Model;

/// The seconds for which one kernel repeats one query.
constexpr double BUDGET = 3;
/// The share by which two lengths or volumes that agree may differ.
constexpr double SLACK = 1e-4;

static bool is_near(double ours, double theirs) { return fabs(ours - theirs) <= SLACK * fabs(theirs); }

/// The fastest time and the answers of a query. Each round has a freshly read part, so it includes all preparation.
/// The kernels do not take turns, since one round of Open CASCADE may spend the budget.
template <class Read, class Query> static auto measure(Read read, Query query) {
    decltype(query(read())) answers;
    const double seconds = fastest(BUDGET, [&] {
        const auto part = read();
        answers = {};
        return seconds_of([&] { answers = query(part); });
    });
    return std::pair(seconds, answers);
}

/// Prints a row, and returns whether the two kernels' answers agree.
template <class Ours, class Theirs, class Agree>
static bool print_row(const char *name, Ours by_nurbsx, Theirs by_occt, Agree agree) {
    const auto [our_time, ours] = measure([] { return nurbsx::Context().read_model(PART); }, by_nurbsx);
    const auto [their_time, theirs] = measure([] { return occt::read(PART); }, by_occt);
    size_t agreeing = 0;
    for (size_t i = 0; i < theirs.size(); i++) agreeing += agree(ours.at(i), theirs[i]);
    printf("| %s | %zu |", name, theirs.size());
    print_cells({1e3 * our_time, 1e3 * their_time, their_time / our_time});
    printf(" %zu |\n", agreeing);
    return agreeing == ours.size();
}

bool print_queries() {
    const nurbsx::Context context;
    const Box3 box = context.read_model(PART).bodies().at(0).bounds();
    // The default of nurbsx. Open CASCADE gets the same wherever it takes one.
    const double tolerance = TOLERANCE * diagonal(box);
    auto is_at = [&](double ours, double theirs) { return fabs(ours - theirs) <= tolerance; };

    // The counts give Open CASCADE up to a few seconds of work.
    const Samples many(box, 2000), few(box, 200);
    std::vector<nurbsx::Ray> rays;
    for (size_t i = 0; i < many.size(); i++) rays.push_back({many.points[i], many.directions[i]});
    std::vector<double> heights;
    for (const Vec3 &point : Samples(box, 50).points) heights.push_back(point[2]);

    printf("Queries on %s; times in ms, for the whole count\n\n", PART);
    printf("| query | count | nurbsx | Open CASCADE | ratio | answers that agree |\n|---|---|---|---|---|---|\n");
    bool is_right = print_row(
        "reading the file", [&](const Model &) { return context.read_model(PART).bodies(); },
        [](const TopoDS_Shape &) { return std::vector{occt::read(PART)}; },
        [](const nurbsx::Body &ours, const TopoDS_Shape &theirs) { return is_near(ours.measures().volume.value_or(NAN), occt::volume(theirs)); });
    is_right &= print_row(
        "inside or outside", [&](const Model &part) { return context.locate(part, many.points); },
        [&](const TopoDS_Shape &part) { return occt::locate(part, many.points, tolerance); },
        [](const nurbsx::Located &ours, TopAbs_State theirs) {
            return (ours.place == NURBSX_PLACE_INSIDE && theirs == TopAbs_IN) || (ours.place == NURBSX_PLACE_ON && theirs == TopAbs_ON) ||
                   (ours.place == NURBSX_PLACE_OUTSIDE && theirs == TopAbs_OUT);
        });
    is_right &= print_row(
        "rays, all hits", [&](const Model &part) { return context.rays(part, rays, NURBSX_HITS_ALL); },
        [&](const TopoDS_Shape &part) { return occt::rays(part, many, tolerance); },
        [&](const nurbsx::RayHits &ours, const std::vector<double> &theirs) {
            auto is_same = [&](const nurbsx::FaceHit &hit, double t) { return is_at(hit.t, t); };
            return ours.is_complete && std::equal(ours.hits.begin(), ours.hits.end(), theirs.begin(), theirs.end(), is_same);
        });
    is_right &= print_row(
        "closest points", [&](const Model &part) { return context.closest(part, few.points); },
        [&](const TopoDS_Shape &part) { return occt::closest(part, few.points); },
        [&](const nurbsx::FacePoint &ours, double theirs) { return ours.is_complete && is_at(ours.distance, theirs); });
    is_right &= print_row(
        "slices", [&](const Model &part) { return context.slice(part, {0, 0, 1}, heights); },
        [&](const TopoDS_Shape &part) { return occt::slice(part, heights); },
        [](const nurbsx::Slice &ours, const TopoDS_Shape &theirs) {
            double length = 0;
            for (const nurbsx::SliceLoop &loop : ours.loops) length += loop.length;
            return ours.is_complete() && is_near(length, occt::length(theirs));
        });
    is_right &= print_row(
        "the part against a moved copy",
        [&](const Model &part) {
            const nurbsx::Body body = part.bodies()[0];
            return std::vector{context.intersect_bodies(body, body.placed(POSE_OF_COPY))};
        },
        [&](const TopoDS_Shape &part) { return std::vector{occt::meet_copy(part, POSE_OF_COPY)}; },
        [](const nurbsx::BodyIntersection &ours, const TopoDS_Shape &theirs) {
            double length = 0;
            for (size_t i = 0, count = ours.branches().size(); i < count; i++) {
                const nurbsx::Curve curve = ours.branch_to_curve(int64_t(i));
                length += length_between(curve.domain()[0], curve.domain()[1], [&](double t) { return curve.point(t); });
            }
            return ours.is_complete() && is_near(length, occt::length(theirs));
        });
    return is_right;
}
