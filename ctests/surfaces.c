/* Surfaces against surfaces: circles of known radius, a tangent circle, and a region. */
#include "check.h"

static void a_section_of_a_sphere(const nurbsx_tolerance *tolerance) {
    nurbsx_surface *sphere, *plane = level_at(0.6);
    nurbsx_result *result;
    double bound, domain[2], xyz[3], uv[2], on_sphere[3], knots[400], points[1200];
    int64_t ends[2], count;
    int32_t contact, kind, degree, dimension;
    OK(nurbsx_surface_create_sphere(NULL, 1, &sphere));
    OK(nurbsx_surface_surface_intersect(NULL, sphere, plane, tolerance, &result));
    nurbsx_surface_free(plane);

    CHECK(count_of(result, NURBSX_PART_BRANCHES) == 1 && count_of(result, NURBSX_PART_POINTS) == 0);
    OK(nurbsx_result_get_error_bound(result, &bound));
    OK(nurbsx_result_get_branch(result, 0, ends, domain, &contact, NULL));
    OK(nurbsx_result_copy_vertices(result, 1, xyz, NULL, NULL, &kind));
    CHECK(bound > 0 && bound <= 1e-7 && ends[0] == ends[1]);
    CHECK(contact == NURBSX_CONTACT_TRANSVERSAL && kind == NURBSX_VERTEX_SEAM);
    NEAR(xyz[0], 0.8, 2e-7);
    NEAR(length_of(result), 2 * PI * 0.8, 1e-5);
    for (int i = 0; i < 50; i++) {
        OK(nurbsx_result_evaluate_branch(result, 0, domain[0] + (domain[1] - domain[0]) * i / 50, xyz, uv, NULL));
        OK(nurbsx_surface_evaluate(sphere, uv[0], uv[1], 0, on_sphere));
        for (int k = 0; k < 3; k++) NEAR(xyz[k], on_sphere[k], bound);
    }

    OK(nurbsx_result_get_spline(result, 0, NURBSX_SPACE_B, &degree, &dimension, &count));
    REFUSED(nurbsx_result_copy_spline(result, 0, NURBSX_SPACE_B, count - 1, knots, points), NURBSX_ERROR_CAPACITY, "capacity");
    OK(nurbsx_result_copy_spline(result, 0, NURBSX_SPACE_B, 390, knots, points));
    CHECK(dimension == 2 && knots[0] == domain[0] && knots[count + degree] == domain[1]);
    NEAR(hypot(points[2 * count - 2], points[2 * count - 1]), 0.8, 2e-7);
    nurbsx_result_free(result);
    nurbsx_surface_free(sphere);
}

static void a_torus_against_levels(const nurbsx_tolerance *tolerance) {
    nurbsx_surface *torus, *levels[3] = {level_at(0), level_at(0.25), level_at(1)};
    nurbsx_result *results[3];
    int32_t contact;
    OK(nurbsx_surface_create_torus(NULL, 1, 0.25, &torus));
    OK(nurbsx_surface_surface_intersect_batch(NULL, torus, 3, (const nurbsx_surface *const *)levels, tolerance, results));
    OK(nurbsx_result_get_branch(results[1], 0, NULL, NULL, &contact, NULL));
    CHECK(contact == NURBSX_CONTACT_TANGENTIAL);
    for (int i = 0; i < 3; i++) {
        NEAR(length_of(results[i]), 2 * PI * (2 - i), 1e-4);
        nurbsx_result_free(results[i]);
        nurbsx_surface_free(levels[i]);
    }
    nurbsx_surface_free(torus);
}

static void a_cone_and_a_part_of_it(const nurbsx_tolerance *tolerance) {
    const double higher[9] = {0, 0, 1, 0, 0, 1, 1, 0, 0};
    nurbsx_surface *cone, *part;
    nurbsx_result *result;
    int64_t count, boundary[8];
    int32_t agree;
    OK(nurbsx_surface_create_cone(NULL, 4, 0, 4, &cone));
    OK(nurbsx_surface_create_cone(higher, 3, 2, 1, &part));
    OK(nurbsx_surface_surface_intersect(NULL, cone, part, tolerance, &result));
    OK(nurbsx_result_get_region(result, 0, &count, &agree));
    OK(nurbsx_result_copy_boundary(result, 0, 8, boundary));
    CHECK(count_of(result, NURBSX_PART_REGIONS) == 1 && count == 2 && agree == 1 && boundary[0] != boundary[1]);
    NEAR(length_of(result), 2 * PI * 5, 1e-3);
    nurbsx_result_free(result);
    nurbsx_surface_free(part);
    nurbsx_surface_free(cone);
}

int main(void) {
    nurbsx_tolerance *tolerance = tolerance_of(1e-7);
    CHECK(strcmp(nurbsx_version(), EXPECTED_VERSION) == 0 && nurbsx_abi_revision() == NURBSX_HEADER_REVISION);
    a_section_of_a_sphere(tolerance);
    a_torus_against_levels(tolerance);
    a_cone_and_a_part_of_it(tolerance);
    nurbsx_tolerance_free(tolerance);
    return 0;
}
