/* Curves, closest points, rays and biarcs. */
#include "check.h"

static void a_line_and_a_circle(const nurbsx_curve *circle, const nurbsx_tolerance *tolerance) {
    const double start[3] = {-2, 0.6, 0}, end[3] = {2, 0.6, 0};
    nurbsx_context *context;
    nurbsx_curve *line;
    OK(nurbsx_context_create(&context));
    OK(nurbsx_curve_create_segment(start, end, &line));
    for (int32_t method = NURBSX_METHOD_DEFAULT; method <= NURBSX_METHOD_BIARC; method++) {
        nurbsx_result *result;
        double xyz[6], t[4];
        OK(nurbsx_context_set_method(context, method));
        OK(nurbsx_curve_curve_intersect(context, line, circle, tolerance, &result));
        OK(nurbsx_result_copy_points(result, 2, xyz, t, NULL, NULL));
        NEAR(xyz[0], -0.8, 1e-9);
        NEAR(t[2], 0.7, 1e-9);
        nurbsx_result_free(result);
    }
    nurbsx_curve_free(line);
    nurbsx_context_free(context);
}

static void a_plane_cubic_with_a_node(const nurbsx_tolerance *tolerance) {
    const double knots[] = {0, 0, 0, 0, 1, 1, 1, 1}, points[] = {-1, 0, 2, 2, -2, 2, 1, 0};
    nurbsx_descriptor cubic = {.size = sizeof cubic, .dimension = 2, .degree = {3}, .point_count = {4},
                               .knot_count = {8}, .knots = {knots}, .points = points};
    nurbsx_curve *curve;
    nurbsx_result *result;
    double xyz[3], first[2], second[2];
    OK(nurbsx_curve_create(&cubic, &curve));
    OK(nurbsx_curve_self_intersect(NULL, curve, tolerance, &result));
    OK(nurbsx_result_copy_points(result, 1, xyz, first, second, NULL));
    NEAR(xyz[1], 6.0 / 7, 1e-9);
    NEAR(first[0], 0.5 - sqrt(3.0 / 28), 1e-9);
    NEAR(second[0], 0.5 + sqrt(3.0 / 28), 1e-9);
    nurbsx_result_free(result);
    nurbsx_curve_free(curve);
}

static void a_torus(const nurbsx_curve *circle, const nurbsx_tolerance *tolerance) {
    const double origins[] = {-2, 0, 0, 0, 0, 0, 0.6, 0.8, 2}, directions[] = {1, 0, 0, 0, 0, 1, 0, 0, -2};
    const double above[3] = {0, 1.3, 0.4};
    nurbsx_surface *torus;
    nurbsx_result *result;
    double t[6], xyz[3], distance;
    int64_t ends[3];
    OK(nurbsx_surface_create_torus(NULL, 1, 0.25, &torus));
    REFUSED(nurbsx_surface_cast_rays(NULL, torus, 3, origins, directions, NULL, NURBSX_HITS_ALL, tolerance, 5, ends, t, NULL, NULL, NULL),
            NURBSX_ERROR_CAPACITY, "6 entries");
    OK(nurbsx_surface_cast_rays(NULL, torus, 3, origins, directions, NULL, NURBSX_HITS_ALL, tolerance, ends[2], ends, t, NULL, NULL, NULL));
    CHECK(ends[0] == 4 && ends[1] == 4 && ends[2] == 6);
    NEAR(t[3], 3.25, 1e-9);
    OK(nurbsx_surface_cast_rays(NULL, torus, 3, origins, directions, NULL, NURBSX_HITS_FIRST, tolerance, 3, ends, t, NULL, NULL, NULL));
    CHECK(ends[2] == 2);
    NEAR(t[1], 0.875, 1e-9);

    OK(nurbsx_surface_find_closest(NULL, torus, above, tolerance, xyz, NULL, &distance));
    NEAR(distance, 0.25, 1e-9);
    NEAR(xyz[2], 0.2, 1e-9);
    OK(nurbsx_curve_surface_intersect(NULL, circle, torus, tolerance, &result));
    CHECK(count_of(result, NURBSX_PART_POINTS) + count_of(result, NURBSX_PART_BRANCHES) == 0);
    nurbsx_result_free(result);
    nurbsx_surface_free(torus);
}

int main(void) {
    nurbsx_tolerance *tolerance = tolerance_of(1e-9);
    nurbsx_curve *circle;
    double centres[6];
    int64_t count;
    OK(nurbsx_curve_create_arc(NULL, 1, 0, 2 * PI, &circle));
    a_line_and_a_circle(circle, tolerance);
    a_plane_cubic_with_a_node(tolerance);
    a_torus(circle, tolerance);
    OK(nurbsx_curve_fit_biarcs(NULL, circle, tolerance, 2, &count, NULL, centres, NULL, NULL));
    CHECK(count == 2);
    for (int i = 0; i < 6; i++) NEAR(centres[i], 0, 1e-12);
    nurbsx_curve_free(circle);
    nurbsx_tolerance_free(tolerance);
    return 0;
}
