/* The queries of a model, against closed forms, and their journal. */

#include "block.h"

static nurbsx_context *context;
static nurbsx_model *model;

static void places(void) {
    const double points[4][3] = {{1.5, 0, 1}, {0, 0, 1}, {0, 1, 1}, {11.5, 0, 1}};
    const double origin[3] = {-2.25, -1.75, -0.25}, steps[3] = {0.5, 0.5, 0.5};
    const int64_t counts[3] = {10, 8, 6};
    int32_t places[480];
    int64_t bodies[4];
    OK(nurbsx_model_locate(context, model, 4, points[0], NULL, places, bodies));
    CHECK(places[0] == NURBSX_PLACE_INSIDE && places[1] == NURBSX_PLACE_OUTSIDE && places[2] == NURBSX_PLACE_ON);
    CHECK(bodies[0] == 0 && bodies[1] == -1 && bodies[2] == 0 && bodies[3] == 1);
    OK(nurbsx_model_locate_grid(context, model, origin, steps, counts, NULL, places, NULL));
    for (int i = 0; i < 480; i++) {
        const double point[3] = {origin[0] + 0.5 * (i % 10), origin[1] + 0.5 * (i / 10 % 8), origin[2] + 0.5 * (i / 80)};
        CHECK(places[i] == (block_distance(point) < 0 ? NURBSX_PLACE_INSIDE : NURBSX_PLACE_OUTSIDE));
    }
}

static void rays(void) {
    const double origins[3][3] = {{-3, 0.6, 1}, {0, 0, 5}, {-3, 0.6, 1}}, directions[3][3] = {{2, 0, 0}, {0, 0, -1}, {1, 0, 0}};
    const double limits[3] = {3, INFINITY, INFINITY}, wanted[4] = {0.5, 1.1, 1.9, 2.5};
    double t[12] = {7}, parameters[12][2], normals[12][3];
    int32_t passages[12], unresolved[3];
    int64_t ends[3], bodies[12], faces[12];
    REFUSED(nurbsx_model_rays(context, model, 3, origins[0], directions[0], limits, NURBSX_HITS_ALL, NULL, 11, ends, t, NULL,
                              NULL, NULL, NULL, NULL, NULL), NURBSX_ERROR_CAPACITY, "capacity = 11");
    CHECK(ends[0] == 4 && ends[1] == 4 && ends[2] == 12 && t[0] == 7);
    OK(nurbsx_model_rays(context, model, 3, origins[0], directions[0], limits, NURBSX_HITS_ALL, NULL, 12, ends, t, passages,
                         bodies, faces, parameters[0], normals[0], unresolved));
    for (int i = 0; i < 12; i++) CHECK(passages[i] == (i % 2 ? NURBSX_PASSAGE_LEAVES : NURBSX_PASSAGE_ENTERS) && bodies[i] == i / 8);
    for (int i = 0; i < 4; i++) NEAR(t[i], wanted[i], 1e-12);
    CHECK(faces[0] == LEFT && faces[1] == HOLE && faces[2] == HOLE && faces[3] == RIGHT && !unresolved[2]);
    NEAR(fabs(normals[2][0] + 0.8) + fabs(normals[2][1] + 0.6) + fabs(parameters[2][0] - asin(0.6)), 0, 1e-12);
    OK(nurbsx_model_rays(NULL, model, 1, origins[0], directions[0], NULL, NURBSX_HITS_FIRST, NULL, 1, ends, t, NULL, NULL, faces,
                         NULL, NULL, NULL));
    CHECK(ends[0] == 1 && faces[0] == LEFT);
}

