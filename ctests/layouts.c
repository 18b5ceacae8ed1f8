/* One pipe, as five hosts keep it, gives one intersection. Bad descriptors are refused by name. */
#include "check.h"

static const double around[9][2] = {{1, 0}, {1, 1}, {0, 1}, {-1, 1}, {-1, 0}, {-1, -1}, {0, -1}, {1, -1}, {1, 0}};
static const double full_u[] = {0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4}, full_v[] = {-1, -1, 1, 1};
static const double distinct_u[] = {0, 1, 2, 3, 4}, distinct_v[] = {-1, 1};
static const int32_t clamped_u[] = {3, 2, 2, 2, 3}, periodic_u[] = {2, 2, 2, 2, 2}, clamped_v[] = {2, 2};
static double points[200], weights[18];

/* The pipe of radius 1 from z = -half to half, with `rows` points round it, in the given strides. */
static nurbsx_descriptor pipe_in(int32_t weight_form, int rows, double half, int along_u, int along_v, int step) {
    int is_separate = weight_form == NURBSX_WEIGHTS_SEPARATE;
    nurbsx_descriptor pipe = {.size = sizeof pipe, .dimension = 3, .weight_form = weight_form, .degree = {2, 1},
                              .point_count = {rows, 2}, .knot_count = {12, 4}, .knots = {full_u, full_v},
                              .points = points, .point_stride = {along_u, along_v}, .coordinate_stride = step,
                              .weights = is_separate ? weights : NULL, .weight_stride = {1, 9}};
    for (int i = 0; i < rows; i++)
        for (int j = 0; j < 2; j++) {
            double w = weights[i + 9 * j] = i % 2 ? sqrt(0.5) : 1, factor = is_separate ? 1 : w;
            double point[4] = {around[i][0] * factor, around[i][1] * factor, (2 * j - 1) * half * factor, w};
            for (int k = 0; k < 4 - is_separate; k++) points[i * along_u + j * along_v + k * step] = point[k];
        }
    return pipe;
}

static void expect_the_ellipse(const nurbsx_descriptor *descriptor) {
    const double tilted[9] = {0, 0, 0, 0.6, 0, 0.8, 0, 1, 0}, square[4] = {-2, 2, -2, 2};
    nurbsx_tolerance *tolerance = tolerance_of(1e-8);
    nurbsx_surface *pipe, *plane;
    nurbsx_result *result;
    double domain[4], xyz[3], uv[2];
    OK(nurbsx_surface_create(descriptor, &pipe));
    OK(nurbsx_surface_get_domain(pipe, domain));
    CHECK(domain[0] == 0 && domain[1] == 4 && domain[2] == -1 && domain[3] == 1);
    OK(nurbsx_surface_create_plane(tilted, square, &plane));
    OK(nurbsx_surface_surface_intersect(NULL, pipe, plane, tolerance, &result));
    OK(nurbsx_result_copy_vertices(result, 1, xyz, uv, NULL, NULL));
    NEAR(xyz[0], 1, 1e-8);
    NEAR(uv[1], -0.75, 1e-8);
    NEAR(length_of(result), 7.0904168, 1e-4); /* the ellipse with half axes 1 and 1.25 */
    nurbsx_result_free(result);
    nurbsx_surface_free(plane);
    nurbsx_surface_free(pipe);
    nurbsx_tolerance_free(tolerance);
}

static nurbsx_descriptor with_multiplicities(int32_t form, int rows, const int32_t *along_u) {
    nurbsx_descriptor pipe = pipe_in(NURBSX_WEIGHTS_SEPARATE, rows, 1, 6, 3, 1);
    pipe.knot_form[0] = form, pipe.knot_count[0] = 5, pipe.knots[0] = distinct_u, pipe.multiplicities[0] = along_u;
    pipe.knot_form[1] = NURBSX_KNOTS_DISTINCT, pipe.knot_count[1] = 2;
    pipe.knots[1] = distinct_v, pipe.multiplicities[1] = clamped_v;
    return pipe;
}

