// Rounded affine arithmetic in single precision.
//
// Vulkan rounds sums and products in an unspecified direction, divides to 2.5 units in the last
// place, and may fuse operations or flush denormals. Every bound below therefore grows by ROUNDING
// times the size of what it was computed from, which covers sixteen such operations in any order,
// and by TINY.

const float ROUNDING = 1.0 / 524288.0;
const float TINY = 1e-30;

// centre + u e1 + v e2 + error e3 in each channel, with |e| <= 1; e1 and e2 are the cell's parameters.
struct Form {
    vec4 centre;
    vec4 u;
    vec4 v;
    vec4 error;
};

vec4 size_of(Form form) {
    return abs(form.centre) + abs(form.u) + abs(form.v) + form.error;
}

// (1 - t) a + t b for t = middle + radius.x e1 + radius.y e2, which stays within [0, 1].
Form blend(Form a, Form b, float middle, vec2 radius) {
    vec4 step = b.centre - a.centre;
    vec4 twist = (radius.x + radius.y) * (abs(b.u - a.u) + abs(b.v - a.v));
    vec4 error = max(a.error, b.error) + twist + ROUNDING * max(size_of(a), size_of(b)) + TINY;
    return Form(
        a.centre + middle * step,
        a.u + middle * (b.u - a.u) + radius.x * step,
        a.v + middle * (b.v - a.v) + radius.y * step,
        error
    );
}

// The first three channels over the fourth. The result's fourth channel is 1 if that is proved positive.
Form project(Form form) {
    float weight = form.centre.w;
    float sway = abs(form.u.w) + abs(form.v.w) + form.error.w;
    float least = weight - sway - ROUNDING * (weight + sway);
    if (!(least > 1e-20)) {
        return Form(vec4(0.0), vec4(0.0), vec4(0.0), vec4(0.0));
    }
    vec3 centre = form.centre.xyz / weight;
    vec3 u = (form.u.xyz - centre * form.u.w) / weight;
    vec3 v = (form.v.xyz - centre * form.v.w) / weight;
    vec3 rest = form.error.xyz + abs(centre) * form.error.w + (abs(u) + abs(v)) * sway;
    vec3 size = size_of(form).xyz + abs(centre) * (weight + sway);
    return Form(vec4(centre, 1.0), vec4(u, 0.0), vec4(v, 0.0), vec4((rest + ROUNDING * (size + rest) + TINY) / least, 0.0));
}

// Whether `axis` proves two projected forms, the second moved by `shift`, more than `margin` apart.
bool apart_along(Form a, Form b, vec3 shift, float margin, vec3 axis) {
    float largest = max(max(abs(axis.x), abs(axis.y)), abs(axis.z));
    if (!(largest > TINY)) {
        return false;
    }
    axis /= largest;
    float between = abs(dot(b.centre.xyz + shift - a.centre.xyz, axis));
    float spread = abs(dot(a.u.xyz, axis)) + abs(dot(a.v.xyz, axis)) + abs(dot(b.u.xyz, axis)) + abs(dot(b.v.xyz, axis));
    vec3 slack = a.error.xyz + b.error.xyz + margin;
    slack += ROUNDING * (size_of(a).xyz + size_of(b).xyz + abs(shift) + slack) + TINY;
    return between > spread + dot(slack, abs(axis));
}

bool apart(Form a, Form b, vec3 shift, float margin) {
    if (a.centre.w == 0.0 || b.centre.w == 0.0) {
        return false;
    }
    vec3 first = cross(a.u.xyz, a.v.xyz);
    vec3 second = cross(b.u.xyz, b.v.xyz);
    return apart_along(a, b, shift, margin, first) || apart_along(a, b, shift, margin, second)
        || apart_along(a, b, shift, margin, cross(a.u.xyz, b.u.xyz)) || apart_along(a, b, shift, margin, cross(a.u.xyz, b.v.xyz))
        || apart_along(a, b, shift, margin, cross(a.v.xyz, b.u.xyz)) || apart_along(a, b, shift, margin, cross(a.v.xyz, b.v.xyz))
        || apart_along(a, b, shift, margin, cross(first, a.u.xyz)) || apart_along(a, b, shift, margin, cross(first, a.v.xyz))
        || apart_along(a, b, shift, margin, cross(second, b.u.xyz)) || apart_along(a, b, shift, margin, cross(second, b.v.xyz));
}
