/* The block against bodies, a surface and a curve, and in an assembly. */

#include "block.h"

enum { ROOM = 64 };

static nurbsx_body *ball_at(double x, double y, double z, double radius) {
    const double frame[9] = {x, y, z, 0, 0, 1, 1, 0, 0};
    nurbsx_surface *sphere;
    nurbsx_body *body;
    OK(nurbsx_surface_create_sphere(frame, radius, &sphere));
    OK(nurbsx_body_build(NULL, 0, NULL, 0, NULL, NULL, 0, NULL, NULL, NULL, 0, NULL, 1, (const nurbsx_surface *const *)&sphere,
                         NULL, NULL, NULL, &body));
    nurbsx_surface_free(sphere);
    return body;
}

/* The length of a polyline of 2000 legs on each branch. */
static double branch_length(const nurbsx_body_intersection *found) {
    int64_t count;
    double length = 0, domain[2], before[3], here[3];
    OK(nurbsx_body_intersection_count(found, NULL, NULL, &count, NULL, NULL));
    for (int64_t branch = 0; branch < count; branch++) {
        nurbsx_curve *curve;
        OK(nurbsx_body_intersection_branch_to_curve(found, branch, NURBSX_SPACE_XYZ, &curve));
        OK(nurbsx_curve_get_domain(curve, domain));
        for (int i = 0; i <= 2000; i++) {
            OK(nurbsx_curve_evaluate(curve, domain[0] + (domain[1] - domain[0]) * i / 2000, 0, here));
            if (i > 0) length += hypot(hypot(here[0] - before[0], here[1] - before[1]), here[2] - before[2]);
            memcpy(before, here, sizeof here);
        }
        nurbsx_curve_free(curve);
    }
    return length;
}

/* The ball's centre is 0.15 above the top, which it cuts in a circle of radius 0.2. */
static void a_ball_dips_into_the_top(const nurbsx_body *block) {
    nurbsx_body *ball = ball_at(1.5, 0, 2.15, 0.25);
    nurbsx_body_intersection *found;
    int64_t points, vertices, branches, pieces[2], unresolved, ends[2], faces[2], edges[2], count, indices[2];
    int32_t contact, degree, dimension, strata[2];
    double gap, vertex[3], knots[4 * ROOM], net[12 * ROOM], xyz[3];
    OK(nurbsx_body_body_intersect(NULL, block, ball, NULL, &found));
    OK(nurbsx_body_intersection_count(found, &points, &vertices, &branches, pieces, &unresolved));
    CHECK(points == 0 && vertices == 1 && branches == 1 && pieces[0] == 8 && pieces[1] == 2 && unresolved == 0);
    NEAR(branch_length(found), 0.4 * PI, 1e-5);
    OK(nurbsx_body_intersection_copy_vertices(found, 1, vertex, strata, indices));
    CHECK(strata[0] == NURBSX_STRATUM_FACE && indices[0] == TOP);
    OK(nurbsx_body_intersection_get_branch(found, 0, ends, faces, edges, &contact, &gap));
    CHECK(ends[0] == 0 && ends[1] == 0 && faces[0] == TOP && faces[1] == 0 && edges[0] == -1 && edges[1] == -1);
    CHECK(contact == NURBSX_CONTACT_TRANSVERSAL && gap < 1e-5);
    for (int32_t space = NURBSX_SPACE_XYZ; space <= NURBSX_SPACE_B; space++) {
        OK(nurbsx_body_intersection_get_spline(found, 0, space, &degree, &dimension, &count));
        CHECK(dimension == (space == NURBSX_SPACE_XYZ ? 3 : 2) && count + degree + 1 <= 4 * ROOM);
        OK(nurbsx_body_intersection_copy_spline(found, 0, space, count, knots, net));
        if (space == NURBSX_SPACE_XYZ) memcpy(xyz, net, sizeof xyz);
        else OK(nurbsx_body_face_derivatives(space == NURBSX_SPACE_A ? block : ball, faces[space - 1], net[0], net[1], 0, xyz));
        for (int k = 0; k < 3; k++) NEAR(xyz[k], vertex[k], 1e-5);
    }

    /* The disc that is cut out of the top, and the cap of the ball, are inside. */
    int inside = 0;
    for (int32_t side = 0; side < 2; side++)
        for (int64_t piece = 0; piece < pieces[side]; piece++) {
            int64_t face, other, loops, stretches, end, edge, branch;
            int32_t place, sense;
            OK(nurbsx_body_intersection_get_piece(found, side, piece, &face, &place, &other, NULL, xyz, NULL, &loops, &stretches));
            const double off = side == 1 ? block_distance(xyz) : hypot(hypot(xyz[0] - 1.5, xyz[1]), xyz[2] - 2.15) - 0.25;
            CHECK(other == -1 && place == (off < 0 ? NURBSX_PLACE_INSIDE : NURBSX_PLACE_OUTSIDE));
            if (place != NURBSX_PLACE_INSIDE) continue;
            CHECK(face == faces[side] && loops == 1 && stretches == 1);
            OK(nurbsx_body_intersection_copy_loops(found, side, piece, 1, &end, &edge, NULL, &branch, &sense));
            CHECK(end == 1 && edge == -1 && branch == 0 && sense == (side == 0));
            inside++;
        }
    CHECK(inside == 2);
    REFUSED(nurbsx_body_intersection_copy_loops(found, 2, 0, 1, NULL, NULL, NULL, NULL, NULL), NURBSX_ERROR_ARGUMENT, "side = 2");
    REFUSED(nurbsx_body_intersection_copy_vertices(found, 0, xyz, NULL, NULL), NURBSX_ERROR_CAPACITY, "capacity = 0");
    nurbsx_body_intersection_free(found);
    nurbsx_body_free(ball);
}

