/* Shards a batch of sections over MPI ranks. Rank 0 gathers the curves and holds them against its own run of all. */

#include <mpi.h>
#include <nurbsx.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { SECTIONS = 41 };

typedef struct {
    double *values;
    int count;
} Packed;

static void require(int holds, const char *cause) {
    if (holds) return;
    fprintf(stderr, "%s\n", cause);
    MPI_Abort(MPI_COMM_WORLD, 1);
}

static void check(nurbsx_status status) { require(status == NURBSX_OK, nurbsx_error_message()); }

static double *grow(Packed *packed, int64_t more) {
    packed->values = realloc(packed->values, sizeof(double) * (size_t)(packed->count + more + 1));
    require(packed->values != NULL, "out of memory");
    packed->count += (int)more;
    return packed->values + packed->count - more;
}

/* The sections from `first` up to `end`, each curve as its number of points, its knots and its points. */
static Packed cut(int first, int end) {
    const double normal[3] = {0.6, 0, 0.8};
    double heights[SECTIONS];
    nurbsx_result *results[SECTIONS];
    nurbsx_surface *torus;
    nurbsx_tolerance *tolerance;
    Packed packed = {NULL, 0};

    for (int i = 0; i < SECTIONS; i++) heights[i] = (i - 20) * 0.04;
    check(nurbsx_surface_create_torus(NULL, 1, 0.3, &torus));
    check(nurbsx_tolerance_create(1e-7, &tolerance));
    check(nurbsx_surface_cut_sections(NULL, torus, normal, end - first, heights + first, tolerance, results));
    for (int i = 0; i < end - first; i++) {
        int64_t branches, count;
        int32_t degree;
        check(nurbsx_result_count(results[i], NURBSX_PART_BRANCHES, &branches));
        require(branches > 0, "a plane misses the torus");
        for (int64_t branch = 0; branch < branches; branch++) {
            check(nurbsx_result_get_spline(results[i], branch, NURBSX_SPACE_XYZ, &degree, NULL, &count));
            double *room = grow(&packed, 4 * count + degree + 2);
            room[0] = (double)count;
            check(nurbsx_result_copy_spline(results[i], branch, NURBSX_SPACE_XYZ, count, room + 1, room + count + degree + 2));
        }
        nurbsx_result_free(results[i]);
    }
    nurbsx_tolerance_free(tolerance);
    nurbsx_surface_free(torus);
    return packed;
}

int main(int count, char **arguments) {
    int rank, ranks;
    MPI_Init(&count, &arguments);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);

    Packed all = cut(SECTIONS * rank / ranks, SECTIONS * (rank + 1) / ranks);
    if (rank > 0) MPI_Send(all.values, all.count, MPI_DOUBLE, 0, 0, MPI_COMM_WORLD);
    for (int other = 1; rank == 0 && other < ranks; other++) {
        MPI_Status arrived;
        MPI_Probe(other, 0, MPI_COMM_WORLD, &arrived);
        MPI_Get_count(&arrived, MPI_DOUBLE, &count);
        MPI_Recv(grow(&all, count), count, MPI_DOUBLE, other, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    }
    if (rank == 0) {
        Packed alone = cut(0, SECTIONS);
        require(alone.count == all.count && !memcmp(alone.values, all.values, sizeof(double) * (size_t)all.count),
                "the shards differ from the single run");
        printf("%d sections on %d ranks have the bits of the single run\n", SECTIONS, ranks);
        free(alone.values);
    }
    free(all.values);
    MPI_Finalize();
    return 0;
}
