/* Least distances and largest deviations. */

#include "check.h"

static double bounds[2];

/* The call is complete, and its bounds hold this value. */
#define HOLDS(call, wanted) \
    CHECK((call) == NURBSX_OK && bounds[0] <= (wanted) && (wanted) <= bounds[1] && bounds[1] - bounds[0] <= 1e-6)

int main(void) {
    const double start[3] = {0, 0, -1}, end[3] = {0, 0, 1};
    double xyz[6], parameters[4];
    nurbsx_tolerance *tolerance = tolerance_of(1e-6);
    nurbsx_surface *ring, *implicit, *plane = level_at(1);
    nurbsx_curve *circle, *axis;
    nurbsx_context *context;
    OK(nurbsx_surface_create_torus(NULL, 1, 0.25, &ring));
    OK(nurbsx_surface_create_implicit_plane(NULL, NULL, &implicit));
    OK(nurbsx_curve_create_arc(NULL, 1, 0, 2 * PI, &circle));
    OK(nurbsx_curve_create_segment(start, end, &axis));

    HOLDS(nurbsx_curve_curve_distance(NULL, circle, axis, tolerance, bounds, NULL, NULL), 1);
    HOLDS(nurbsx_curve_surface_distance(NULL, axis, ring, tolerance, bounds, NULL, NULL), 0.75);
    HOLDS(nurbsx_surface_surface_distance(NULL, ring, plane, tolerance, bounds, xyz, parameters), 0.75);
    NEAR(xyz[2], 0.25, 1e-6);
    NEAR(xyz[5], 1, 1e-12);
    NEAR(parameters[1], PI / 2, 1e-2);
    NEAR(parameters[2], xyz[3], 1e-12);

    HOLDS(nurbsx_curve_curve_deviation(NULL, axis, circle, tolerance, bounds, NULL, NULL), sqrt(2));
    HOLDS(nurbsx_curve_surface_deviation(NULL, circle, ring, tolerance, bounds, NULL, NULL), 0.25);
    HOLDS(nurbsx_surface_curve_deviation(NULL, ring, axis, tolerance, bounds, NULL, NULL), 1.25);
    HOLDS(nurbsx_surface_surface_deviation(NULL, ring, plane, tolerance, bounds, xyz, NULL), 1.25);
    NEAR(xyz[2], -0.25, 1e-6);

    OK(nurbsx_context_create(&context));
    OK(nurbsx_context_set_work_budget(context, 10));
    CHECK(nurbsx_surface_surface_deviation(context, ring, plane, tolerance, bounds, NULL, NULL) == NURBSX_PARTIAL);
    CHECK(bounds[0] <= 1.25 && 1.25 <= bounds[1]);
    REFUSED(nurbsx_surface_surface_distance(NULL, ring, implicit, tolerance, bounds, NULL, NULL), NURBSX_ERROR_ARGUMENT,
            "b is an implicit surface");

    nurbsx_context_free(context);
    nurbsx_curve_free(axis);
    nurbsx_curve_free(circle);
    nurbsx_surface_free(plane);
    nurbsx_surface_free(implicit);
    nurbsx_surface_free(ring);
    nurbsx_tolerance_free(tolerance);
    return 0;
}
