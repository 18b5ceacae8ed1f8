// Times the primitives of nurbsx and the analytic surfaces of Open CASCADE, from plain numbers to the result.

#include <Geom_ConicalSurface.hxx>
#include <Geom_CylindricalSurface.hxx>
#include <Geom_Plane.hxx>
#include <Geom_RectangularTrimmedSurface.hxx>
#include <Geom_SphericalSurface.hxx>
#include <Geom_ToroidalSurface.hxx>
#include <Standard_Failure.hxx>
#include <cstdio>

#include "poses.hpp"
#include "primitive_cases.hpp"
#include "printing.hpp"
#include "tables.hpp"
#include "timing.hpp"
#include "trace.hpp"

/// The share by which a right length may be off. It is also how far the curves of Open CASCADE may be from the surfaces,
/// where those of nurbsx must keep the tolerance.
constexpr double SLACK = 1e-4;
/// The seconds after which a slow case gets no further round.
constexpr double BUDGET = 0.5;

static nurbsx::Surface nurbsx_shape(const Primitive &own) {
    using nurbsx::Surface;
    switch (own.kind) {
    case Kind::PLANE: return Surface::plane(own.frame, {-own.radius, own.radius}, {-own.radius, own.radius});
    case Kind::CYLINDER: return Surface::cylinder(own.frame, own.radius, own.height);
    case Kind::CONE: return Surface::cone(own.frame, own.radius, own.other_radius, own.height);
    case Kind::SPHERE: return Surface::sphere(own.frame, own.radius);
    default: return Surface::torus(own.frame, own.radius, own.other_radius);
    }
}

/// An endless surface is trimmed to the same extents. A closed direction is left whole.
static opencascade::handle<Geom_Surface> occt_shape(const Primitive &own) {
    auto xyz = [](const nurbsx::Vec3 &p) { return gp_XYZ(p[0], p[1], p[2]); };
    auto up_to = [](Geom_Surface *surface, double v) { return new Geom_RectangularTrimmedSurface(surface, 0.0, v, false); };
    const gp_Ax3 frame(xyz(own.frame.origin), xyz(own.frame.axis), xyz(own.frame.reference));
    const double r = own.radius, widening = own.other_radius - r;
    switch (own.kind) {
    case Kind::PLANE: return new Geom_RectangularTrimmedSurface(new Geom_Plane(frame), -r, r, -r, r);
    case Kind::CYLINDER: return up_to(new Geom_CylindricalSurface(frame, r), own.height);
    case Kind::CONE: return up_to(new Geom_ConicalSurface(frame, atan2(widening, own.height), r), hypot(widening, own.height));
    case Kind::SPHERE: return new Geom_SphericalSurface(frame, r);
    default: return new Geom_ToroidalSurface(frame, r, own.other_radius);
    }
}

static nurbsx::Result by_nurbsx(const PrimitiveCase &own) {
    static const nurbsx::Context context;
    return context.intersect(nurbsx_shape(own.a), nurbsx_shape(own.b), TOLERANCE);
}

/// With `in_parameters` it also gives the curves in both surfaces' parameters, as nurbsx does. Without, it is `GeomAPI_IntSS`.
template <bool in_parameters> static GeomInt_IntSS by_occt(const PrimitiveCase &own) {
    return GeomInt_IntSS(occt_shape(own.a), occt_shape(own.b), TOLERANCE, true, in_parameters, in_parameters);
}

static bool is_right(const Trace &trace, const PrimitiveCase &own, double most_distance) {
    auto is_on_both = [&](const Point &p) { return own.a.distance(p) <= most_distance && own.b.distance(p) <= most_distance; };
    auto are_on_both = [&](const std::vector<Point> &all) { return std::all_of(all.begin(), all.end(), is_on_both); };
    return trace.answer().matches(own.answer, SLACK) && are_on_both(trace.points) &&
           std::all_of(trace.curves.begin(), trace.curves.end(), are_on_both);
}

/// A run makes both surfaces, intersects them, and frees all. A kernel that is wrong or throws gets a time of zero.
template <class Kernel> static Trial trial_of(Kernel kernel, const PrimitiveCase &own, double most_distance) {
    try {
        if (is_right(trace_of(kernel(own)), own, most_distance)) return repeated([=] { kernel(own); });
    } catch (const Standard_Failure &) {
    } catch (const nurbsx::Error &) {
    }
    return [] { return 0.0; };
}

static void print_summary(const char *against, const std::vector<double> &ratios) {
    if (ratios.empty()) return;
    const size_t slower = std::count_if(ratios.begin(), ratios.end(), [](double ratio) { return ratio < 1; });
    printf("%s: median ratio %.2f, least %.3f; nurbsx is slower on %zu of %zu cases\n", against, median(ratios),
           *std::min_element(ratios.begin(), ratios.end()), slower, ratios.size());
}

static bool print_cases(const char *pose, const std::vector<PrimitiveCase> &cases) {
    printf("Intersections of primitives %s; times in µs\n\n", pose);
    printf("| group | case | nurbsx | Open CASCADE | the same, in space only | ratio | ratio, in space only |\n");
    printf("|---|---|---|---|---|---|---|\n");
    std::vector<double> ratios[2];
    int wrong = 0;
    for (const PrimitiveCase &own : cases) {
        std::vector<double> times = fastest_in_turns(
            BUDGET, {trial_of(by_nurbsx, own, TOLERANCE), trial_of(by_occt<true>, own, SLACK), trial_of(by_occt<false>, own, SLACK)});
        for (double &time : times) time = time > 0 ? 1e6 * time : NAN;
        printf("| %s | %s |", own.group, own.name);
        print_cells(times, "wrong");
        for (int peer = 0; peer < 2; peer++) {
            const double ratio = times[1 + peer] / times[0];
            print_cells({ratio});
            if (!std::isnan(ratio)) ratios[peer].push_back(ratio);
        }
        printf("\n");
        wrong += std::isnan(times[0]);
    }
    printf("\n");
    print_summary("with curves in the parameters", ratios[0]);
    print_summary("in space only", ratios[1]);
    return wrong == 0;
}

bool print_primitives() {
    std::vector<PrimitiveCase> cases = primitive_cases();
    const bool is_right_along_axes = print_cases("along the axes", cases);
    // Rounding now leaves no two axes exactly parallel or square.
    for (PrimitiveCase &own : cases)
        for (Primitive *shape : {&own.a, &own.b}) *shape = in_general_pose(*shape);
    printf("\n");
    return print_cases("in a general pose", cases) && is_right_along_axes;
}
