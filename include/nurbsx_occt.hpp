// Between nurbsx and Open CASCADE. A host that includes this links TKGeomBase, TKG3d, TKG2d, TKMath and TKernel.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef NURBSX_OCCT_HPP
#define NURBSX_OCCT_HPP

#include <Geom2d_BSplineCurve.hxx>
#include <GeomConvert.hxx>
#include <GeomConvert_ApproxCurve.hxx>
#include <GeomConvert_ApproxSurface.hxx>
#include <Geom_BSplineCurve.hxx>
#include <Geom_BSplineSurface.hxx>
#include <Geom_BezierCurve.hxx>
#include <Geom_BezierSurface.hxx>
#include <Geom_Circle.hxx>
#include <Geom_Conic.hxx>
#include <Geom_ElementarySurface.hxx>
#include <Geom_Ellipse.hxx>
#include <Geom_Line.hxx>
#include <Geom_OffsetSurface.hxx>
#include <Geom_RectangularTrimmedSurface.hxx>
#include <Geom_SurfaceOfLinearExtrusion.hxx>
#include <Geom_SurfaceOfRevolution.hxx>
#include <Geom_TrimmedCurve.hxx>
#include <NCollection_Array1.hxx>
#include <Precision.hxx>
#include <Standard_Failure.hxx>
#include <Standard_Version.hxx>
#include <gp_Ax3.hxx>
#include <gp_Pnt.hxx>
#include <gp_Pnt2d.hxx>
#include <algorithm>
#include <cmath>
#include <cstdio>

#include "nurbsx.hpp"

namespace nurbsx {
namespace detail {

/// The arrays behind a descriptor in Open CASCADE's layout.
struct OcctArrays {
    std::vector<double> knots[2], points, weights;
    std::vector<int32_t> multiplicities[2];
    nurbsx_descriptor net{};

