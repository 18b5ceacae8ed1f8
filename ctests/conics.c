/* The lines, circles and ellipses that branches and slices are. */

#include "block.h"

typedef struct {
    int32_t kind;
    double origin[3], axes[2][3], radii[2], range[2], bound;
} Conic;

#define FIELDS(own) &own.kind, own.origin, own.axes[0], own.radii, own.range, &own.bound

/* The conic of the first branch. It takes the surfaces over. */
static Conic first_conic(nurbsx_surface *a, nurbsx_surface *b) {
    nurbsx_tolerance *tolerance = tolerance_of(1e-8);
    nurbsx_result *result;
    Conic own;
    double bound;
    memset(&own, 0xff, sizeof own);
    OK(nurbsx_surface_surface_intersect(NULL, a, b, tolerance, &result));
    OK(nurbsx_result_get_conic(result, 0, FIELDS(own)));
    OK(nurbsx_result_get_branch(result, 0, NULL, NULL, NULL, &bound));
    CHECK(own.bound + bound <= 1e-8);
    OK(nurbsx_result_get_conic(result, 0, NULL, NULL, NULL, NULL, NULL, NULL));
    REFUSED(nurbsx_result_get_conic(result, 9, NULL, NULL, NULL, NULL, NULL, NULL), NURBSX_ERROR_ARGUMENT, "branch");
    nurbsx_result_free(result);
    nurbsx_tolerance_free(tolerance);
    nurbsx_surface_free(a), nurbsx_surface_free(b);
    return own;
}

static void branches(void) {
    nurbsx_surface *ball;
    OK(nurbsx_surface_create_sphere(NULL, 1, &ball));
    const Conic circle = first_conic(level_at(0.6), ball);
    CHECK(circle.kind == NURBSX_CONIC_CIRCLE && circle.range[0] == 0 && circle.range[1] == 2 * PI);
    NEAR(circle.origin[2], 0.6, 1e-8);
    NEAR(circle.radii[0], 0.8, 1e-8);
    /* The plane's normal times the ball's runs anticlockwise. */
    NEAR(circle.axes[0][0] * circle.axes[1][1] - circle.axes[0][1] * circle.axes[1][0], 1, 1e-8);

    const Conic none = first_conic(bumps(8), level_at(0));
    CHECK(none.kind == NURBSX_CONIC_NONE && none.axes[1][2] == 0 && none.range[1] == 0 && none.bound == 0);
}

static void slices(void) {
    const double normal[3] = {0.28, 0, 0.96}, height = 0.96;
    nurbsx_model *model = model_of(block_body());
    nurbsx_slice *slice;
    Conic own;
    int lines = 0;
    OK(nurbsx_model_slice(NULL, model, normal, 1, &height, NULL, &slice));
    for (int64_t loop = 0; loop < 2; loop++) {
        int64_t curves;
        double length = 0;
        OK(nurbsx_slice_get_loop(slice, loop, &curves, NULL, NULL, NULL, NULL, NULL));
        for (int64_t curve = 0; curve < curves; curve++) {
            OK(nurbsx_slice_get_conic(slice, loop, curve, FIELDS(own)));
            lines += own.kind == NURBSX_CONIC_LINE, length += own.range[1] - own.range[0];
        }
        NEAR(length, curves == 1 ? 2 * PI : 6 + 8 / 0.96, 1e-9);
        if (curves > 1) continue;
        CHECK(own.kind == NURBSX_CONIC_ELLIPSE);
        NEAR(own.radii[0], 1 / 0.96, 1e-9);
        NEAR(own.radii[1], 1, 1e-9);
        NEAR(fabs(own.axes[0][2]), 0.28, 1e-9);
    }
    CHECK(lines == 4);
    REFUSED(nurbsx_slice_get_conic(slice, 0, 4, FIELDS(own)), NURBSX_ERROR_ARGUMENT, "curve");
    nurbsx_slice_free(slice);
    nurbsx_model_free(model);
}

static void bodies(void) {
    nurbsx_body *block = block_body();
    nurbsx_surface *level = level_at(1);
    nurbsx_body_intersection *found;
    int64_t count;
    int kinds[4] = {0};
    Conic own;
    OK(nurbsx_body_surface_intersect(NULL, block, level, NULL, &found));
    OK(nurbsx_body_intersection_count(found, NULL, NULL, &count, NULL, NULL));
    for (int64_t branch = 0; branch < count; branch++) {
        OK(nurbsx_body_intersection_get_conic(found, branch, FIELDS(own)));
        kinds[own.kind]++;
        NEAR(own.origin[2], 1, 1e-6);
        NEAR(own.radii[1], own.kind == NURBSX_CONIC_CIRCLE ? 1 : 0, 1e-6);
    }
    CHECK(count == 5 && kinds[NURBSX_CONIC_LINE] == 4 && kinds[NURBSX_CONIC_CIRCLE] == 1);
    nurbsx_body_intersection_free(found);
    nurbsx_surface_free(level);
    nurbsx_body_free(block);
}

int main(void) {
    branches();
    slices();
    bodies();
    return 0;
}
