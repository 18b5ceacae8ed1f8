// Splits pairs of cells by up to two levels in each of their four parameters, and appends the pairs
// of parts that are not proved apart. One work group takes one pair.
#version 450
#include "affine.glsl"
#include "stacks.glsl"

layout(local_size_x = 64) in;

// Two patches. Each net is homogeneous, relative to its patch's centre, the second index fastest.
struct Root {
    // The second centre minus the first, and the distance beyond which cells are apart.
    vec4 shift_and_margin;
    // For each patch its first control point.
    uvec2 first;
    // The two degrees of each patch in 8 bits each, the first lowest.
    uint degrees;
    // The work of splitting one pair of its cells.
    uint cost;
};

layout(set = 0, binding = 0) readonly buffer Nets { vec4 points[]; };
layout(set = 0, binding = 1) readonly buffer Roots { Root roots[]; };
// In the host's memory, so it is written once and never read.
layout(set = 0, binding = 3) writeonly buffer Survivors { Pair survivors[]; };

shared Form forms[2][16];
// The children of this group, and where the first goes.
shared uint child_count;
shared uint first_child;

// De Casteljau's recurrence on affine forms of the two parameters.
Form enclose(uint first, uvec2 degree, uvec2 cell, uvec2 depth) {
    vec2 radius = vec2(ldexp(0.5, -int(depth.x)), ldexp(0.5, -int(depth.y)));
    vec2 middle = vec2(2u * cell + 1u) * radius;
    Form row[33];
    Form column[33];
    for (uint i = 0u; i <= degree.x; i++) {
        for (uint j = 0u; j <= degree.y; j++) {
            vec4 point = points[first + i * (degree.y + 1u) + j];
            row[j] = Form(point, vec4(0.0), vec4(0.0), ROUNDING * abs(point));
        }
        for (uint level = degree.y; level > 0u; level--) {
            for (uint j = 0u; j < level; j++) {
                row[j] = blend(row[j], row[j + 1u], middle.y, vec2(0.0, radius.y));
            }
        }
        column[i] = row[0];
    }
    for (uint level = degree.x; level > 0u; level--) {
        for (uint i = 0u; i < level; i++) {
            column[i] = blend(column[i], column[i + 1u], middle.x, vec2(radius.x, 0.0));
        }
    }
    return project(column[0]);
}

// Part `index` of a cell, in a grid of four by four of which only the first 2^levels a side are used.
bool part_of(uint cell, uint index, uvec2 own_levels, out uvec2 part) {
    uvec2 within = uvec2(index >> 2, index & 3u);
    part = (uvec2(cell >> 16, cell & 0xFFFFu) << own_levels) + within;
    return all(lessThan(within, uvec2(1u) << own_levels));
}

void main() {
    uint index = first_parent + gl_WorkGroupID.x;
    Pair parent = Pair(index, 0u, 0u);
    if (pass > 0u) {
        parent = stacks[(pass - 1u) * capacity + index];
    }
    Root root = roots[parent.root];
    uint thread = gl_LocalInvocationID.x;
    uint side = thread >> 4;
    uvec2 a;
    uvec2 b;
    if (side < 2u && part_of(side == 0u ? parent.first : parent.second, thread & 15u, side == 0u ? levels.xy : levels.zw, a)) {
        uvec2 degree = uvec2(root.degrees >> (16u * side), root.degrees >> (16u * side + 8u)) & 0xFFu;
        forms[side][thread & 15u] = enclose(root.first[side], degree, a, side == 0u ? depths.xy : depths.zw);
    }
    if (thread == 0u) {
        child_count = 0u;
    }
    barrier();

    // Each thread tests four of the 256 pairs of parts.
    Pair children[4];
    uint count = 0u;
    for (uint parts = thread; parts < 256u; parts += 64u) {
        if (part_of(parent.first, parts >> 4, levels.xy, a) && part_of(parent.second, parts & 15u, levels.zw, b)
            && !apart(forms[0][parts >> 4], forms[1][parts & 15u], root.shift_and_margin.xyz, root.shift_and_margin.w)) {
            children[count++] = Pair(parent.root, a.x << 16 | a.y, b.x << 16 | b.y);
        }
    }
    uint own_first = atomicAdd(child_count, count);
    barrier();

    // The group takes its room in one piece.
    if (thread == 0u) {
        first_child = atomicAdd(counts[pass + 1u], child_count);
        atomicAdd(work, root.cost);
    }
    barrier();

    for (uint i = 0u; i < count; i++) {
        uint slot = first_child + own_first + i;
        if (pass + 1u == pass_count) {
            survivors[slot] = children[i];
        } else {
            stacks[pass * capacity + slot] = children[i];
        }
    }
}
