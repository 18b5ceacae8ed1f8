// The recipes of docs/cookbook.md, on a ball of radius 1 that a plane cuts at z = 0.6.
#include <cmath>
#include <cstdio>
#include <nurbsx.hpp>

int main() try {
    const double tolerance = 1e-6;
    const nurbsx::Context context;
    const auto ball = nurbsx::Surface::sphere({}, 1.0);
    const auto plane = nurbsx::Surface::plane({{0, 0, 0.6}, {0, 0, 1}}, {-2, 2}, {-2, 2});
    const nurbsx::Result result = context.intersect(ball, plane, tolerance);
    if (!result.is_complete()) return 3;

    for (const nurbsx::Branch &branch : result.branches()) {
        const nurbsx::Location halfway = branch.at((branch.domain[0] + branch.domain[1]) / 2);
        const bool is_loop = branch.vertices[0] == branch.vertices[1];
        std::printf("the branch is %s, and halfway at z = %.3f\n", is_loop ? "a loop" : "open", halfway.xyz[2]);

        const std::vector<nurbsx::Location> corners = branch.to_polyline(1e-4).locations;
        double length = 0;
        for (size_t i = 1; i < corners.size(); i++) {
            const nurbsx::Vec3 &p = corners[i - 1].xyz, &q = corners[i].xyz;
            length += std::hypot(q[0] - p[0], q[1] - p[1], q[2] - p[2]);
        }
        std::printf("its polyline is %.2f long\n", length);

        const nurbsx::Curve rim = branch.to_curve();
        std::printf("its curve is %.3f from the centre\n", context.closest_point(rim, {0, 0, 0}, tolerance).distance);
    }

    const std::vector<nurbsx::Vec3> origins{{0.6, 0, 2}, {0, 0, 2}}, directions(2, {0, 0, -1});
    const nurbsx::Hits hits = context.cast_rays(ball, origins, directions, {}, NURBSX_HITS_FIRST, tolerance);
    const std::vector<nurbsx::Vec3> normals = ball.normals(hits.parameters);
    for (int ray = 0, hit = 0; ray < 2; ray++)
        for (; hit < hits.ends[ray]; hit++)
            std::printf("ray %d hits at t = %.3f, where the normal has z = %.3f\n", ray, hits.t[hit], normals[hit][2]);

    const auto closest = context.closest_points(ball, {{3, 4, 0}, {0, 0.3, 0.4}}, tolerance);
    for (size_t i = 0; i < closest.size(); i++) std::printf("point %zu is %.3f from the ball\n", i, closest[i].distance);

    const auto sections = context.sections(ball, {0, 0, 1}, {0.5, 1.5}, tolerance);
    for (size_t i = 0; i < sections.size(); i++)
        std::printf("section %zu has %zu branches\n", i, sections[i].branches().size());
} catch (const nurbsx::Error &error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
