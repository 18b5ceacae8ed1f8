// Open CASCADE's offsets are approximated only when asked for, and trims that rounding has widened convert.

#include <Geom_Circle.hxx>
#include <Geom_CylindricalSurface.hxx>
#include <Geom_Ellipse.hxx>
#include <Geom_OffsetCurve.hxx>
#include <Geom_SphericalSurface.hxx>
#include <Geom_ToroidalSurface.hxx>
#include <NCollection_Array2.hxx>
#include <gp_Ax3.hxx>
#include <nurbsx_occt.hpp>

#include "check.h"

namespace occt = nurbsx::occt;
using OcctCurve = opencascade::handle<Geom_Curve>;
using OcctSurface = opencascade::handle<Geom_Surface>;

static double distance(const gp_Pnt &point, const nurbsx::Vec3 &other) {
    return point.Distance({other[0], other[1], other[2]});
}

static OcctSurface trimmed(const OcctSurface &surface, double u0, double u1, double v0, double v1) {
    return new Geom_RectangularTrimmedSurface(surface, u0, u1, v0, v1);
}

static OcctCurve offset_ellipse() {
    return new Geom_OffsetCurve(OcctCurve(new Geom_Ellipse(gp_Ax2(), 2, 1)), 0.3, gp_Dir(0, 0, 1));
}

static OcctSurface offset_hill() {
    NCollection_Array2<gp_Pnt> poles(0, 2, 0, 2);
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++) poles(i, j).SetCoord(i - 1, j - 1, i == 1 && j == 1 ? 2 : 0);
    return new Geom_OffsetSurface(OcctSurface(new Geom_BezierSurface(poles)), 0.2);
}

static std::vector<OcctSurface> inexact_surfaces() {
    const OcctCurve arc = new Geom_TrimmedCurve(offset_ellipse(), 0.1, 1.4);
    return {offset_hill(), trimmed(offset_hill(), 0.1, 0.9, 0.2, 1),
            new Geom_SurfaceOfRevolution(arc, gp_Ax1(gp_Pnt(), gp_Dir(1, 0, 0))),
            trimmed(new Geom_SurfaceOfLinearExtrusion(arc, gp_Dir(0, 0, 1)), 0.2, 1.3, 0, 1)};
}

static void offsets_are_refused_without_a_tolerance() {
    THROWS(occt::to_curve(offset_ellipse()), "approximate");
    THROWS(occt::as_bspline(OcctCurve(new Geom_TrimmedCurve(offset_ellipse(), 0, 1))), "approximate");
    for (const OcctSurface &surface : inexact_surfaces()) THROWS(occt::to_surface(surface), "approximate");

    // The offset of a sphere is one.
    const OcctSurface ball = new Geom_OffsetSurface(OcctSurface(new Geom_SphericalSurface(gp_Ax3(), 1)), 0.5);
    for (const OcctSurface &surface : {ball, trimmed(ball, 0, 2, 0, 1)}) {
        NEAR(distance(gp_Pnt(), occt::to_surface(surface).point(0.7, 0.3)), 1.5, 1e-14);
        CHECK(occt::approximate(surface, 1e-3).error == 0);
    }
}

static void an_approximation_keeps_its_tolerance() {
    const OcctCurve curve = offset_ellipse();
    for (double tolerance : {1e-4, 1e-8}) {
        const auto fit = occt::approximate(curve, tolerance);
        CHECK(0 < fit.error && fit.error <= tolerance);
        for (double t = 0; t < 6.28; t += 0.0137) CHECK(fit.bspline->Value(t).Distance(curve->Value(t)) <= 1.1 * fit.error);

        for (const OcctSurface &surface : inexact_surfaces()) {
            const auto sheet = occt::approximate(surface, tolerance);
            CHECK(0 < sheet.error && sheet.error <= tolerance);
            const nurbsx::Surface ours = occt::to_surface(sheet.bspline);
            const auto [u, v] = ours.domain();
            for (int i = 0; i <= 500; i++) {
                const double s = u[0] + (u[1] - u[0]) * i / 500, t = v[0] + (v[1] - v[0]) * (i % 37) / 36;
                CHECK(distance(surface->Value(s, t), ours.point(s, t)) <= 1.1 * sheet.error);
            }
        }
    }
    THROWS(occt::approximate(curve, 1e-18), "finer than Open CASCADE approximates");
    THROWS(occt::approximate(curve, 0), "tolerance is not positive");
    THROWS(occt::approximate(OcctSurface(), 1e-6), "surface is null");
}

