/* Prints the stack that some calls use, at a low and the highest degree, and holds it to half of what the header asks. */
#define _GNU_SOURCE
#include <pthread.h>

#include "check.h"

enum { STATED = 1 << 20, ROOM = 16 << 20, PAINT = 0xA5, MOST_POINTS = 33 };

static nurbsx_context *context;
static nurbsx_tolerance *tolerance;
static nurbsx_surface *bowl, *other, *cut, *floor_plane, *torus, *ball;
static nurbsx_curve *arc;

/* z = x^2 + y^2 + tilt x over the square from -1 to 1, as one patch. */
static nurbsx_surface *bowl_of(int degree, double tilt) {
    double knots[2 * MOST_POINTS], points[3 * MOST_POINTS * MOST_POINTS], *point = points;
    const int n = degree + 1;
    nurbsx_descriptor net = {.size = sizeof net, .dimension = 3, .degree = {degree, degree}, .point_count = {n, n},
                             .knot_count = {2 * n, 2 * n}, .knots = {knots, knots}, .points = points};
    nurbsx_surface *surface;
    for (int i = 0; i < 2 * n; i++) knots[i] = i >= n;
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++) {
            double x = 2.0 * i / degree - 1, y = 2.0 * j / degree - 1;
            *point++ = x, *point++ = y, *point++ = (degree * (x * x + y * y) - 2) / (degree - 1) + tilt * x;
        }
    OK(nurbsx_surface_create(&net, &surface));
    return surface;
}

static const char *const NAMES[] = {"crossing", "touch", "overlap", "implicit", "poles", "itself",
                                    "curve",    "closest", "distance", "deviation", "enclosure"};

static void *call(void *number) {
    const double point[3] = {0.1, 0.2, 2};
    double bounds[2];
    nurbsx_result *result = NULL;
    nurbsx_enclosure *enclosure = NULL;
    switch (*(int *)number) {
    case 0: CHECK(nurbsx_surface_surface_intersect(context, bowl, other, tolerance, &result) >= 0); break;
    case 1: CHECK(nurbsx_surface_surface_intersect(context, bowl, floor_plane, tolerance, &result) >= 0); break;
    case 2: CHECK(nurbsx_surface_surface_intersect(context, bowl, bowl, tolerance, &result) >= 0); break;
    case 3: CHECK(nurbsx_surface_surface_intersect(context, bowl, torus, tolerance, &result) >= 0); break;
    case 4: CHECK(nurbsx_surface_surface_intersect(context, bowl, ball, tolerance, &result) >= 0); break;
    case 5: CHECK(nurbsx_surface_self_intersect(context, bowl, tolerance, &result) >= 0); break;
    case 6: CHECK(nurbsx_curve_surface_intersect(context, arc, bowl, tolerance, &result) >= 0); break;
    case 7: CHECK(nurbsx_surface_find_closest(context, bowl, point, tolerance, NULL, NULL, bounds) >= 0); break;
    case 8: CHECK(nurbsx_surface_surface_distance(context, bowl, ball, tolerance, bounds, NULL, NULL) >= 0); break;
    case 9: CHECK(nurbsx_surface_surface_deviation(context, bowl, other, tolerance, bounds, NULL, NULL) >= 0); break;
    default:
        CHECK(nurbsx_surface_surface_intersect(context, bowl, cut, tolerance, &result) >= 0);
        CHECK(nurbsx_surface_surface_enclose(context, bowl, cut, result, tolerance, 0.5, &enclosure) >= 0);
    }
    nurbsx_enclosure_free(enclosure);
    nurbsx_result_free(result);
    return NULL;
}

/* Runs the call on a painted stack, and finds the lowest byte that has changed. */
static size_t stack_of(int number) {
    static _Alignas(4096) unsigned char stack[ROOM];
    pthread_attr_t settings;
    pthread_t thread;
    size_t untouched = 0;
    memset(stack, PAINT, ROOM);
    CHECK(pthread_attr_init(&settings) == 0 && pthread_attr_setstack(&settings, stack, ROOM) == 0);
    CHECK(pthread_create(&thread, &settings, call, &number) == 0 && pthread_join(thread, NULL) == 0);
    while (stack[untouched] == PAINT) untouched++;
    return ROOM - untouched;
}

int main(void) {
    const double raised[9] = {0, 0, 0.4, 0, 0, 1, 1, 0, 0}, upright[9] = {0, 0, 0.4, 0, 1, 0, 1, 0, 0};
    size_t most = 0;
    OK(nurbsx_context_create(&context));
    OK(nurbsx_context_set_work_budget(context, 2000000));
    OK(nurbsx_surface_create_implicit_torus(raised, 0.6, 0.2, &torus));
    OK(nurbsx_surface_create_sphere(raised, 0.4, &ball));
    OK(nurbsx_curve_create_arc(upright, 0.4, 0, 2 * PI, &arc));
    tolerance = tolerance_of(1e-9), cut = level_at(0.5), floor_plane = level_at(0);
    for (int degree = 3; degree <= 32; degree += 29) {
        bowl = bowl_of(degree, 0), other = bowl_of(degree, 0.5);
        for (int number = 0; number < (int)(sizeof NAMES / sizeof *NAMES); number++) {
            size_t bytes = stack_of(number);
            printf("degree %d, %s: %zu KiB\n", degree, NAMES[number], bytes >> 10);
            if (bytes > most) most = bytes;
        }
    }
    CHECK(most <= STATED / 2);
    return 0;
}
