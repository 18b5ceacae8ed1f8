/* Shards the signed distance from a model, on a grid round its first body, over MPI ranks, and writes a VTK file.
 *
 *     mpiexec -n 4 distance_grid part.step part.vtk
 */

#include <math.h>
#include <mpi.h>
#include <nurbsx.h>
#include <stdio.h>
#include <stdlib.h>

/* The cells along the longest side of the body's box, and the points outside each side. */
enum { CELLS = 48, MARGIN = 2 };

static void require(int holds, const char *cause) {
    if (holds) return;
    fprintf(stderr, "%s\n", cause);
    MPI_Abort(MPI_COMM_WORLD, 1);
}

static void check(nurbsx_status status) { require(status == NURBSX_OK, status < 0 ? nurbsx_error_message() : "partial"); }

int main(int count, char **arguments) {
    int rank, ranks, n[3];
    double box[6], origin[3], volume, filled = 0;
    nurbsx_model *model;
    nurbsx_body *body;
    MPI_Init(&count, &arguments);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    require(count == 3, "usage: distance_grid MODEL OUTPUT.vtk");

    /* Handles cannot be sent, so each rank reads the file. */
    check(nurbsx_model_read(NULL, arguments[1], 0, 0, &model));
    check(nurbsx_model_get_body(model, 0, &body));
    check(nurbsx_body_get_bounds(body, box));
    const double step = fmax(box[3] - box[0], fmax(box[4] - box[1], box[5] - box[2])) / CELLS;
    for (int k = 0; k < 3; k++) {
        n[k] = (int)lround((box[3 + k] - box[k]) / step) + 2 * MARGIN;
        origin[k] = (box[k] + box[3 + k] - step * (n[k] - 1)) / 2;
    }

    /* The points are dealt out like cards, so that each rank gets its share of the slow ones. */
    const int total = n[0] * n[1] * n[2], share = (total + ranks - 1) / ranks;
    double *points = malloc(sizeof(double) * (size_t)share * (size_t)(4 + (rank == 0 ? ranks : 0)));
    require(points != NULL, "out of memory");
    double *own = points + 3 * share, *all = own + share;
    for (int i = 0; i < share; i++) {
        const int at = i * ranks + rank, cell[3] = {at % n[0], at / n[0] % n[1], at / (n[0] * n[1])};
        for (int k = 0; k < 3; k++) points[3 * i + k] = origin[k] + step * cell[k];
    }
    check(nurbsx_model_signed_distance(NULL, model, share, points, NULL, own, NULL, NULL, NULL, NULL, NULL, NULL));
    MPI_Gather(own, share, MPI_DOUBLE, all, share, MPI_DOUBLE, 0, MPI_COMM_WORLD);

    if (rank == 0) {
        FILE *file = fopen(arguments[2], "w");
        require(file != NULL, "the output cannot be opened");
        fprintf(file, "# vtk DataFile Version 3.0\nSigned distance\nASCII\nDATASET STRUCTURED_POINTS\n");
        fprintf(file, "DIMENSIONS %d %d %d\nORIGIN %.17g %.17g %.17g\n", n[0], n[1], n[2], origin[0], origin[1], origin[2]);
        fprintf(file, "SPACING %.17g %.17g %.17g\nPOINT_DATA %d\n", step, step, step, total);
        fprintf(file, "SCALARS distance double 1\nLOOKUP_TABLE default\n");
        for (int at = 0; at < total; at++) {
            const double distance = all[at % ranks * share + at / ranks];
            fprintf(file, "%.17g\n", distance);
            /* The share of the cell that a flat face at this distance leaves inside. */
            filled += fmin(fmax(0.5 - distance / step, 0), 1) * step * step * step;
        }
        require(!ferror(file) && fclose(file) == 0, "the output cannot be written");
        check(nurbsx_body_get_measures(body, NULL, &volume, NULL, NULL, NULL));
        printf("%d points on %d ranks enclose %.3f of the body's volume\n", total, ranks, filled / volume);
    }
    free(points);
    nurbsx_body_free(body);
    nurbsx_model_free(model);
    MPI_Finalize();
    return 0;
}
