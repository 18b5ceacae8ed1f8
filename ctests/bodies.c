/* A body from flat arrays: what is read back of it, its measures and its mesh, and bad arrays. */

#include "block.h"

static void measures(const nurbsx_body *block) {
    const double frame[9] = {10, 0, 0, 1, 0, 0, 0, 1, 0}, wanted[6] = {10, -2, -1.5, 12, 2, 1.5};
    double area, volume, centroid[3], errors[3], bounds[6], gaps[NURBSX_WIDEST_GAPS];
    int32_t has_volume, is_closed, is_oriented;
    int64_t count;
    char name[8];
    nurbsx_body *moved, *named;
    OK(nurbsx_body_placed(block, frame, &moved));
    OK(nurbsx_body_named(moved, "Ø2", &named));
    OK(nurbsx_body_get_measures(named, &area, &volume, centroid, errors, &has_volume));
    NEAR(area, BLOCK_AREA, 1e-6);
    NEAR(volume, BLOCK_VOLUME, 1e-6);
    CHECK(has_volume && hypot(centroid[0] - 11, hypot(centroid[1], centroid[2])) < 1e-6 && errors[1] < 1e-4);
    OK(nurbsx_body_get_bounds(named, bounds));
    for (int i = 0; i < 6; i++) NEAR(bounds[i], wanted[i], 1e-7);
    OK(nurbsx_body_get_report(named, &is_closed, &is_oriented, &count, NULL, gaps));
    CHECK(is_closed && is_oriented && count == NURBSX_WIDEST_GAPS && gaps[0] < 1e-6);
    OK(nurbsx_body_find_turned_faces(named, 0, &count, NULL));
    CHECK(count == 0);
    OK(nurbsx_body_get_name(named, sizeof name, &count, name));
    CHECK(count == 4 && strcmp(name, "Ø2") == 0);
    REFUSED(nurbsx_body_get_name(named, 3, NULL, name), NURBSX_ERROR_CAPACITY, "capacity = 3");
    nurbsx_body_free(named);
    nurbsx_body_free(moved);
}

static void edges_and_vertices(const nurbsx_body *block) {
    int64_t counts[3], vertices[2], faces[2];
    double xyz[3];
    nurbsx_curve *rim;
    OK(nurbsx_body_count(block, &counts[0], &counts[1], &counts[2]));
    CHECK(counts[0] == 7 && counts[1] == 14 && counts[2] == 10);
    OK(nurbsx_body_get_vertex(block, 5, xyz));
    CHECK(xyz[0] == 2 && xyz[1] == -1.5 && xyz[2] == 2);
    OK(nurbsx_body_get_edge(block, UPPER_RIM, vertices, NULL, NULL));
    OK(nurbsx_body_find_faces_of_edge(block, UPPER_RIM, 2, counts, faces));
    CHECK(vertices[0] == 9 && vertices[1] == 9 && counts[0] == 2 && faces[0] == TOP && faces[1] == HOLE);
    OK(nurbsx_body_get_edge_curve(block, UPPER_RIM, &rim));
    OK(nurbsx_curve_evaluate(rim, PI, 0, xyz));
    NEAR(fabs(xyz[0] + 1) + fabs(xyz[1]) + fabs(xyz[2] - 2), 0, 1e-12);
    nurbsx_curve_free(rim);
    REFUSED(nurbsx_body_get_edge(block, 14, NULL, NULL, NULL), NURBSX_ERROR_ARGUMENT, "edge = 14 is not among the 14");
}

static void faces(const nurbsx_body *block) {
    int32_t kind, sense, senses[32];
    int64_t loops, coedges, contours, paths, ends[8], edges[32], on_rim = 0;
    double frame[9], radii[2], domain[4], xyz[12];
    nurbsx_face *face;
    OK(nurbsx_body_get_face(block, HOLE, &face));
    OK(nurbsx_face_get(face, &kind, &sense, domain, NULL, frame, radii));
    CHECK(kind == NURBSX_SURFACE_CYLINDER && sense == 0 && radii[0] == 1 && radii[1] == 0 && frame[5] == 1 && frame[6] == 1);
    NEAR(domain[1] - domain[0], 2 * PI, 1e-6);
    NEAR(domain[3] - domain[2], 2, 1e-6);
    nurbsx_face_free(face);
    OK(nurbsx_body_face_derivatives(block, HOLE, 1, 0.5, 1, xyz));
    NEAR(fabs(xyz[0] - cos(1)) + fabs(xyz[2] - 0.5) + fabs(xyz[5] - 1) + fabs(xyz[6] + sin(1)), 0, 1e-12);

    OK(nurbsx_body_get_face(block, TOP, &face));
    OK(nurbsx_face_count(face, &loops, &coedges, &contours, &paths));
    CHECK(loops == 2 && coedges == 5 && contours == 2 && paths <= 32);
    REFUSED(nurbsx_face_copy_loops(face, 4, ends, edges, senses), NURBSX_ERROR_CAPACITY, "capacity = 4");
    OK(nurbsx_face_copy_loops(face, 5, ends, edges, senses));
    CHECK(ends[0] == 4 && ends[1] == 5 && edges[4] == UPPER_RIM && senses[4] == 0);
    OK(nurbsx_face_copy_contours(face, paths, ends, edges, senses));
    for (int64_t path = 0; path < paths; path++) {
        nurbsx_curve *curve;
        if (edges[path] != UPPER_RIM) continue;
        OK(nurbsx_face_get_path(face, path, &curve));
        OK(nurbsx_curve_get_domain(curve, domain));
        OK(nurbsx_curve_evaluate(curve, 0.3 * domain[0] + 0.7 * domain[1], 0, xyz));
        CHECK(senses[path] == 0 && fabs(hypot(xyz[0], xyz[1]) - 1) < 1e-6);
        nurbsx_curve_free(curve);
        on_rim++;
    }
    CHECK(on_rim > 0 && ends[1] == paths);
    nurbsx_face_free(face);
}