static void a_surface_a_curve_and_itself(const nurbsx_body *block) {
    const double start[3] = {-3, 0, 1}, end[3] = {3, 0, 1}, crossings[4] = {-2, -1, 1, 2};
    const int64_t crossed[4] = {LEFT, HOLE, HOLE, RIGHT};
    nurbsx_surface *level = level_at(1);
    nurbsx_curve *line;
    nurbsx_body_intersection *found;
    int64_t count, points, faces[4];
    double ranges[4][2], parameters[4][4], xyz[3];
    OK(nurbsx_body_surface_intersect(NULL, block, level, NULL, &found));
    NEAR(branch_length(found), 14 + 2 * PI, 1e-4);
    nurbsx_body_intersection_free(found);

    OK(nurbsx_curve_create_segment(start, end, &line));
    CHECK(nurbsx_body_curve_intersect(NULL, block, line, NULL, 3, &count, NULL, faces, NULL) == NURBSX_ERROR_CAPACITY && count == 4);
    OK(nurbsx_body_curve_intersect(NULL, block, line, NULL, 4, &count, ranges[0], faces, parameters[0]));
    for (int i = 0; i < 4; i++) {
        CHECK(faces[i] == crossed[i]);
        OK(nurbsx_curve_evaluate(line, ranges[i][1], 0, xyz));
        NEAR(xyz[0], crossings[i], 1e-5);
        OK(nurbsx_body_face_derivatives(block, faces[i], parameters[i][2], parameters[i][3], 0, xyz));
        NEAR(xyz[0], crossings[i], 1e-5);
    }

    OK(nurbsx_body_self_intersect(NULL, block, NULL, &found));
    OK(nurbsx_body_intersection_count(found, &points, NULL, &count, NULL, NULL));
    CHECK(points == 0 && count == 0);
    nurbsx_body_intersection_free(found);
    nurbsx_curve_free(line);
    nurbsx_surface_free(level);
}

