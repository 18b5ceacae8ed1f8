// One run of each kernel, from plain arrays to curves in space and in both domains. Measuring them is not timed.

#pragma once

#include <sisl.h>

#include <BRepBuilderAPI_MakeEdge.hxx>
#include <GeomAPI_IntCS.hxx>
#include <GeomInt_IntSS.hxx>
#include <Geom_BSplineCurve.hxx>
#include <Geom_BSplineSurface.hxx>
#include <IntTools_EdgeEdge.hxx>
#include <functional>
#include <memory>
#include <nurbsx.hpp>

#include "cases.hpp"
#include "trace.hpp"

/// Measures what a run found.
using Found = std::function<Answer()>;

inline nurbsx_descriptor descriptor_of(const Net &net) {
    nurbsx_descriptor own{};
    own.size = sizeof own, own.dimension = 3, own.weight_form = NURBSX_WEIGHTS_HOMOGENEOUS;
    own.points = net.points[0].data(), own.point_stride[0] = 4, own.point_stride[1] = 4 * net.count[0];
    for (int axis = 0; axis < 2; axis++) {
        own.degree[axis] = net.degree[axis], own.point_count[axis] = net.count[axis];
        own.knots[axis] = net.knots[axis].data(), own.knot_count[axis] = int64_t(net.knots[axis].size());
    }
    return own;
}

inline Found by_nurbsx(const Case &own) {
    using nurbsx::Curve, nurbsx::Surface;
    static const nurbsx::Context context;
    const nurbsx_descriptor a = descriptor_of(own.a), b = descriptor_of(own.b);
    const nurbsx::Result result = own.a.is_curve()   ? context.intersect(Curve(a), Curve(b), TOLERANCE)
                                  : own.b.is_curve() ? context.intersect(Curve(b), Surface(a), TOLERANCE)
                                                     : context.intersect(Surface(a), Surface(b), TOLERANCE);
    return [result] { return trace_of(result).answer(); };
}

/// SISL's objects are never freed here, which is to its advantage; each case runs in a process of its own.
inline Found by_sisl(const Case &own) {
    SISLCurve *curves[2] = {};
    SISLSurf *surfaces[2] = {};
    for (int side = 0; side < 2; side++) {
        const Net &net = side ? own.b : own.a;
        const int kind = net.is_rational() ? 2 : 1;
        std::vector<double> values;
        for (auto &point : net.points) values.insert(values.end(), point.begin(), point.begin() + 2 + kind);
        double *u = const_cast<double *>(net.knots[0].data()), *v = const_cast<double *>(net.knots[1].data());
        if (net.is_curve()) curves[side] = newCurve(net.count[0], net.degree[0] + 1, u, values.data(), kind, 3, 1);
        else surfaces[side] = newSurf(net.count[0], net.count[1], net.degree[0] + 1, net.degree[1] + 1, u, v, values.data(), kind, 3, 1);
    }
    int points = 0, count = 0, status = 0;
    double *first = nullptr, *second = nullptr;
    SISLIntcurve **guides = nullptr;
    if (curves[0]) s1857(curves[0], curves[1], 0, TOLERANCE, &points, &first, &second, &count, &guides, &status);
    else if (curves[1]) s1858(surfaces[0], curves[1], 0, TOLERANCE, &points, &first, &second, &count, &guides, &status);
    else s1859(surfaces[0], surfaces[1], 0, TOLERANCE, &points, &first, &second, &count, &guides, &status);
    for (int i = 0; surfaces[1] && i < count; i++) s1310(surfaces[0], surfaces[1], guides[i], TOLERANCE, 0, 2, 0, &status);

    return [=] {
        Answer answer{points, 0};
        for (int i = 0; i < count; i++) {
            SISLCurve *curve = guides[i]->pgeom;
            auto at = [&](double t) {
                std::array<double, 3> point{};
                int span = 0, outcome = 0;
                s1227(curve, 0, t, &span, point.data(), &outcome);
                return point;
            };
            // A contact that it gives as a stretch without a curve counts as one point.
            if (curve) answer.length += length_between(curve->et[curve->ik - 1], curve->et[curve->in], at);
            else answer.points++;
        }
        return answer;
    };
}

struct OcctShape {
    opencascade::handle<Geom_Curve> curve;
    opencascade::handle<Geom_Surface> surface;

    explicit OcctShape(const Net &net) {
        std::vector<double> values[2];
        std::vector<int> times[2];
        for (int axis = 0; axis < 2; axis++)
            for (double knot : net.knots[axis]) {
                if (values[axis].empty() || values[axis].back() != knot) values[axis].push_back(knot), times[axis].push_back(0);
                times[axis].back()++;
            }
        auto knots = [&](int axis) { return TColStd_Array1OfReal(values[axis][0], 1, int(values[axis].size())); };
        auto counts = [&](int axis) { return TColStd_Array1OfInteger(times[axis][0], 1, int(times[axis].size())); };
        TColgp_Array2OfPnt poles(1, net.count[0], 1, net.count[1]);
        TColStd_Array2OfReal weights(1, net.count[0], 1, net.count[1]);
        for (int i = 0; i < int(net.points.size()); i++) {
            const auto [x, y, z, w] = net.points[i];
            poles(i % net.count[0] + 1, i / net.count[0] + 1).SetCoord(x / w, y / w, z / w);
            weights(i % net.count[0] + 1, i / net.count[0] + 1) = w;
        }
        if (net.is_curve())
            curve = new Geom_BSplineCurve(TColgp_Array1OfPnt(poles(1, 1), 1, net.count[0]),
                                          TColStd_Array1OfReal(weights(1, 1), 1, net.count[0]), knots(0), counts(0), net.degree[0]);
        else surface = new Geom_BSplineSurface(poles, weights, knots(0), knots(1), counts(0), counts(1), net.degree[0], net.degree[1]);
    }
};

inline Found by_occt(const Case &own) {
    const OcctShape a(own.a), b(own.b);
    auto only_points = [](int count) { return [count] { return Answer{count, 0}; }; };
    if (own.a.is_curve()) {
        IntTools_EdgeEdge edges(BRepBuilderAPI_MakeEdge(a.curve), BRepBuilderAPI_MakeEdge(b.curve));
        edges.SetFuzzyValue(TOLERANCE);
        edges.Perform();
        return only_points(edges.CommonParts().Length());
    }
    if (own.b.is_curve()) return only_points(GeomAPI_IntCS(b.curve, a.surface).NbPoints());

    const auto result = std::make_shared<GeomInt_IntSS>(a.surface, b.surface, TOLERANCE, true, true, true);
    return [result] { return trace_of(*result).answer(); };
}
