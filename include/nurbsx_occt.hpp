// Between nurbsx and Open CASCADE. A host that includes this links TKGeomBase, TKG3d, TKG2d, TKMath and TKernel.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef NURBSX_OCCT_HPP
#define NURBSX_OCCT_HPP

#include <Geom2d_BSplineCurve.hxx>
#include <GeomConvert.hxx>
#include <Geom_BSplineCurve.hxx>
#include <Geom_BSplineSurface.hxx>
#include <Standard_Failure.hxx>
#include <TColStd_Array1OfInteger.hxx>
#include <TColStd_Array1OfReal.hxx>
#include <TColgp_Array1OfPnt.hxx>
#include <TColgp_Array1OfPnt2d.hxx>

#include "nurbsx.hpp"

namespace nurbsx {
namespace detail {

/// The arrays behind a descriptor in Open CASCADE's layout.
struct OcctArrays {
    std::vector<double> knots[2], points, weights;
    std::vector<int32_t> multiplicities[2];
    nurbsx_descriptor net{};

    void set_axis(int axis, int degree, int poles, bool is_periodic, const TColStd_Array1OfReal &values,
                  const TColStd_Array1OfInteger &times) {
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

template <class BSpline, class Shape, class Convert>
opencascade::handle<BSpline> converted(const opencascade::handle<Shape> &shape, const std::string &name, Convert convert) {
    if (shape.IsNull()) throw Error(NURBSX_ERROR_ARGUMENT, name + " is null");
    auto same = opencascade::handle<BSpline>::DownCast(shape);
    try {
        return same.IsNull() ? convert() : same;
    } catch (const Standard_Failure &failure) {
        throw Error(NURBSX_ERROR_ARGUMENT,
                    name + " has no B-spline form; trim it if it is unbounded (" + failure.GetMessageString() + ")");
    }
}

template <class BSpline, class Poles> opencascade::handle<BSpline> with_knots(const Spline &spline, const Poles &poles) {
    std::vector<double> values;
    std::vector<int> times;
    for (double knot : spline.knots) {
        if (values.empty() || knot != values.back()) values.push_back(knot), times.push_back(0);
        times.back()++;
    }
    const int last = static_cast<int>(values.size());
    return new BSpline(poles, TColStd_Array1OfReal(values[0], 1, last), TColStd_Array1OfInteger(times[0], 1, last),
                       spline.degree);
}

}  // namespace detail

namespace occt {

/// The B-spline whose parameters results refer to: the curve itself if it is one, and else its conversion.
inline opencascade::handle<Geom_BSplineCurve> as_bspline(const opencascade::handle<Geom_Curve> &curve) {
    return detail::converted<Geom_BSplineCurve>(curve, "curve", [&] { return GeomConvert::CurveToBSplineCurve(curve); });
}

/// The same for a surface.
inline opencascade::handle<Geom_BSplineSurface> as_bspline(const opencascade::handle<Geom_Surface> &surface) {
    return detail::converted<Geom_BSplineSurface>(surface, "surface",
                                                  [&] { return GeomConvert::SurfaceToBSplineSurface(surface); });
}

/// A bounded curve, periodic or not.
inline Curve to_curve(const opencascade::handle<Geom_Curve> &curve) {
    const auto own = as_bspline(curve);
    detail::OcctArrays arrays;
    arrays.set_axis(0, own->Degree(), own->NbPoles(), own->IsPeriodic(), own->Knots(), own->Multiplicities());
    for (int i = 1; i <= own->NbPoles(); i++) arrays.add(own->Pole(i), own->Weight(i));
    return Curve(arrays.descriptor());
}

/// A bounded surface, periodic or not.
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
    const Spline spline = branch.spline(NURBSX_SPACE_XYZ);
    TColgp_Array1OfPnt poles(1, static_cast<int>(spline.points.size() / 3));
    const double *at = spline.points.data();
    for (int i = 1; i <= poles.Upper(); i++, at += 3) poles(i).SetCoord(at[0], at[1], at[2]);
    return detail::with_knots<Geom_BSplineCurve>(spline, poles);
}

/// A branch's curve on the surface NURBSX_SPACE_A or NURBSX_SPACE_B, on the parameter of curve_of.
inline opencascade::handle<Geom2d_BSplineCurve> pcurve_of(const Branch &branch, nurbsx_space space) {
    const Spline spline = branch.spline(space);
    detail::require(spline.dimension == 2, "space is not that of a parametric surface");
    TColgp_Array1OfPnt2d poles(1, static_cast<int>(spline.points.size() / 2));
    const double *at = spline.points.data();
    for (int i = 1; i <= poles.Upper(); i++, at += 2) poles(i).SetCoord(at[0], at[1]);
    return detail::with_knots<Geom2d_BSplineCurve>(spline, poles);
}

}  // namespace occt
}  // namespace nurbsx

#endif
