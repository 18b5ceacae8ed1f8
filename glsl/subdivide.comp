// Splits pairs of cells by up to two levels in each of their four parameters, and appends the pairs
// of parts that are not proved apart. One work group takes one pair.
#version 450
#include "affine.glsl"

layout(local_size_x = 64) in;

// Two patches. Each net is homogeneous, relative to its patch's centre, the second index fastest.
struct Root {
    // The second centre minus the first, and the distance beyond which cells are apart.
    vec4 shift_and_margin;
    // For each patch its first control point, and its two degrees in 16 bits each.
    uvec2 first;
    uvec2 degrees;
};

layout(set = 0, binding = 0) readonly buffer Nets { vec4 points[]; };
layout(set = 0, binding = 1) readonly buffer Roots { Root roots[]; };
// A pair is its root, a cell of each patch as two indices of 16 bits, and a spare word.
layout(set = 0, binding = 2) readonly buffer Parents { uvec4 parents[]; };
layout(set = 0, binding = 3) writeonly buffer Children { uvec4 children[]; };
// It counts on past the capacity, which tells the host to take fewer parents at a time.
layout(set = 0, binding = 4) buffer Counter { uint count; };

layout(push_constant) uniform Pass {
    // For each of the four parameters, the levels of this pass, and those of all passes so far.
    uvec4 levels;
    uvec4 depths;
    uint first_parent;
    uint capacity;
};

shared Form forms[2][16];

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
    uvec4 parent = parents[first_parent + gl_WorkGroupID.x];
    Root root = roots[parent.x];
    uint thread = gl_LocalInvocationID.x;
    uint side = thread >> 4;
    uvec2 a;
    uvec2 b;
    if (side < 2u && part_of(parent[side + 1u], thread & 15u, side == 0u ? levels.xy : levels.zw, a)) {
        uvec2 degree = uvec2(root.degrees[side] >> 16, root.degrees[side] & 0xFFFFu);
        forms[side][thread & 15u] = enclose(root.first[side], degree, a, side == 0u ? depths.xy : depths.zw);
    }
    barrier();

    for (uint index = thread; index < 256u; index += 64u) {
        if (part_of(parent.y, index >> 4, levels.xy, a) && part_of(parent.z, index & 15u, levels.zw, b)
            && !apart(forms[0][index >> 4], forms[1][index & 15u], root.shift_and_margin.xyz, root.shift_and_margin.w)) {
            uint slot = atomicAdd(count, 1u);
            if (slot < capacity) {
                children[slot] = uvec4(parent.x, a.x << 16 | a.y, b.x << 16 | b.y, 0u);
            }
        }
    }
}