    void set_axis(int axis, int degree, int poles, bool is_periodic, const NCollection_Array1<double> &values,
                  const NCollection_Array1<int> &times) {
        knots[axis].assign(values.begin(), values.end());
        multiplicities[axis].assign(times.begin(), times.end());
        net.degree[axis] = degree;
        net.point_count[axis] = poles;
        net.knot_form[axis] = is_periodic ? NURBSX_KNOTS_PERIODIC : NURBSX_KNOTS_DISTINCT;
        net.knot_count[axis] = count(knots[axis]);
        net.knots[axis] = knots[axis].data();
        net.multiplicities[axis] = multiplicities[axis].data();
    }
    void add(const gp_Pnt &pole, double weight) {
        points.insert(points.end(), {pole.X(), pole.Y(), pole.Z()});
        weights.push_back(weight);
    }
    const nurbsx_descriptor &descriptor() {
        net.size = sizeof net;
        net.dimension = 3;
        net.weight_form = NURBSX_WEIGHTS_SEPARATE;
        net.points = points.data();
        net.weights = weights.data();
        return net;
    }
};

using OcctCurve = opencascade::handle<Geom_Curve>;
using OcctSurface = opencascade::handle<Geom_Surface>;

/// Null if the shape is of another kind.
template <class Kind, class Shape> const Kind *as(const opencascade::handle<Shape> &shape) {
    return dynamic_cast<const Kind *>(shape.get());
}

/// The surface without its trims, and without offsets that give an elementary surface.
inline OcctSurface bare(const OcctSurface &surface) {
    if (auto trimmed = as<Geom_RectangularTrimmedSurface>(surface)) return bare(trimmed->BasisSurface());
    auto offset = as<Geom_OffsetSurface>(surface);
    const OcctSurface same = offset ? offset->Surface() : OcctSurface();
    return same.IsNull() ? surface : bare(same);
}

/// Whether GeomConvert has a closed form for it. It approximates any other shape, at a tolerance of its own.
inline bool is_exact(const OcctCurve &curve) {
    if (auto trimmed = as<Geom_TrimmedCurve>(curve)) return is_exact(trimmed->BasisCurve());
    return as<Geom_Line>(curve) || as<Geom_Conic>(curve) || as<Geom_BezierCurve>(curve) || as<Geom_BSplineCurve>(curve);
}

inline bool is_exact(const OcctSurface &surface) {
    const OcctSurface own = bare(surface);
    if (auto revolved = as<Geom_SurfaceOfRevolution>(own)) return is_exact(revolved->BasisCurve());
    if (auto extruded = as<Geom_SurfaceOfLinearExtrusion>(own)) return is_exact(extruded->BasisCurve());
    return as<Geom_ElementarySurface>(own) || as<Geom_BezierSurface>(own) || as<Geom_BSplineSurface>(own);
}

/// The range of each parameter; a curve's second is empty.
inline std::array<Vec2, 2> ranges(const OcctCurve &curve) {
    return {Vec2{curve->FirstParameter(), curve->LastParameter()}, Vec2{0, 0}};
}

inline std::array<Vec2, 2> ranges(const OcctSurface &surface) {
    std::array<Vec2, 2> all{};
    surface->Bounds(all[0][0], all[0][1], all[1][0], all[1][1]);
    return all;
}

/// The same elementary surface, with u counted from `angle`.
inline OcctSurface turned(const Geom_ElementarySurface &surface, double angle) {
    gp_Ax3 position = surface.Position();
    position.SetXDirection(
        gp_Dir(position.XDirection().XYZ() * std::cos(angle) + position.YDirection().XYZ() * std::sin(angle)));
    const auto copy = opencascade::handle<Geom_ElementarySurface>::DownCast(surface.Copy());
    copy->SetPosition(position);
    return OcctSurface(copy.get());
}

/// GeomConvert's B-spline of a surface, whose trim is first made one that it can take.
///
/// Open CASCADE lets a trim reach past a pole, a border or a whole period by its parametric tolerance, and then refuses to
/// convert it. It may also lose all control points of a whole turn that does not start at zero.
inline opencascade::handle<Geom_BSplineSurface> bspline_of(const OcctSurface &surface) {
    OcctSurface basis = bare(surface);
    const auto given = ranges(surface), whole = ranges(basis);
    auto cut = given;
    double shift = 0;
    for (size_t axis = 0; axis < 2; axis++) {
        auto &[from, to] = cut[axis];
        const double period = whole[axis][1] - whole[axis][0];
        const auto elementary = as<Geom_ElementarySurface>(basis);
        if (!(axis == 0 ? basis->IsUPeriodic() : basis->IsVPeriodic())) {
            from = (std::max)(from, whole[axis][0]);
            to = (std::min)(to, whole[axis][1]);
        } else if (axis == 0 && elementary && to - from >= period - Precision::PConfusion()) {
            shift = from;
            cut[axis] = whole[axis];
            if (shift != 0) basis = turned(*elementary, shift);
        } else if (to - from > period) {
            to = from + period;
            if (to - from > period) to = std::nextafter(to, from);
        }
    }
    if (cut == given) return GeomConvert::SurfaceToBSplineSurface(surface);
    const auto own = GeomConvert::SurfaceToBSplineSurface(
        new Geom_RectangularTrimmedSurface(basis, cut[0][0], cut[0][1], cut[1][0], cut[1][1]));
    if (shift != 0) {
        NCollection_Array1<double> knots(own->UKnots());
        for (double &knot : knots) knot += shift;
        own->SetUKnots(knots);
    }
    return own;
}

inline const char *cause_of(const Standard_Failure &failure) {
#if OCC_VERSION_HEX >= 0x080000
    return failure.what();
#else
    return failure.GetMessageString();
#endif
}

/// Runs a conversion of a bounded shape, and gives Open CASCADE's failures as errors.
template <class Shape, class Convert>
auto converted(const opencascade::handle<Shape> &shape, const std::string &name, Convert convert) {
    if (shape.IsNull()) throw Error(NURBSX_ERROR_ARGUMENT, name + " is null");
    try {
        for (const Vec2 &range : ranges(shape))
            if (Precision::IsInfinite(range[0]) || Precision::IsInfinite(range[1]))
                throw Error(NURBSX_ERROR_ARGUMENT, name + " is unbounded, and has no B-spline form; trim it");
        return convert();
    } catch (const Standard_Failure &failure) {
        throw Error(NURBSX_ERROR_ARGUMENT, name + " could not be converted by Open CASCADE (" + cause_of(failure) + ")");
    }
}

template <class BSpline, class Shape, class Convert>
opencascade::handle<BSpline> exactly(const opencascade::handle<Shape> &shape, const std::string &name, Convert convert) {
    return converted(shape, name, [&] {
        if (!is_exact(shape))
            throw Error(NURBSX_ERROR_ARGUMENT, name + " is an offset or another shape with no exact B-spline form; "
                                                      "give nurbsx::occt::approximate a tolerance for it");
        auto same = opencascade::handle<BSpline>::DownCast(shape);
        return same.IsNull() ? convert() : same;
    });
}

/// The highest degree of Open CASCADE's approximations, and the most spans or patches that one is given.
constexpr int approximation_degree = 14, approximation_pieces = 4096;

/// A fit is asked for this share of the tolerance, since its own figure comes from few samples.
constexpr double approximation_aim = 0.5;

/// The knots, and between them two parameters for each degree.
inline std::vector<double> samples(const NCollection_Array1<double> &knots, int degree) {
    std::vector<double> all{knots.First()};
    for (int i = knots.Lower(); i < knots.Upper(); i++) {
        for (int k = 1; k < 2 * degree + 2; k++) all.push_back(knots(i) + (knots(i + 1) - knots(i)) * k / (2 * degree + 2));
        all.push_back(knots(i + 1));
    }
    return all;
}

/// The larger of two errors, of which one that is not a number is the larger.
inline double worse(double error, double other) { return std::isnan(error) || error > other ? error : other; }

inline void require_tolerance(double tolerance) {
    require(tolerance > 0 && std::isfinite(tolerance), "tolerance is not positive and finite");
}

inline void require_within(double error, double tolerance) {
    if (error <= tolerance) return;
    char message[128];
    std::snprintf(message, sizeof message, "tolerance = %g is finer than Open CASCADE approximates the shape; it reached %g",
                  tolerance, error);
    throw Error(NURBSX_ERROR_TOLERANCE, message);
}

template <class BSpline, class Poles> opencascade::handle<BSpline> with_knots(const Spline &spline, const Poles &poles) {
    std::vector<double> values;
    std::vector<int> times;
    for (double knot : spline.knots) {
        if (values.empty() || knot != values.back()) values.push_back(knot), times.push_back(0);
        times.back()++;
    }
    const int last = static_cast<int>(values.size());
    return new BSpline(poles, NCollection_Array1<double>(values[0], 1, last),
                       NCollection_Array1<int>(times[0], 1, last), spline.degree);
}

inline opencascade::handle<Geom_BSplineCurve> curve_from(const Spline &spline) {
    NCollection_Array1<gp_Pnt> poles(1, static_cast<int>(spline.points.size() / 3));
    const double *at = spline.points.data();
    for (int i = 1; i <= poles.Upper(); i++, at += 3) poles(i).SetCoord(at[0], at[1], at[2]);
    return with_knots<Geom_BSplineCurve>(spline, poles);
}

inline opencascade::handle<Geom2d_BSplineCurve> path_from(const Spline &spline) {
    NCollection_Array1<gp_Pnt2d> poles(1, static_cast<int>(spline.points.size() / 2));
    const double *at = spline.points.data();
    for (int i = 1; i <= poles.Upper(); i++, at += 2) poles(i).SetCoord(at[0], at[1]);
    return with_knots<Geom2d_BSplineCurve>(spline, poles);
}

}  // namespace detail

namespace occt {

/// The B-spline whose parameters results refer to: the curve itself if it is one, and else its exact conversion.
/// A curve that has none, such as an offset, is refused.
inline opencascade::handle<Geom_BSplineCurve> as_bspline(const opencascade::handle<Geom_Curve> &curve) {
    return detail::exactly<Geom_BSplineCurve>(curve, "curve", [&] { return GeomConvert::CurveToBSplineCurve(curve); });
}

/// The same for a surface.
inline opencascade::handle<Geom_BSplineSurface> as_bspline(const opencascade::handle<Geom_Surface> &surface) {
    return detail::exactly<Geom_BSplineSurface>(surface, "surface", [&] { return detail::bspline_of(surface); });
}

/// A B-spline that stands for a shape. The bounds of results hold for the B-spline; add `error` for the shape.
template <class BSpline> struct Approximation {
    opencascade::handle<BSpline> bspline;
    /// An estimate, from samples, of the largest distance between the two at equal parameters. Zero for an exact
    /// conversion, which may change the parameters.
    double error;
};

/// Any bounded curve: as_bspline where that is exact, and else a fit whose error is within `tolerance`.
/// If Open CASCADE does not reach that, it throws with NURBSX_ERROR_TOLERANCE.
inline Approximation<Geom_BSplineCurve> approximate(const opencascade::handle<Geom_Curve> &curve, double tolerance) {
    detail::require_tolerance(tolerance);
    return detail::converted(curve, "curve", [&]() -> Approximation<Geom_BSplineCurve> {
        if (detail::is_exact(curve)) return {as_bspline(curve), 0};
        GeomConvert_ApproxCurve fit(curve, detail::approximation_aim * tolerance, curve->IsCN(1) ? GeomAbs_C1 : GeomAbs_C0,
                                    detail::approximation_pieces, detail::approximation_degree);
        detail::require(fit.HasResult(), "curve could not be approximated by Open CASCADE");
        const auto own = fit.Curve();
        double error = fit.MaxError();
        for (double t : detail::samples(own->Knots(), own->Degree()))
            error = detail::worse(error, own->Value(t).Distance(curve->Value(t)));
        detail::require_within(error, tolerance);
        return {own, error};
    });
}

/// The same for a surface.
inline Approximation<Geom_BSplineSurface> approximate(const opencascade::handle<Geom_Surface> &surface, double tolerance) {
    detail::require_tolerance(tolerance);
    return detail::converted(surface, "surface", [&]() -> Approximation<Geom_BSplineSurface> {
        if (detail::is_exact(surface)) return {as_bspline(surface), 0};
        GeomConvert_ApproxSurface fit(surface, detail::approximation_aim * tolerance,
                                      surface->IsCNu(1) ? GeomAbs_C1 : GeomAbs_C0,
                                      surface->IsCNv(1) ? GeomAbs_C1 : GeomAbs_C0, detail::approximation_degree,
                                      detail::approximation_degree, detail::approximation_pieces, 1);
        detail::require(fit.HasResult(), "surface could not be approximated by Open CASCADE");
        const auto own = fit.Surface();
        const auto along_v = detail::samples(own->VKnots(), own->VDegree());
        double error = fit.MaxError();
        for (double u : detail::samples(own->UKnots(), own->UDegree()))
            for (double v : along_v) error = detail::worse(error, own->Value(u, v).Distance(surface->Value(u, v)));
        detail::require_within(error, tolerance);
        return {own, error};
    });
}

/// A bounded curve that as_bspline takes, periodic or not.
inline Curve to_curve(const opencascade::handle<Geom_Curve> &curve) {
    const auto own = as_bspline(curve);
    detail::OcctArrays arrays;
    arrays.set_axis(0, own->Degree(), own->NbPoles(), own->IsPeriodic(), own->Knots(), own->Multiplicities());
    for (int i = 1; i <= own->NbPoles(); i++) arrays.add(own->Pole(i), own->Weight(i));
    return Curve(arrays.descriptor());
}

/// The same for a surface.
inline Surface to_surface(const opencascade::handle<Geom_Surface> &surface) {
    const auto own = as_bspline(surface);
    detail::OcctArrays arrays;
    arrays.set_axis(0, own->UDegree(), own->NbUPoles(), own->IsUPeriodic(), own->UKnots(), own->UMultiplicities());
    arrays.set_axis(1, own->VDegree(), own->NbVPoles(), own->IsVPeriodic(), own->VKnots(), own->VMultiplicities());
    for (int i = 1; i <= own->NbUPoles(); i++)
        for (int j = 1; j <= own->NbVPoles(); j++) arrays.add(own->Pole(i, j), own->Weight(i, j));
    return Surface(arrays.descriptor());
}

/// A branch's curve in space.
inline opencascade::handle<Geom_BSplineCurve> curve_of(const Branch &branch) {
    return detail::curve_from(branch.spline(NURBSX_SPACE_XYZ));
}

/// A branch's curve on the surface NURBSX_SPACE_A or NURBSX_SPACE_B, on the parameter of curve_of.
inline opencascade::handle<Geom2d_BSplineCurve> pcurve_of(const Branch &branch, nurbsx_space space) {
    const Spline spline = branch.spline(space);
    detail::require(spline.dimension == 2, "space is not that of a parametric surface");
    return detail::path_from(spline);
}

/// The whole Geom_Line, Geom_Circle or Geom_Ellipse. The conic is the part of it over `conic.range`, whose parameter is
/// not that of curve_of and pcurve_of.
inline opencascade::handle<Geom_Curve> conic_of(const Conic &conic) {
    const gp_Pnt origin(conic.origin[0], conic.origin[1], conic.origin[2]);
    const gp_Vec x(conic.axes[0][0], conic.axes[0][1], conic.axes[0][2]), y(conic.axes[1][0], conic.axes[1][1], conic.axes[1][2]);
    detail::require(conic.kind != NURBSX_CONIC_NONE, "conic is of the kind NURBSX_CONIC_NONE");
    detail::require(x.Crossed(y).Magnitude() > gp::Resolution(), "conic has axes that span no plane");
    detail::require(conic.radii[0] >= conic.radii[1] && conic.radii[1] >= 0, "conic has radii that rise or are negative");
    if (conic.kind == NURBSX_CONIC_LINE) return new Geom_Line(origin, x);
    const gp_Ax2 frame(origin, x.Crossed(y), x);
    if (conic.kind == NURBSX_CONIC_CIRCLE) return new Geom_Circle(frame, conic.radii[0]);
    return new Geom_Ellipse(frame, conic.radii[0], conic.radii[1]);
}

}  // namespace occt
}  // namespace nurbsx

#endif