static void mesh(const nurbsx_body *block) {
    nurbsx_tolerance *chord = tolerance_of(1e-3);
    nurbsx_mesh *mesh;
    int64_t points, count;
    double volume = 0;
    OK(nurbsx_body_mesh(NULL, block, chord, &mesh));
    OK(nurbsx_mesh_count(mesh, &points, &count));
    /* Euler's formula, for one hole. */
    CHECK(count == 2 * points);
    double *xyz = malloc(sizeof(double) * 3 * (size_t)(points + 3 * count)), *normals = xyz + 3 * points;
    int64_t *corners = malloc(sizeof(int64_t) * 4 * (size_t)count), *faces = corners + 3 * count;
    OK(nurbsx_mesh_copy_vertices(mesh, points, xyz));
    OK(nurbsx_mesh_copy_triangles(mesh, count, corners, faces, normals));
    for (int64_t i = 0; i < count; i++) {
        const double *a = xyz + 3 * corners[3 * i], *b = xyz + 3 * corners[3 * i + 1], *c = xyz + 3 * corners[3 * i + 2];
        for (int k = 0; k < 3; k++) volume += a[k] * (b[(k + 1) % 3] * c[(k + 2) % 3] - b[(k + 2) % 3] * c[(k + 1) % 3]) / 6;
        if (faces[i] == HOLE) NEAR(normals[9 * i + 3], -b[0], 1e-6);
    }
    NEAR(volume, BLOCK_VOLUME, 4 * PI * 1e-3);
    free(xyz), free(corners);
    nurbsx_mesh_free(mesh);
    nurbsx_tolerance_free(chord);
}

static void without_the_wall_of_the_hole_it_is_open(Block block) {
    const double point[3] = {1.5, 0, 1};
    int64_t count, edges[2];
    int32_t has_volume;
    double area, distance;
    nurbsx_body *body;
    block.face_count = 6, block.loop_count -= 2, block.coedge_count -= 2;
    OK(build(&block, &body));
    OK(nurbsx_body_find_free_edges(body, 2, &count, edges));
    OK(nurbsx_body_get_measures(body, &area, NULL, NULL, NULL, &has_volume));
    CHECK(count == 2 && edges[0] == LOWER_RIM && edges[1] == UPPER_RIM && !has_volume);
    NEAR(area, 52 - 2 * PI, 1e-6);
    nurbsx_model *model = model_of(body);
    REFUSED(nurbsx_model_locate(NULL, model, 1, point, NULL, NULL, NULL), NURBSX_ERROR_ARGUMENT, "free edges are [0, 1]");
    OK(nurbsx_model_closest(NULL, model, 1, point, NURBSX_SCOPE_MODEL, 0, 0, NULL, &distance, NULL, NULL, NULL, NULL, NULL, NULL));
    NEAR(distance, 0.5, 1e-9);
    nurbsx_model_free(model);
}

#define SPOILT(change, words)                                     \
    do {                                                          \
        Block bad = good;                                         \
        nurbsx_body *body = (nurbsx_body *)&bad;                  \
        bad.change;                                               \
        REFUSED(build(&bad, &body), NURBSX_ERROR_ARGUMENT, words); \
        CHECK(body == NULL);                                      \
    } while (0)

static void bad_arrays(Block good) {
    SPOILT(points[3][1] = NAN, "points[3]");
    SPOILT(curves[4] = NULL, "curves[4] is null");
    SPOILT(edge_vertices[2][1] = 10, "edge_vertices[5] = 10");
    SPOILT(coedge_edges[7] = -1, "coedge_edges[7] = -1");
    SPOILT(coedge_senses[7] = -1, "coedge_senses[7] = -1");
    SPOILT(loop_ends[1] = 3, "loop_ends[1] = 3");
    SPOILT(loop_ends[1] = 4, "faces[0]: loops[1] has no edge");
    SPOILT(face_ends[6] = 9, "face_ends stops at 9, short of loop_count = 10");
    SPOILT(coedge_edges[1] = UPPER_RIM, "faces[0]");
}

int main(void) {
    nurbsx_body *block = block_body();
    Block arrays = block_arrays();
    measures(block);
    edges_and_vertices(block);
    faces(block);
    mesh(block);
    without_the_wall_of_the_hole_it_is_open(arrays);
    bad_arrays(arrays);
    free_arrays(&arrays);
    nurbsx_body_free(block);
    return 0;
}
