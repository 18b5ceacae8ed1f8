// Times the first hits of the same rays by nurbsx on the example part, and by Embree on a mesh of it.

#include <cstdio>

#include "embree_scene.hpp"
#include "first_hits.hpp"
#include "printing.hpp"
#include "tables.hpp"
#include "timing.hpp"

/// The mesh's chord tolerance, as a share of the diagonal of the part's box.
constexpr double CHORD = 1e-4;
constexpr size_t RAY_COUNT = 100000;
/// The seconds for which the two repeat their rays.
constexpr double BUDGET = 4;
/// A ray that passes an outline within the chord tolerance may hit only one of the part and its mesh. A ray passes
/// a few outlines, so ten times that share of the rays may differ.
constexpr double MOST_DIFFERING = 10 * CHORD;

/// How far the centres of the triangles and the middles of their sides are from the part, at the most.
static double deviation(const nurbsx::Mesh &mesh, const nurbsx::Model &part) {
    double most = 0;
    for (const auto &triangle : mesh.triangles)
        for (const Vec3 &weights : {Vec3{1.0 / 3, 1.0 / 3, 1.0 / 3}, {0, 0.5, 0.5}, {0.5, 0, 0.5}, {0.5, 0.5, 0}}) {
            Vec3 point{};
            for (int corner = 0; corner < 3; corner++)
                for (int k = 0; k < 3; k++) point[k] += weights[corner] * mesh.vertices[triangle[corner]][k];
            most = fmax(most, part.closest(point).distance);
        }
    return most;
}

/// Prints a row, and returns whether enough rays agree: both miss, or the hits are within `chord` along the face's normal.
static bool print_row(const char *name, const nurbsx::Model &part, const Scene &scene, const Samples &rays, double chord) {
    FirstHits ours(rays.size());
    std::vector<float> theirs(rays.size());
    ours.cast(part, rays);  // This prepares the faces, as Embree has built its tree.
    const auto times = fastest_in_turns(BUDGET, {timed([&] { ours.cast(part, rays); }), timed([&] { scene.cast(rays, theirs); })});

    size_t hits = 0, agreeing = 0;
    for (size_t i = 0; i < rays.size(); i++) {
        if (ours.has_hit(i)) {
            const Vec3 &normal = ours.normal(i), &along = rays.directions[i];
            const double cosine = normal[0] * along[0] + normal[1] * along[1] + normal[2] * along[2];
            hits++, agreeing += fabs((ours.t(i) - theirs[i]) * cosine) <= chord;
        } else agreeing += std::isinf(theirs[i]);
    }
    printf("| %s | %.0f%% |", name, 100.0 * hits / rays.size());
    print_cells({1e-6 * rays.size() / times[0], 1e-6 * rays.size() / times[1], times[1] / times[0]});
    printf(" %zu of %zu |\n", agreeing, rays.size());
    return rays.size() - agreeing <= MOST_DIFFERING * rays.size();
}

bool print_rays() {
    const nurbsx::Context context;
    const nurbsx::Model part = context.read_model(PART);
    const nurbsx::Body body = part.bodies().at(0);
    const double size = diagonal(body.bounds()), chord = CHORD * size;
    const nurbsx::Mesh mesh = context.mesh(body, chord);
    const double off = deviation(mesh, part);
    const Scene scene(mesh);

    const Samples within(body.bounds(), RAY_COUNT);
    Samples outside = within;
    for (size_t i = 0; i < outside.size(); i++)
        for (int k = 0; k < 3; k++) outside.points[i][k] -= size * outside.directions[i][k];

    printf("First hits on %s, and by Embree %s on %zu triangles within %.2e of its size; millions of rays a second\n\n", PART,
           RTC_VERSION_STRING, mesh.triangles.size(), off / size);
    printf("| rays | that hit | nurbsx | Embree | ratio | rays that agree |\n|---|---|---|---|---|---|\n");
    bool is_right = off <= chord;
    is_right &= print_row("from within the box", part, scene, within, chord);
    is_right &= print_row("from outside, through the box", part, scene, outside, chord);
    return is_right;
}
