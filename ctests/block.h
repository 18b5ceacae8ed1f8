/* The block from (-2, -1.5, 0) to (2, 1.5, 2), with a hole of radius 1 about z, from flat arrays. */
#ifndef NURBSX_BLOCK_H
#define NURBSX_BLOCK_H

#include "check.h"

enum { BOTTOM, TOP, LEFT, RIGHT, FRONT, BACK, HOLE };
/* The edges round the hole. */
enum { LOWER_RIM, UPPER_RIM };
#define BLOCK_VOLUME (24 - 2 * PI)
#define BLOCK_AREA (52 + 2 * PI)

typedef struct {
    int64_t edge_count, coedge_count, loop_count, face_count;
    double points[10][3];
    nurbsx_curve *curves[14];
    nurbsx_surface *surfaces[7];
    int64_t edge_vertices[14][2], coedge_edges[28], loop_ends[10], face_ends[7];
    int32_t coedge_senses[28], senses[7];
} Block;

static inline void add_coedge(Block *block, int64_t edge, int32_t sense) {
    block->coedge_edges[block->coedge_count] = edge;
    block->coedge_senses[block->coedge_count++] = sense;
}

static inline void add_ring(Block *block, int64_t edge, int32_t sense) {
    add_coedge(block, edge, sense);
    block->loop_ends[block->loop_count++] = block->coedge_count;
}

/* Runs along the edge between two corners, which is added when it is first met. */
static inline void add_side(Block *block, int64_t from, int64_t to) {
    for (int64_t edge = 0; edge < block->edge_count; edge++)
        if (block->edge_vertices[edge][0] == to && block->edge_vertices[edge][1] == from) {
            add_coedge(block, edge, 0);
            return;
        }
    OK(nurbsx_curve_create_segment(block->points[from], block->points[to], &block->curves[block->edge_count]));
    block->edge_vertices[block->edge_count][0] = from, block->edge_vertices[block->edge_count][1] = to;
    add_coedge(block, block->edge_count++, 1);
}

static inline Block block_arrays(void) {
    /* The bits of a corner's number say whether its x, y and z are high. */
    static const int corners[6][4] = {{0, 2, 3, 1}, {4, 5, 7, 6}, {0, 4, 6, 2}, {1, 3, 7, 5}, {0, 1, 5, 4}, {2, 6, 7, 3}};
    static const double frames[6][9] = {{0, 0, 0, 0, 0, -1, 1, 0, 0}, {0, 0, 2, 0, 0, 1, 1, 0, 0},
                                        {-2, 0, 0, -1, 0, 0, 0, 1, 0}, {2, 0, 0, 1, 0, 0, 0, 1, 0},
                                        {0, -1.5, 0, 0, -1, 0, 1, 0, 0}, {0, 1.5, 0, 0, 1, 0, 1, 0, 0}};
    static const double domain[4] = {-3, 3, -3, 3};
    Block block;
    memset(&block, 0, sizeof block);
    for (int i = 0; i < 8; i++)
        block.points[i][0] = i & 1 ? 2 : -2, block.points[i][1] = i & 2 ? 1.5 : -1.5, block.points[i][2] = i & 4 ? 2 : 0;
    for (int rim = LOWER_RIM; rim <= UPPER_RIM; rim++) {
        block.points[8 + rim][0] = 1, block.points[8 + rim][2] = 2 * rim;
        block.edge_vertices[rim][0] = block.edge_vertices[rim][1] = 8 + rim;
        OK(nurbsx_curve_create_arc(rim == UPPER_RIM ? frames[TOP] : NULL, 1, 0, 2 * PI, &block.curves[block.edge_count++]));
    }
    for (int face = BOTTOM; face < HOLE; face++) {
        OK(nurbsx_surface_create_plane(frames[face], domain, &block.surfaces[face]));
        for (int i = 0; i < 4; i++) add_side(&block, corners[face][i], corners[face][(i + 1) % 4]);
        block.loop_ends[block.loop_count++] = block.coedge_count;
        if (face == BOTTOM) add_ring(&block, LOWER_RIM, 1);
        if (face == TOP) add_ring(&block, UPPER_RIM, 0);
        block.senses[face] = 1, block.face_ends[face] = block.loop_count;
    }
    OK(nurbsx_surface_create_cylinder(NULL, 1, 2, &block.surfaces[HOLE]));
    add_ring(&block, LOWER_RIM, 0);
    add_ring(&block, UPPER_RIM, 1);
    block.face_ends[HOLE] = block.loop_count, block.face_count = 7;
    return block;
}

static inline nurbsx_status build(const Block *block, nurbsx_body **body) {
    return nurbsx_body_build(NULL, 10, block->points[0], block->edge_count, (const nurbsx_curve *const *)block->curves,
                             block->edge_vertices[0], block->coedge_count, block->coedge_edges, block->coedge_senses, NULL,
                             block->loop_count, block->loop_ends, block->face_count,
                             (const nurbsx_surface *const *)block->surfaces, block->senses, block->face_ends, NULL, body);
}

static inline void free_arrays(Block *block) {
    for (int i = 0; i < 14; i++) nurbsx_curve_free(block->curves[i]);
    for (int i = 0; i < 7; i++) nurbsx_surface_free(block->surfaces[i]);
}

static inline nurbsx_body *block_body(void) {
    Block block = block_arrays();
    nurbsx_body *body;
    OK(build(&block, &body));
    free_arrays(&block);
    return body;
}

/* Takes the body over. */
static inline nurbsx_model *model_of(nurbsx_body *body) {
    nurbsx_model *model;
    OK(nurbsx_model_create(1, (const nurbsx_body *const *)&body, &model));
    nurbsx_body_free(body);
    return model;
}

/* The block is a prism, so its signed distance follows from that of its outline and from the height. */
static inline double block_distance(const double point[3]) {
    const double x = fabs(point[0]) - 2, y = fabs(point[1]) - 1.5, z = fabs(point[2] - 1) - 1;
    const double across = fmax(hypot(fmax(x, 0), fmax(y, 0)) + fmin(fmax(x, y), 0), 1 - hypot(point[0], point[1]));
    return hypot(fmax(across, 0), fmax(z, 0)) + fmin(fmax(across, z), 0);
}

#endif