#define BROKEN(change, status, words)                                        \
    do {                                                                     \
        nurbsx_descriptor pipe = pipe_in(NURBSX_WEIGHTS_SEPARATE, 9, 1, 6, 3, 1); \
        nurbsx_surface *surface = (nurbsx_surface *)&pipe;                   \
        change;                                                              \
        REFUSED(nurbsx_surface_create(&pipe, &surface), status, words);      \
        CHECK(surface == NULL);                                              \
    } while (0)

int main(void) {
    static const double longer_v[] = {-3, -3, 3, 3}, falling[] = {0, 0, 0, 1, 1, 2, 0.5, 3, 3, 4, 4, 4};
    nurbsx_descriptor host = with_multiplicities(NURBSX_KNOTS_DISTINCT, 9, clamped_u); /* STEP */
    expect_the_ellipse(&host);
    host = with_multiplicities(NURBSX_KNOTS_PERIODIC, 8, periodic_u); /* Open CASCADE */
    expect_the_ellipse(&host);
    host = pipe_in(NURBSX_WEIGHTS_HOMOGENEOUS, 9, 1, 11, 5, 1); /* openNURBS */
    for (int axis = 0; axis < 2; axis++) host.knot_form[axis] = NURBSX_KNOTS_SHORT, host.knots[axis]++, host.knot_count[axis] -= 2;
    expect_the_ellipse(&host);
    host = pipe_in(NURBSX_WEIGHTS_HOMOGENEOUS, 9, 1, 4, 36, 1); /* SISL and GoTools */
    expect_the_ellipse(&host);
    host = pipe_in(NURBSX_WEIGHTS_SEPARATE, 9, 3, 3, 27, 1); /* IGES */
    host.knots[1] = longer_v, host.domain[2] = -1, host.domain[3] = 1;
    expect_the_ellipse(&host);
    host = pipe_in(NURBSX_WEIGHTS_SEPARATE, 9, 1, 1, 9, 18); /* an array for each coordinate */
    expect_the_ellipse(&host);

    BROKEN(pipe.knots[0] = falling, NURBSX_ERROR_ARGUMENT, "u: knots[6] = 0.5 is below knots[5] = 2");
    BROKEN(points[9] = NAN, NURBSX_ERROR_ARGUMENT, "points[1][1] = [NaN");
    BROKEN(weights[2] = 0, NURBSX_ERROR_ARGUMENT, "weights[2][0] = 0 is not positive");
    BROKEN(pipe.knot_count[1] = 5, NURBSX_ERROR_ARGUMENT, "v: knot_count = 5");
    BROKEN(pipe.points = NULL, NURBSX_ERROR_ARGUMENT, "points is null");
    BROKEN(pipe.knot_form[0] = 9, NURBSX_ERROR_ARGUMENT, "knot_form = 9");
    BROKEN(pipe.weight_form = NURBSX_WEIGHTS_NONE, NURBSX_ERROR_ARGUMENT, "weights is set");
    BROKEN(pipe.size = 0, NURBSX_ERROR_ARGUMENT, "descriptor.size = 0");
    BROKEN(pipe.domain[1] = 5, NURBSX_ERROR_ARGUMENT, "outside the knots' range");
    BROKEN(pipe.degree[0] = 33, NURBSX_ERROR_LIMIT, "degree = 33");
    BROKEN(pipe.point_count[0] = pipe.point_count[1] = 1 << 30, NURBSX_ERROR_LIMIT, "point_count");
    BROKEN(pipe.point_count[0] = INT64_MAX, NURBSX_ERROR_LIMIT, "point_count");
    BROKEN(pipe.point_stride[0] = INT64_MIN, NURBSX_ERROR_ARGUMENT, "point_stride");
    return 0;
}
