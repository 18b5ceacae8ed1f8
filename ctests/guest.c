/* nurbsx as a guest: the host's threads, its floating-point environment, budgets, progress and cancel. */
#define _GNU_SOURCE
#include <errno.h>
#include <fenv.h>
#include <pthread.h>

#include "check.h"
#ifdef __SSE2__
#include <xmmintrin.h>
#endif

static nurbsx_surface *field, *plane;
static nurbsx_tolerance *tolerance;

static void *hash_into(void *hash) {
    nurbsx_result *result;
    OK(nurbsx_surface_surface_intersect(NULL, field, plane, tolerance, &result));
    *(uint64_t *)hash = hash_of(result);
    nurbsx_result_free(result);
    return NULL;
}

/* Eight threads prepare and use the same shapes at once. */
static uint64_t threads_share_shapes(void) {
    pthread_t threads[8];
    uint64_t hashes[8], alone;
    for (int i = 0; i < 8; i++) CHECK(pthread_create(&threads[i], NULL, hash_into, &hashes[i]) == 0);
    for (int i = 0; i < 8; i++) CHECK(pthread_join(threads[i], NULL) == 0);
    nurbsx_surface_free(field);
    field = bumps(19);
    hash_into(&alone);
    for (int i = 0; i < 8; i++) CHECK(hashes[i] == alone);
    return alone;
}

static int32_t sees_the_hosts_rounding(double share, void *last) {
    CHECK(fegetround() == FE_UPWARD && share >= *(double *)last && share <= 1);
    *(double *)last = share;
    return 1;
}

static void the_environment_changes_nothing(uint64_t wanted, int32_t backend) {
    nurbsx_surface *fresh = bumps(19);
    nurbsx_context *context;
    nurbsx_result *result;
    double last = 0;
    fenv_t usual;
    fegetenv(&usual);
    fesetround(FE_UPWARD);
    feclearexcept(FE_ALL_EXCEPT);
#ifdef __GLIBC__
    feenableexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW);
#endif
#ifdef __SSE2__
    _mm_setcsr(_mm_getcsr() | 0x8040); /* flush to zero, denormals are zero */
    unsigned before = _mm_getcsr();
#endif
    OK(nurbsx_context_create(&context));
    OK(nurbsx_context_set_threads(context, 3));
    OK(nurbsx_context_set_backend(context, backend));
    OK(nurbsx_context_set_progress(context, sees_the_hosts_rounding, &last));
    OK(nurbsx_surface_surface_intersect(context, fresh, plane, tolerance, &result));
    nurbsx_context_free(context);
#ifdef __SSE2__
    CHECK(_mm_getcsr() == before);
#endif
    CHECK(fegetround() == FE_UPWARD && !fetestexcept(FE_ALL_EXCEPT) && last == 1);
    fesetenv(&usual);
    CHECK(count_of(result, NURBSX_PART_BRANCHES) == 16 && (backend == NURBSX_BACKEND_GPU || hash_of(result) == wanted));
    nurbsx_result_free(result);
    nurbsx_surface_free(fresh);
}

static void *cancel(void *context) {
    OK(nurbsx_context_cancel(context));
    return NULL;
}

static int32_t cancel_from_another_thread(double share, void *context) {
    pthread_t thread;
    if (share > 0.8) CHECK(pthread_create(&thread, NULL, cancel, context) == 0 && pthread_join(thread, NULL) == 0);
    return 1;
}

/* Returns the branches that a partial result has, and checks that it says where it is open. */
static int64_t partial_branches(const nurbsx_context *context) {
    nurbsx_result *result;
    CHECK(nurbsx_surface_surface_intersect(context, field, plane, tolerance, &result) == NURBSX_PARTIAL);
    int64_t open = count_of(result, NURBSX_PART_UNRESOLVED), found = count_of(result, NURBSX_PART_BRANCHES);
    double *boxes = malloc(sizeof(double) * 4 * (size_t)open);
    OK(nurbsx_result_copy_unresolved(result, open, boxes, NULL));
    CHECK(open > 0 && boxes[0] >= 3 && boxes[0] < boxes[2] && boxes[3] <= 19);
    free(boxes);
    nurbsx_result_free(result);
    return found;
}

static void stopping_early(void) {
    nurbsx_context *context;
    OK(nurbsx_context_create(&context));
    OK(nurbsx_context_set_progress(context, cancel_from_another_thread, context));
    int64_t found = partial_branches(context);
    CHECK(found > 0 && found < 16);
    OK(nurbsx_context_set_progress(context, NULL, NULL));
    CHECK(partial_branches(context) == 0);
    OK(nurbsx_context_resume(context));
    OK(nurbsx_context_set_work_budget(context, 3000));
    CHECK(partial_branches(context) < 16);
    OK(nurbsx_context_set_work_budget(context, INT64_MAX));
    OK(nurbsx_context_set_memory_budget(context, 100000));
    CHECK(partial_branches(context) < 16);
    nurbsx_context_free(context);
}

/* The argument "gpu" runs on the device, and "simulated" leaves out what valgrind's processor lacks. */
int main(int count, char **arguments) {
    const char *mode = count > 1 ? arguments[1] : "";
    volatile double negative = -1;
    field = bumps(19), plane = level_at(0), tolerance = tolerance_of(1e-7);
    uint64_t hash = threads_share_shapes();
    if (strcmp(mode, "simulated") != 0)
        the_environment_changes_nothing(hash, strcmp(mode, "gpu") == 0 ? NURBSX_BACKEND_GPU : NURBSX_BACKEND_AUTO);
    stopping_early();
    /* Linked statically, the host still has its own sqrt. */
    errno = 0;
    CHECK(isnan(sqrt(negative)) && (errno == EDOM || !(math_errhandling & MATH_ERRNO)));
    nurbsx_tolerance_free(tolerance);
    nurbsx_surface_free(plane);
    nurbsx_surface_free(field);
    return 0;
}
