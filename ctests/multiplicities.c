/* Descriptors as kernels fill them: many equal knots, a range past the knots, and polynomial nets with u running fastest. */
#include "check.h"

static void expect_point(const nurbsx_descriptor *net, double t, double x, double y) {
    nurbsx_curve *curve;
    double xyz[3];
    OK(nurbsx_curve_create(net, &curve));
    OK(nurbsx_curve_evaluate(curve, t, 0, xyz));
    NEAR(hypot(xyz[0] - x, xyz[1] - y), 0, 1e-15);
    nurbsx_curve_free(curve);
}

static void distinct_knots(void) {
    const double knots[] = {0, 1, 2};
    double points[][2] = {{0, 0}, {1, 1}, {1, 1}, {2, 0}, {3, 3}};
    int32_t times[] = {2, 2, 2};
    nurbsx_descriptor net = {.size = sizeof net, .dimension = 2, .degree = {1}, .knot_form = {NURBSX_KNOTS_DISTINCT},
                             .point_count = {4}, .knot_count = {3}, .knots = {knots}, .multiplicities = {times},
                             .points = points[0]};
    nurbsx_curve *curve;
    expect_point(&net, 1.5, 1.5, 0.5);
    net.domain[1] = 2 + 1e-10;
    expect_point(&net, 2, 2, 0);

    /* At an end of multiplicity degree + 2, the outer control point acts on no span. */
    net.point_count[0] = 5, times[2] = 3;
    expect_point(&net, 2, 2, 0);
    times[0] = 3, times[1] = 1;
    expect_point(&net, 0, 1, 1);
    expect_point(&net, 1.5, 1.5, 0.5);

    times[0] = times[1] = 2, points[2][1] = 1.25;
    REFUSED(nurbsx_curve_create(&net, &curve), NURBSX_ERROR_ARGUMENT, "breaks the shape in two");
    times[0] = times[1] = times[2] = INT32_MAX;
    REFUSED(nurbsx_curve_create(&net, &curve), NURBSX_ERROR_ARGUMENT, "sum to 6442450941");
    times[1] = 0;
    REFUSED(nurbsx_curve_create(&net, &curve), NURBSX_ERROR_ARGUMENT, "multiplicities[1] = 0");
    net.knot_form[0] = NURBSX_KNOTS_PERIODIC, times[0] = times[2] = 4, times[1] = 1;
    REFUSED(nurbsx_curve_create(&net, &curve), NURBSX_ERROR_ARGUMENT, "above degree + 1");
}

/* The strides that the manual gives for SISL and GoTools. The array is on the heap, where valgrind sees its end. */
static void a_polynomial_net_with_u_running_fastest(void) {
    enum { nu = 3, nv = 2 };
    const double along_u[] = {0, 0, 1, 2, 2}, along_v[] = {0, 0, 1, 1};
    double *points = malloc(sizeof(double) * 3 * nu * nv), xyz[3];
    for (int i = 0; i < nu * nv; i++) points[3 * i] = i % nu, points[3 * i + 1] = i / nu, points[3 * i + 2] = i % nu * (i / nu);
    const nurbsx_descriptor net = {.size = sizeof net, .dimension = 3, .degree = {1, 1}, .point_count = {nu, nv},
                                   .knot_count = {5, 4}, .knots = {along_u, along_v}, .points = points,
                                   .point_stride = {3, 3 * nu}};
    nurbsx_surface *saddle;
    OK(nurbsx_surface_create(&net, &saddle));
    OK(nurbsx_surface_evaluate(saddle, 1.5, 0.25, 0, xyz));
    NEAR(fabs(xyz[0] - 1.5) + fabs(xyz[1] - 0.25) + fabs(xyz[2] - 0.375), 0, 1e-15);
    nurbsx_surface_free(saddle);
    free(points);
}

int main(void) {
    distinct_knots();
    a_polynomial_net_with_u_running_fastest();
    return 0;
}
