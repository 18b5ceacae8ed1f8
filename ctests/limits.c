/* Past each limit there is a refusal that names it, within 256 MiB of address space. */

#include <sys/resource.h>

#include "check.h"

int main(void) {
    const struct rlimit cap = {256 << 20, 256 << 20};
    const double knots[4] = {0, 0, 1, 1}, values[12] = {0};
    const int32_t degrees[6] = {32, 32, 32, 32, 32, 32}, powers[3] = {3, 3, 3};
    const double domain[12] = {0, 1, 0, 1, 0, 1, 0, 1, 0, 1, 0, 1};
    nurbsx_descriptor net = {.size = sizeof net, .dimension = 3, .degree = {1, 1}, .point_count = {8193, 8192},
                             .knot_count = {4, 4}, .knots = {knots, knots}, .points = values};
    nurbsx_surface *surface, *plane = level_at(0);
    nurbsx_tolerance *tolerance = tolerance_of(1e-6);
    nurbsx_context *context;
    nurbsx_journal *journal;
    nurbsx_result *result;
    CHECK(setrlimit(RLIMIT_AS, &cap) == 0);

    REFUSED(nurbsx_surface_create(&net, &surface), NURBSX_ERROR_LIMIT, "limit of 67108864 points");
    net.degree[1] = 33;
    REFUSED(nurbsx_surface_create(&net, &surface), NURBSX_ERROR_LIMIT, "limit of 32");
    REFUSED(nurbsx_surface_create_implicit(1, powers, domain + 1, NULL, &surface), NURBSX_ERROR_LIMIT, "degree 8");
    REFUSED(nurbsx_surface_cut_sections(NULL, plane, domain, (1 << 28) + 1, values, tolerance, &result), NURBSX_ERROR_LIMIT,
            "limit of 268435456");
    REFUSED(nurbsx_system_solve(NULL, 6, 1, NURBSX_BASIS_POWER, degrees, values, domain, 1e-9, 0, NULL, NULL, NULL),
            NURBSX_ERROR_LIMIT, "limit of 1048576");
    OK(nurbsx_context_create(&context));
    REFUSED(nurbsx_context_set_threads(context, 1025), NURBSX_ERROR_LIMIT, "limit of 1024");

    FILE *file = fopen("limits.journal", "wb");
    CHECK(file != NULL);
    for (int depth = 0; depth < 1000000; depth++) fputc('[', file);
    CHECK(fflush(file) == 0);
    REFUSED(nurbsx_journal_open("limits.journal", &journal), NURBSX_ERROR_ARGUMENT, "recursion limit");
    CHECK(fseek(file, 256 << 20, SEEK_SET) == 0 && fputc(']', file) == ']' && fclose(file) == 0);
    REFUSED(nurbsx_journal_open("limits.journal", &journal), NURBSX_ERROR_LIMIT, "limit of 256 MiB");
    remove("limits.journal");

    /* A memory budget keeps a large answer within the cap. */
    OK(nurbsx_context_set_memory_budget(context, 4 << 20));
    surface = bumps(403);
    CHECK(nurbsx_surface_surface_intersect(context, surface, plane, tolerance, &result) == NURBSX_PARTIAL);
    return 0;
}