/* The balls are in the order of the kinds: on the top, through it, in the block, and 0.25 under it. */
static void an_assembly(nurbsx_body *block) {
    nurbsx_body *all[5] = {block, ball_at(1.5, 1, 2.25, 0.25), ball_at(-1.5, 1, 2, 0.25), ball_at(1.5, -1, 1, 0.25),
                           ball_at(-1.5, -1, -0.5, 0.25)};
    nurbsx_model *model, *one, *balls;
    nurbsx_clashes *clashes;
    int64_t count, bodies[4][2];
    int32_t kinds[4], unresolved[4];
    double xyz[4][6], distances[4];
    OK(nurbsx_model_create(5, (const nurbsx_body *const *)all, &model));
    OK(nurbsx_model_clash(NULL, model, 0.3, NULL, &clashes));
    OK(nurbsx_clashes_count(clashes, &count));
    CHECK(count == 4);
    OK(nurbsx_clashes_copy(clashes, 4, bodies[0], kinds, xyz[0], distances, unresolved));
    for (int i = 0; i < 4; i++) {
        CHECK(kinds[i] == i && !unresolved[i] && bodies[i][kinds[i] != NURBSX_CLASH_CONTAINED] == i + 1);
        NEAR(distances[i], kinds[i] == NURBSX_CLASH_CLOSE ? 0.25 : 0, 1e-5);
    }
    NEAR(xyz[3][2], 0, 1e-5);
    NEAR(xyz[3][5], -0.25, 1e-5);
    nurbsx_clashes_free(clashes);
    REFUSED(nurbsx_model_clash(NULL, model, -1, NULL, &clashes), NURBSX_ERROR_ARGUMENT, "clearance = -1");

    nurbsx_model_intersection *pairs;
    nurbsx_body_intersection *found;
    OK(nurbsx_model_create(1, (const nurbsx_body *const *)all, &one));
    OK(nurbsx_model_create(4, (const nurbsx_body *const *)all + 1, &balls));
    OK(nurbsx_model_model_intersect(NULL, one, balls, NULL, &pairs));
    OK(nurbsx_model_intersection_count(pairs, &count));
    OK(nurbsx_model_intersection_get(pairs, 0, bodies[0], &found));
    nurbsx_model_intersection_free(pairs);
    CHECK(count == 2 && bodies[0][0] == 0 && bodies[0][1] == 0);
    OK(nurbsx_body_intersection_copy_points(found, 1, xyz[0], NULL, NULL));
    NEAR(hypot(hypot(xyz[0][0] - 1.5, xyz[0][1] - 1), xyz[0][2] - 2), 0, 1e-5);
    nurbsx_body_intersection_free(found);
    nurbsx_model_free(model), nurbsx_model_free(one), nurbsx_model_free(balls);
    for (int i = 1; i < 5; i++) nurbsx_body_free(all[i]);
}

static void a_cancel_names_its_faces(const nurbsx_body *block) {
    nurbsx_surface *hills = bumps(12);
    nurbsx_body *sheet;
    nurbsx_context *context;
    nurbsx_body_intersection *found;
    int64_t faces[ROOM][2];
    int32_t reasons[ROOM];
    double bounds[ROOM][6];
    OK(nurbsx_context_create(&context));
    OK(nurbsx_body_build(NULL, 0, NULL, 0, NULL, NULL, 0, NULL, NULL, NULL, 0, NULL, 1, (const nurbsx_surface *const *)&hills,
                         NULL, NULL, NULL, &sheet));
    OK(nurbsx_context_cancel(context));
    CHECK(nurbsx_body_body_intersect(context, block, sheet, NULL, &found) == NURBSX_PARTIAL);
    OK(nurbsx_body_intersection_copy_unresolved(found, ROOM, faces[0], bounds[0], reasons));
    CHECK(reasons[0] == NURBSX_REASON_CANCEL && (faces[0][0] >= 0 || faces[0][1] >= 0) && bounds[0][0] <= bounds[0][3]);
    nurbsx_body_intersection_free(found);
    nurbsx_context_free(context);
    nurbsx_body_free(sheet);
    nurbsx_surface_free(hills);
}

int main(void) {
    nurbsx_body *block = block_body();
    a_ball_dips_into_the_top(block);
    a_surface_a_curve_and_itself(block);
    an_assembly(block);
    a_cancel_names_its_faces(block);
    nurbsx_body_free(block);
    return 0;
}
