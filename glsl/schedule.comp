// Sizes the next dispatch of a pass: as many parents as wait, and as have room for all their children.
#version 450
#include "stacks.glsl"

layout(local_size_x = 1) in;

void main() {
    if (pass == 0u) {
        work = 0u;
        counts[pass_count] = 0u;
    }
    uint room = (capacity - counts[pass + 1u]) >> (levels.x + levels.y + levels.z + levels.w);
    uint parents = min(min(counts[pass], most_parents), room);
    counts[pass] -= parents;
    first_parent = counts[pass];
    groups[0] = parents;
    groups[1] = 1u;
    groups[2] = 1u;
}
