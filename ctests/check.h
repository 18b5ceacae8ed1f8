/* Assertions that hold in release builds too, and the shapes that several tests use. */
#ifndef NURBSX_CHECK_H
#define NURBSX_CHECK_H

#include <math.h>
#include <nurbsx.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define PI 3.14159265358979323846

#define CHECK(condition)                                                                                     \
    do {                                                                                                     \
        if (!(condition)) {                                                                                  \
            fprintf(stderr, "%s:%d: %s (message: %s)\n", __FILE__, __LINE__, #condition, nurbsx_error_message()); \
            exit(1);                                                                                         \
        }                                                                                                    \
    } while (0)
#define OK(call) CHECK((call) == NURBSX_OK)
#define NEAR(value, wanted, within) CHECK(fabs((value) - (wanted)) <= (within))
/* The call fails with this status, and its message holds these words. */
#define REFUSED(call, status, words) CHECK((call) == (status) && strstr(nurbsx_error_message(), words))

/* In C++, the expression throws an error whose message holds these words. */
#define THROWS(expression, words)                  \
    try {                                          \
        expression;                                \
        CHECK(!"it throws");                       \
    } catch (const nurbsx::Error &error) {         \
        CHECK(strstr(error.what(), words) != NULL); \
    }

static inline nurbsx_tolerance *tolerance_of(double distance) {
    nurbsx_tolerance *tolerance;
    OK(nurbsx_tolerance_create(distance, &tolerance));
    return tolerance;
}

static inline int64_t count_of(const nurbsx_result *result, int32_t part) {
    int64_t count = -1;
    OK(nurbsx_result_count(result, part, &count));
    return count;
}

/* The square from -2 to 2 at height z. */
static inline nurbsx_surface *level_at(double z) {
    const double frame[9] = {0, 0, z, 0, 0, 1, 1, 0, 0}, domain[4] = {-2, 2, -2, 2};
    nurbsx_surface *plane;
    OK(nurbsx_surface_create_plane(frame, domain, &plane));
    return plane;
}

/* The length of a polyline of 2000 legs on each branch. */
static inline double length_of(const nurbsx_result *result) {
    double length = 0;
    for (int64_t branch = 0; branch < count_of(result, NURBSX_PART_BRANCHES); branch++) {
        double domain[2], before[3], here[3];
        OK(nurbsx_result_get_branch(result, branch, NULL, domain, NULL, NULL));
        for (int i = 0; i <= 2000; i++) {
            double t = i == 2000 ? domain[1] : domain[0] + (domain[1] - domain[0]) * i / 2000;
            OK(nurbsx_result_evaluate_branch(result, branch, t, here, NULL, NULL));
            if (i > 0) length += hypot(hypot(here[0] - before[0], here[1] - before[1]), here[2] - before[2]);
            memcpy(before, here, sizeof here);
        }
    }
    return length;
}

/* A hash of the bits of every point and branch. */
static inline uint64_t hash_of(const nurbsx_result *result) {
    uint64_t hash = 1;
    for (int64_t item = -1; item < 3 * count_of(result, NURBSX_PART_BRANCHES); item++) {
        int64_t count = count_of(result, NURBSX_PART_POINTS);
        if (item >= 0) OK(nurbsx_result_get_spline(result, item / 3, (int32_t)(item % 3), NULL, NULL, &count));
        size_t bytes = sizeof(double) * (size_t)(4 * count + 8);
        double *values = (double *)calloc(1, bytes);
        if (item < 0) OK(nurbsx_result_copy_points(result, count, values, NULL, NULL, NULL));
        else OK(nurbsx_result_copy_spline(result, item / 3, (int32_t)(item % 3), count, values + 3 * count, values));
        for (size_t i = 0; i < bytes; i++) hash = (hash ^ ((unsigned char *)values)[i]) * 1099511628211u;
        free(values);
    }
    return hash;
}

/* A bicubic height field of n by n points over the square from -1 to 1, with a bump every few of them. */
static inline nurbsx_surface *bumps(int n) {
    double *knots = (double *)malloc(sizeof(double) * (size_t)(n + 4 + 3 * n * n)), *point = knots + n + 4;
    nurbsx_descriptor net;
    nurbsx_surface *surface;
    memset(&net, 0, sizeof net);
    net.size = sizeof net;
    net.dimension = 3;
    net.points = point;
    for (int axis = 0; axis < 2; axis++) {
        net.degree[axis] = 3;
        net.point_count[axis] = n;
        net.knot_count[axis] = n + 4;
        net.knots[axis] = knots;
    }
    for (int i = 0; i < n + 4; i++) knots[i] = i;
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++) {
            *point++ = 2.0 * (i - 1) / (n - 3) - 1;
            *point++ = 2.0 * (j - 1) / (n - 3) - 1;
            *point++ = i % 4 == 3 && j % 4 == 3 ? 1.0 / n : -0.2 / n;
        }
    OK(nurbsx_surface_create(&net, &surface));
    free(knots);
    return surface;
}

#endif