static void particles(void) {
    const double origins[3][3] = {{-2, 0.6, 1}, {-0.8, 0.6, 1}, {-3, 0, 1}}, directions[3][3] = {{1, 0, 0}, {1, 0, 0}, {1, 0, 0}};
    const double limits[3] = {9, 9, 0.25};
    int64_t inside[3] = {0, -1, -1}, bodies[3], faces[3];
    int32_t passages[3];
    double t[3];
    OK(nurbsx_model_track(context, model, 3, origins[0], directions[0], limits, inside, NULL, t, passages, bodies, faces, NULL, NULL, NULL));
    CHECK(passages[0] == NURBSX_PASSAGE_LEAVES && passages[1] == NURBSX_PASSAGE_ENTERS && passages[2] == NURBSX_PASSAGE_NONE);
    CHECK(fabs(t[0] - 1.2) < 1e-12 && fabs(t[1] - 1.6) < 1e-12 && t[2] == 0.25 && faces[1] == HOLE && bodies[2] == -1);
    inside[1] = 2;
    REFUSED(nurbsx_model_track(context, model, 3, origins[0], directions[0], limits, inside, NULL, t, NULL, NULL, NULL, NULL, NULL, NULL),
            NURBSX_ERROR_ARGUMENT, "inside[1] = 2");
}