static void a_section_of_an_offset_is_on_the_hosts_surface() {
    const OcctSurface hill = offset_hill();
    const auto fit = occt::approximate(hill, 1e-8);
    const auto cuts = nurbsx::Context().sections(occt::to_surface(fit.bspline), {0, 0, 1}, {0.5}, 1e-7);
    CHECK(cuts[0].is_complete() && cuts[0].branches().size() == 1);
    for (const nurbsx::Location &at : cuts[0].branches()[0].to_polyline(1e-4).locations)
        CHECK(distance(hill->Value(at.a[0], at.a[1]), at.xyz) <= cuts[0].error_bound() + fit.error);
}

static void trims_may_reach_past_poles_and_periods() {
    const OcctSurface ball = new Geom_SphericalSurface(gp_Ax3(), 2), ring = new Geom_ToroidalSurface(gp_Ax3(), 2, 0.5);
    gp_Ax3 left_handed;
    left_handed.YReverse();
    const OcctSurface pipe = new Geom_CylindricalSurface(left_handed, 2);
    for (double past : {0.0, 3e-16, 1e-15, 1e-12, 5e-10})
        for (double start : {0.0, -past, past, 1.0, PI, -PI / 2, 2 * PI / 3 + past})
            for (double width : {PI / 2, PI, 2 * PI - past, 2 * PI + past}) {
                for (double radius : {2.0, 3.0})
                    for (double low : {-PI / 2 - past, 0.0}) {
                        OcctSurface part = trimmed(ball, start, start + width, low, PI / 2 + past);
                        if (radius > 2) part = new Geom_OffsetSurface(part, 1);
                        const auto face = occt::to_surface(part);
                        const auto [u, v] = face.domain();
                        NEAR(distance({0, 0, radius}, face.point(u[0], v[1])), 0, 1e-14);
                        NEAR(face.point(u[1], v[0])[2], low < 0 ? -radius : 0, 1e-14);
                        NEAR(distance({}, face.point((u[0] + 2 * u[1]) / 3, (v[0] + 2 * v[1]) / 3)), radius, 1e-14);
                    }
                for (const OcctSurface &basis : {ring, pipe}) {
                    const OcctSurface part = trimmed(basis, start, start + width, start, start + 2 * PI + past);
                    const auto face = occt::to_surface(part);
                    const auto [u, v] = face.domain();
                    for (size_t end : {0, 1})
                        NEAR(distance(part->Value(u[end], v[end]), face.point(u[end], v[end])), 0, 1e-13);
                    const auto [x, y, z] = face.point((u[0] + 2 * u[1]) / 3, (v[0] + 4 * v[1]) / 5);
                    NEAR(hypot(hypot(x, y) - 2, basis == ring ? z : 0), basis == ring ? 0.5 : 0, 1e-14);
                }
            }
}

static void a_distance_between_converted_shapes() {
    const OcctCurve circle = new Geom_Circle(gp_Ax2(gp_Pnt(0, 0, 4), gp_Dir(0, 0, 1)), 3);
    const OcctSurface ball = new Geom_SphericalSurface(gp_Ax3(), 2);
    const nurbsx::Separation found = nurbsx::Context().distance(occt::to_surface(ball), occt::to_curve(circle), 1e-6);
    CHECK(found.is_complete && found.lower <= 3 + 1e-14 && 3 - 1e-14 <= found.upper);
}

int main() {
    offsets_are_refused_without_a_tolerance();
    an_approximation_keeps_its_tolerance();
    a_section_of_an_offset_is_on_the_hosts_surface();
    trims_may_reach_past_poles_and_periods();
    a_distance_between_converted_shapes();
}
