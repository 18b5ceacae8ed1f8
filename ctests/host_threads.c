/* Single queries from OpenMP's threads: they are right, have the bits of a batch, and allocate nothing. */

#include <omp.h>

#include "block.h"

enum { COUNT = 4000, THREADS = 4 };

static _Thread_local long allocations;

/* These stand in for those of the GNU C library, and count. */
#ifdef __GLIBC__
enum { COUNTS_ALLOCATIONS = 1 };
void *__libc_malloc(size_t), *__libc_calloc(size_t, size_t), *__libc_realloc(void *, size_t);
void *malloc(size_t size) { return allocations++, __libc_malloc(size); }
void *calloc(size_t count, size_t size) { return allocations++, __libc_calloc(count, size); }
void *realloc(void *old, size_t size) { return allocations++, __libc_realloc(old, size); }
#else
enum { COUNTS_ALLOCATIONS = 0 };
#endif

static double points[COUNT][3], directions[COUNT][3], distances[2][COUNT], flights[2][COUNT];
static int64_t inside[COUNT];

static void ask(const nurbsx_model *model, int i) {
    const double wanted = block_distance(points[i]);
    double t[8], end[3];
    int32_t place;
    int64_t hits, body;
    OK(nurbsx_model_locate(NULL, model, 1, points[i], NULL, &place, &inside[i]));
    CHECK(place == (wanted < 0 ? NURBSX_PLACE_INSIDE : NURBSX_PLACE_OUTSIDE));
    OK(nurbsx_model_signed_distance(NULL, model, 1, points[i], NULL, &distances[0][i], NULL, NULL, NULL, NULL, NULL, NULL));
    NEAR(distances[0][i], wanted, 1e-9);
    OK(nurbsx_model_rays(NULL, model, 1, points[i], directions[i], NULL, NURBSX_HITS_ALL, NULL, 8, &hits, t, NULL, NULL, NULL, NULL, NULL, NULL));
    OK(nurbsx_model_track(NULL, model, 1, points[i], directions[i], NULL, &inside[i], NULL, &flights[0][i], NULL, &body, NULL, NULL, NULL, NULL));
    CHECK(hits % 2 == (wanted < 0) && (hits > 0) == (body == 0));
    if (hits == 0) return;
    for (int k = 0; k < 3; k++) end[k] = points[i][k] + flights[0][i] * directions[i][k];
    NEAR(block_distance(end), 0, 1e-9);
    NEAR(flights[0][i], t[0], 1e-9);
}

int main(void) {
    nurbsx_model *model = model_of(block_body());
    nurbsx_context *context;
    for (int i = 0; i < COUNT; i++)
        for (int k = 0; k < 3; k++)
            points[i][k] = (k == 2) + 2.5 * sin((i + 1) * sqrt(2 + 5 * k)), directions[i][k] = cos((i + 1) * sqrt(3 + 7 * k));

    /* The threads prepare the model as they meet it. In the second pass each has the same queries again. */
    omp_set_dynamic(0);
#pragma omp parallel num_threads(THREADS)
    for (int pass = 0; pass < 2; pass++) {
        const long before = allocations;
        CHECK(omp_get_num_threads() == THREADS);
        for (int i = omp_get_thread_num(); i < COUNT; i += THREADS) ask(model, i);
        CHECK(!COUNTS_ALLOCATIONS || (allocations > before) == (pass == 0));
    }

    OK(nurbsx_context_create(&context));
    OK(nurbsx_context_set_threads(context, 2));
    OK(nurbsx_model_signed_distance(context, model, COUNT, points[0], NULL, distances[1], NULL, NULL, NULL, NULL, NULL, NULL));
    OK(nurbsx_model_track(context, model, COUNT, points[0], directions[0], NULL, inside, NULL, flights[1], NULL, NULL, NULL, NULL, NULL, NULL));
    CHECK(!memcmp(distances[0], distances[1], sizeof distances[0]) && !memcmp(flights[0], flights[1], sizeof flights[0]));
    nurbsx_context_free(context);
    nurbsx_model_free(model);
    return 0;
}
