// The results of nurbsx and Open CASCADE as points and polylines, to be measured once the clock has stopped.

#pragma once

#include <GeomInt_IntSS.hxx>
#include <Geom_Curve.hxx>
#include <nurbsx.hpp>

#include "answer.hpp"

struct Trace {
    bool is_complete;
    std::vector<Point> points;
    std::vector<Polyline> curves;

    /// An incomplete result matches no answer.
    Answer answer() const {
        Answer own{is_complete ? int(points.size()) : -1, 0};
        for (const Polyline &curve : curves) own.length += length_of(curve);
        return own;
    }
};

inline Trace trace_of(const nurbsx::Result &result) {
    Trace trace{result.is_complete(), {}, {}};
    for (const nurbsx::Point &point : result.points()) trace.points.push_back(point.xyz);
    for (const nurbsx::Branch &branch : result.branches())
        trace.curves.push_back(polyline_of(branch.domain[0], branch.domain[1], [&](double t) { return branch.at(t).xyz; }));
    return trace;
}

inline Trace trace_of(const GeomInt_IntSS &result) {
    auto point_of = [](const gp_Pnt &p) { return Point{p.X(), p.Y(), p.Z()}; };
    Trace trace{result.IsDone(), {}, {}};
    if (!trace.is_complete) return trace;
    for (int i = 1; i <= result.NbPoints(); i++) trace.points.push_back(point_of(result.Point(i)));
    for (int i = 1; i <= result.NbLines(); i++) {
        const auto &curve = result.Line(i);
        auto at = [&](double t) { return point_of(curve->Value(t)); };
        if (!curve.IsNull()) trace.curves.push_back(polyline_of(curve->FirstParameter(), curve->LastParameter(), at));
    }
    return trace;
}
