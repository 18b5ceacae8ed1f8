/* The recipes of docs/cookbook.md, on a ball of radius 1 that a plane cuts at z = 0.6. */
#include <math.h>
#include <nurbsx.h>
#include <stdio.h>
#include <stdlib.h>

static void check(nurbsx_status status) {
    if (status == NURBSX_OK) return;
    fprintf(stderr, "%s\n", status == NURBSX_PARTIAL ? "the answer is partial" : nurbsx_error_message());
    exit(1);
}

static void read_branches(const nurbsx_result *result) {
    int64_t branches, vertices[2];
    double domain[2], xyz[3], on_a[2], on_b[2];
    check(nurbsx_result_count(result, NURBSX_PART_BRANCHES, &branches));
    for (int64_t i = 0; i < branches; i++) {
        check(nurbsx_result_get_branch(result, i, vertices, domain, NULL, NULL));
        check(nurbsx_result_evaluate_branch(result, i, (domain[0] + domain[1]) / 2, xyz, on_a, on_b));
        printf("the branch is %s, and halfway at z = %.3f\n", vertices[0] == vertices[1] ? "a loop" : "open", xyz[2]);
    }
}

static void make_a_polyline(const nurbsx_result *result) {
    nurbsx_tolerance *chord;
    int64_t count;
    check(nurbsx_tolerance_create(1e-4, &chord));
    check(nurbsx_result_branch_to_polyline(result, 0, chord, 0, &count, NULL, NULL, NULL, NULL));
    double *xyz = malloc(sizeof(double) * 3 * count), length = 0;
    check(nurbsx_result_branch_to_polyline(result, 0, chord, count, &count, NULL, xyz, NULL, NULL));
    for (const double *p = xyz + 3; p < xyz + 3 * count; p += 3)
        length += hypot(hypot(p[0] - p[-3], p[1] - p[-2]), p[2] - p[-1]);
    printf("its polyline is %.2f long\n", length);
    free(xyz);
    nurbsx_tolerance_free(chord);
}

static void make_a_curve(const nurbsx_result *result, const nurbsx_tolerance *tolerance) {
    nurbsx_curve *rim;
    double centre[3] = {0, 0, 0}, distance;
    check(nurbsx_result_branch_to_curve(result, 0, NURBSX_SPACE_XYZ, &rim));
    check(nurbsx_curve_find_closest(NULL, rim, centre, tolerance, NULL, NULL, &distance));
    printf("its curve is %.3f from the centre\n", distance);
    nurbsx_curve_free(rim);
}

static void cast_rays(const nurbsx_surface *ball, const nurbsx_tolerance *tolerance) {
    const double origins[] = {0.6, 0, 2, /**/ 0, 0, 2}, directions[] = {0, 0, -1, /**/ 0, 0, -1};
    double t[2], parameters[2 * 2], normals[2 * 3];
    int64_t ends[2];
    check(nurbsx_surface_cast_rays(NULL, ball, 2, origins, directions, NULL, NURBSX_HITS_FIRST, tolerance,
                                   2, ends, t, parameters, NULL, NULL));
    check(nurbsx_surface_evaluate_normals(ball, ends[1], parameters, normals));
    for (int ray = 0, hit = 0; ray < 2; ray++)
        for (; hit < ends[ray]; hit++)
            printf("ray %d hits at t = %.3f, where the normal has z = %.3f\n", ray, t[hit], normals[3 * hit + 2]);
}

static void find_closest_points(const nurbsx_surface *ball, const nurbsx_tolerance *tolerance) {
    const double points[] = {3, 4, 0, /**/ 0, 0.3, 0.4};
    double xyz[2 * 3], distances[2];
    check(nurbsx_surface_find_closest_points(NULL, ball, 2, points, tolerance, xyz, NULL, distances, NULL));
    for (int i = 0; i < 2; i++) printf("point %d is %.3f from the ball\n", i, distances[i]);
}

static void cut_sections(const nurbsx_surface *ball, const nurbsx_tolerance *tolerance) {
    const double up[3] = {0, 0, 1}, heights[2] = {0.5, 1.5};
    nurbsx_result *sections[2];
    check(nurbsx_surface_cut_sections(NULL, ball, up, 2, heights, tolerance, sections));
    for (int i = 0; i < 2; i++) {
        int64_t branches;
        check(nurbsx_result_count(sections[i], NURBSX_PART_BRANCHES, &branches));
        printf("section %d has %d branches\n", i, (int)branches);
        nurbsx_result_free(sections[i]);
    }
}

int main(void) {
    const double level[9] = {0, 0, 0.6, /* axis */ 0, 0, 1, /* angle zero */ 1, 0, 0}, square[4] = {-2, 2, -2, 2};
    nurbsx_surface *ball, *plane;
    nurbsx_tolerance *tolerance;
    nurbsx_result *result;
    check(nurbsx_surface_create_sphere(NULL, 1.0, &ball));
    check(nurbsx_surface_create_plane(level, square, &plane));
    check(nurbsx_tolerance_create(1e-6, &tolerance));
    check(nurbsx_surface_surface_intersect(NULL, ball, plane, tolerance, &result));

    read_branches(result);
    make_a_polyline(result);
    make_a_curve(result, tolerance);
    cast_rays(ball, tolerance);
    find_closest_points(ball, tolerance);
    cut_sections(ball, tolerance);

    nurbsx_result_free(result);
    nurbsx_tolerance_free(tolerance);
    nurbsx_surface_free(plane);
    nurbsx_surface_free(ball);
    return 0;
}