static void closest_points(void) {
    const double points[3][3] = {{0, 1.1, 1}, {0, 0.7, 2.4}, {3, 3.5, 4}}, wanted[3] = {-0.1, 0.5, 3};
    const double bad[2][3] = {{0, 0, 0}, {0, NAN, 0}};
    double distances[3], xyz[3][3], normals[3][3], parameters[3][3], derivatives[3][9];
    int64_t indices[3][4];
    OK(nurbsx_model_signed_distance(context, model, 3, points[0], NULL, distances, xyz[0], normals[0], indices[0], parameters[0],
                                    derivatives[0], NULL));
    for (int i = 0; i < 3; i++) NEAR(distances[i], wanted[i], 1e-9);
    CHECK(indices[0][1] == HOLE && indices[0][2] == -1 && indices[1][2] == UPPER_RIM && indices[1][3] == -1 && indices[2][3] == 7);
    NEAR(fabs(xyz[0][1] - 1) + fabs(normals[0][1] + 1) + fabs(parameters[0][0] - PI / 2) + fabs(parameters[0][1] - 1), 0, 1e-9);
    NEAR(fabs(derivatives[0][0] + 1) + fabs(derivatives[0][5] - 1), 0, 1e-9);
    CHECK(fabs(parameters[1][2] - PI / 2) < 1e-6 && derivatives[1][6] < -0.5);
    OK(nurbsx_model_closest(context, model, 1, points[0], NURBSX_SCOPE_FACE, 1, LEFT, NULL, distances, NULL, NULL, NULL, NULL, NULL, NULL));
    NEAR(distances[0], 8, 1e-9);
    OK(nurbsx_model_closest(NULL, model, 1, points[0], NURBSX_SCOPE_EDGE, 0, LOWER_RIM, NULL, distances, NULL, NULL, NULL, NULL, NULL, NULL));
    NEAR(distances[0], hypot(0.1, 1), 1e-9);
    REFUSED(nurbsx_model_closest(NULL, model, 2, bad[0], NURBSX_SCOPE_MODEL, 0, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
            NURBSX_ERROR_ARGUMENT, "points[1]");
}

static void slices(void) {
    const double up[3] = {0, 0, 3}, heights[2] = {1, 5};
    nurbsx_slice *slices[2];
    int64_t loops, curves, parent, face, count, holes = 0;
    int32_t is_closed, degree;
    double length, area, knots[64], points[32][3], weights[32];
    OK(nurbsx_model_slice(context, model, up, 2, heights, NULL, slices));
    OK(nurbsx_slice_count(slices[1], &loops, NULL));
    CHECK(loops == 0);
    OK(nurbsx_slice_count(slices[0], &loops, &count));
    CHECK(loops == 4 && count == 0);
    for (int64_t loop = 0; loop < 2; loop++) {
        OK(nurbsx_slice_get_loop(slices[0], loop, &curves, &length, &area, &is_closed, &parent, NULL));
        OK(nurbsx_slice_get_curve(slices[0], loop, 0, &face, &degree, &count));
        OK(nurbsx_slice_copy_curve(slices[0], loop, 0, 32, knots, points[0], weights));
        const int is_hole = face == HOLE;
        CHECK(is_closed && parent == (is_hole ? 1 - loop : -1) && degree == 1 + is_hole && (is_hole ? weights[1] < weights[0] : curves == 4));
        NEAR(length, is_hole ? 2 * PI : 14, 1e-6);
        NEAR(area, is_hole ? -PI : 12, 1e-6);
        NEAR(block_distance(points[count - 1]), 0, 1e-9);
        holes += is_hole;
    }
    CHECK(holes == 1);
    nurbsx_slice_free(slices[0]), nurbsx_slice_free(slices[1]);
}

static void a_cancel_leaves_queries_unresolved(void) {
    const double point[3] = {1.5, 0.1, 1}, along[3] = {1, 0, 0}, steps[3] = {1, 1, 1};
    const int64_t counts[3] = {1, 1, 1};
    int32_t place, unresolved = 0;
    OK(nurbsx_context_cancel(context));
    CHECK(nurbsx_model_locate(context, model, 1, point, NULL, &place, NULL) == NURBSX_PARTIAL && place == NURBSX_PLACE_UNRESOLVED);
    CHECK(nurbsx_model_locate_grid(context, model, point, steps, counts, NULL, NULL, NULL) == NURBSX_PARTIAL);
    CHECK(nurbsx_model_track(context, model, 1, point, along, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, &unresolved) == NURBSX_PARTIAL);
    CHECK(unresolved == 1);
    OK(nurbsx_context_resume(context));
}

static void replays(const char *path) {
    const char *names[8] = {"locate", "locate_grid", "rays", "rays", "track", "signed_distance", "closest", "slice"};
    nurbsx_tolerance *coarse = tolerance_of(0.6);
    nurbsx_journal *journal;
    nurbsx_model *again;
    int64_t count, differences[4];
    char name[64];
    OK(nurbsx_journal_open(path, &journal));
    OK(nurbsx_journal_count_queries(journal, &count));
    CHECK(count == 8);
    for (int query = 0; query < 8; query++) {
        OK(nurbsx_journal_get_query(journal, query, sizeof name, NULL, NULL, name));
        OK(nurbsx_journal_replay_query(NULL, journal, query, NULL, 0, &count, NULL));
        CHECK(strcmp(name, names[query]) == 0 && count == 0);
    }
    /* The points that were half a unit inside are now on their bodies. */
    OK(nurbsx_journal_replay_query(NULL, journal, 0, coarse, 4, &count, differences));
    CHECK(count == 2 && differences[0] == 0 && differences[1] == 3);
    OK(nurbsx_journal_get_model(NULL, journal, 7, &again));
    OK(nurbsx_model_count(again, &count, NULL));
    CHECK(count == 2);
    nurbsx_model_free(again);
    nurbsx_journal_free(journal);
    nurbsx_tolerance_free(coarse);
}

int main(int count, char **arguments) {
    const char *path = count > 1 ? arguments[1] : "models.journal";
    const double aside[9] = {10, 0, 0, 0, 0, 1, 1, 0, 0};
    nurbsx_body *bodies[2] = {block_body(), NULL};
    nurbsx_journal *journal;
    OK(nurbsx_body_placed(bodies[0], aside, &bodies[1]));
    OK(nurbsx_model_create(2, (const nurbsx_body *const *)bodies, &model));
    nurbsx_body_free(bodies[0]), nurbsx_body_free(bodies[1]);
    OK(nurbsx_context_create(&context));
    OK(nurbsx_context_set_threads(context, 2));
    a_cancel_leaves_queries_unresolved();
    /* A grid takes another way with a journal than without one. */
    places();

    OK(nurbsx_journal_create(&journal));
    OK(nurbsx_context_set_journal(context, journal));
    places();
    rays();
    particles();
    closest_points();
    slices();
    remove(path);
    OK(nurbsx_journal_save(journal, path));
    nurbsx_journal_free(journal);
    nurbsx_context_free(context);
    nurbsx_model_free(model);
    replays(path);
    return 0;
}
