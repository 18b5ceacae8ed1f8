// What the two shaders share. src/search/vulkan/part.rs has the same layouts.
//
// Each pass takes its parents from the top of its own stack, and pushes their children onto that of
// the next. The parents of the first pass are the roots, and the children of the last go to the host.

// A root, and a cell of each of its patches as two indices of 16 bits.
struct Pair {
    uint root;
    uint first;
    uint second;
};

layout(set = 0, binding = 2) buffer Stacks {
    // The size of the next dispatch, and its first parent.
    uint groups[3];
    uint first_parent;
    // What this round has cost, in the units of the work budget.
    uint work;
    // The pairs that wait for each pass, and after those the survivors of this round.
    uint counts[7];
    // The stacks of all passes but the first, `capacity` pairs each.
    Pair stacks[];
};

layout(push_constant) uniform Pass {
    // For each of the four parameters, the levels of this pass, and those of all passes so far.
    uvec4 levels;
    uvec4 depths;
    uint pass;
    uint pass_count;
    uint capacity;
    uint most_parents;
};
