// For nurbsx_occt_split.hpp: the parameter curves of branches on Open CASCADE's own surfaces.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef NURBSX_OCCT_PATHS_HPP
#define NURBSX_OCCT_PATHS_HPP

#include <ElSLib.hxx>
#include <gp_Cone.hxx>
#include <gp_Cylinder.hxx>
#include <gp_Pln.hxx>
#include <gp_Sphere.hxx>
#include <gp_Torus.hxx>
#include <math_Matrix.hxx>

#include "nurbsx_occt_bodies.hpp"

namespace nurbsx {
namespace detail {

using OcctBSpline = opencascade::handle<Geom_BSplineCurve>;
using OcctPath = opencascade::handle<Geom2d_BSplineCurve>;

/// A projection takes at most this many steps, and ends once one is this share of Open CASCADE's least tolerance.
constexpr int projection_steps = 32;
constexpr double projection_aim = 1e-3;

inline double between(const Vec2 &range, double share) { return range[0] + (range[1] - range[0]) * share; }

/// The parameter within `range` of the foot of a point that is on a curve, near `t`.
inline double foot(const Geom_Curve &curve, const gp_Pnt &point, const Vec2 &range, double t) {
    for (int step = 0; step < projection_steps; step++) {
        gp_Pnt here;
        gp_Vec tangent;
        curve.D1(t, here, tangent);
        const double along = gp_Vec(here, point).Dot(tangent);
        if (std::abs(along) <= projection_aim * Precision::Confusion() * tangent.Magnitude()) break;
        t = std::clamp(t + along / tangent.SquareMagnitude(), range[0], range[1]);
    }
    return t;
}

/// A curve in space, with the rising parameters that end its spans. Its parameter curves are smooth between those.
struct Course {
    OcctCurve curve;
    std::vector<double> breaks;
};

inline Course course_of(const OcctBSpline &spline) { return {spline.get(), {spline->Knots().begin(), spline->Knots().end()}}; }

/// The parameter of a point that is on a conic. An angle is within half a turn of the middle of its range.
inline double parameter_on(const Conic &conic, const gp_Pnt &point) {
    const gp_XYZ offset = point.XYZ() - pnt(conic.origin).XYZ();
    const double x = offset.Dot(pnt(conic.axes[0]).XYZ()), y = offset.Dot(pnt(conic.axes[1]).XYZ());
    if (conic.kind == NURBSX_CONIC_LINE) return x;
    const double middle = between(conic.range, 0.5);
    return middle + std::remainder(std::atan2(y / conic.radii[1], x / conic.radii[0]) - middle, 2 * std::acos(-1.0));
}

/// No span of a conic is less than this share of its range, so that its halves still have distinct knots.
constexpr double least_span = 1e-8;

/// The conic that a spline is, broken where the spline has these parameters.
inline Course course_of(const Conic &conic, const Geom_Curve &spline, const std::vector<double> &knots) {
    std::vector<double> all;
    for (double knot : knots)
        if (knot > spline.FirstParameter() && knot < spline.LastParameter()) all.push_back(parameter_on(conic, spline.Value(knot)));
    std::sort(all.begin(), all.end());
    Course own{occt::conic_of(conic), {conic.range[0]}};
    const double least = least_span * (conic.range[1] - conic.range[0]);
    for (double t : all)
        if (t > own.breaks.back() + least && t < conic.range[1] - least) own.breaks.push_back(t);
    own.breaks.push_back(conic.range[1]);
    return own;
}

/// The surface of a host's face, in its own parameters.
class HostSurface {
  public:
    explicit HostSurface(const TopoDS_Face &face)
        : surface_(bare(BRep_Tool::Surface(face))), whole_(ranges(surface_)), used_(ranges(face)) {
        if (surface_->IsUPeriodic()) periods_[0] = surface_->UPeriod();
        if (surface_->IsVPeriodic()) periods_[1] = surface_->VPeriod();
    }

    gp_Pnt point(const gp_Pnt2d &at) const { return surface_->Value(at.X(), at.Y()); }

    /// Whether the body's face has the same parameters, up to whole periods.
    bool shares_parameters() const { return is_spline(surface_) || !is_exact(surface_); }

    /// The whole periods that take parameters into the face. A closed surface has one, even if it is not periodic.
    gp_Vec2d laps(const gp_Pnt2d &at) const {
        const auto along = [&](size_t axis, double own) {
            const double period = periods_[axis] > 0 ? periods_[axis] : whole_[axis][1] - whole_[axis][0];
            return period * std::round((between(used_[axis], 0.5) - own) / period);
        };
        return {along(0, at.X()), along(1, at.Y())};
    }

    /// The parameters of a point's foot, on the sheet and in the period of `near`.
    gp_Pnt2d foot(const gp_Pnt &point, gp_Pnt2d near) const {
        if (std::optional<Vec2> at = closed_form(point)) {
            const Vec2 wanted{near.X(), near.Y()};
            for (size_t k = 0; k < 2; k++)
                if (periods_[k] > 0) (*at)[k] += periods_[k] * std::round((wanted[k] - (*at)[k]) / periods_[k]);
            return {(*at)[0], (*at)[1]};
        }
        for (int step = 0; step < projection_steps; step++) {
            gp_Pnt here;
            gp_Vec du, dv;
            surface_->D1(near.X(), near.Y(), here, du, dv);
            const gp_Vec off(here, point), normal = du.Crossed(dv);
            const double area = normal.SquareMagnitude();
            if (area <= gp::Resolution()) break;
            const gp_Pnt2d next(kept(0, near.X() + off.Crossed(dv).Dot(normal) / area),
                                kept(1, near.Y() + du.Crossed(off).Dot(normal) / area));
            const double way = (du * (next.X() - near.X()) + dv * (next.Y() - near.Y())).Magnitude();
            near = next;
            if (way <= projection_aim * Precision::Confusion()) break;
        }
        return near;
    }

  private:
    OcctSurface surface_;
    std::array<Vec2, 2> whole_, used_;
    Vec2 periods_{};

    double kept(size_t axis, double own) const { return periods_[axis] > 0 ? own : std::clamp(own, whole_[axis][0], whole_[axis][1]); }

    std::optional<Vec2> closed_form(const gp_Pnt &point) const {
        Vec2 at{};
        const auto torus = as<Geom_ToroidalSurface>(surface_);
        if (auto plane = as<Geom_Plane>(surface_)) ElSLib::Parameters(plane->Pln(), point, at[0], at[1]);
        else if (auto pipe = as<Geom_CylindricalSurface>(surface_)) ElSLib::Parameters(pipe->Cylinder(), point, at[0], at[1]);
        else if (auto cone = as<Geom_ConicalSurface>(surface_)) ElSLib::Parameters(cone->Cone(), point, at[0], at[1]);
        else if (auto ball = as<Geom_SphericalSurface>(surface_)) ElSLib::Parameters(ball->Sphere(), point, at[0], at[1]);
        else if (torus && torus->MajorRadius() > torus->MinorRadius()) ElSLib::Parameters(torus->Torus(), point, at[0], at[1]);
        else return {};
        return at;
    }
};

/// Fits the parameter curve of a curve that lies on a surface, with Bezier curves through its feet at Chebyshev's nodes.
/// No node is at an end, where a pole may leave a parameter undecided.
class PathFit {
  public:
    /// `near` is near the parameters of the curve's point at `t`.
    PathFit(const HostSurface &surface, const Course &course, double t, const gp_Pnt2d &near)
        : surface_(surface), curve_(*course.curve), breaks_(course.breaks), t_(t),
          step_((breaks_.back() - breaks_.front()) / (order * static_cast<double>(breaks_.size()))),
          at_(surface.foot(curve_.Value(t), near)) {}

    OcctPath path() {
        path_ = {order - 1, 2, std::vector<double>(order, breaks_.front()), {}};
        for (size_t i = 1; i < breaks_.size(); i++) fit({breaks_[i - 1], breaks_[i]}, 0);
        path_.knots.push_back(breaks_.back());
        return path_from(path_);
    }

  private:
    /// A span is halved at most so often, until it is within `aim` of Open CASCADE's least tolerance.
    static constexpr int order = 8, halvings = 12;
    static constexpr double aim = 0.1;

    const HostSurface &surface_;
    const Geom_Curve &curve_;
    const std::vector<double> &breaks_;
    double t_, step_;
    gp_Pnt2d at_;
    Spline path_{};

    static double node(int i) { return (1 - std::cos(std::acos(-1.0) * (i + 0.5) / order)) / 2; }

    static double bernstein(int i, double share) {
        double value = std::pow(share, i) * std::pow(1 - share, order - 1 - i);
        for (int k = 1; k <= i; k++) value *= static_cast<double>(order - k) / k;
        return value;
    }

    /// From the values at the nodes to the control points.
    static math_Matrix interpolation() {
        math_Matrix values(0, order - 1, 0, order - 1);
        for (int i = 0; i < order; i++)
            for (int j = 0; j < order; j++) values(i, j) = bernstein(j, node(i));
        return values.Inverse();
    }

    /// Walks to `t` in short steps, so that the foot stays on its sheet.
    gp_Pnt2d walk(double t) {
        while (t_ != t) {
            t_ = std::abs(t - t_) > step_ ? t_ + std::copysign(step_, t - t_) : t;
            at_ = surface_.foot(curve_.Value(t_), at_);
        }
        return at_;
    }

    void fit(const Vec2 &range, int depth) {
        static const math_Matrix weights = interpolation();
        const gp_XY first = walk(between(range, node(0))).XY();
        std::array<gp_XY, order> poles;
        poles.fill(first);
        for (int j = 1; j < order; j++) {
            const gp_XY value = walk(between(range, node(j))).XY() - first;
            for (int i = 0; i < order; i++) poles[static_cast<size_t>(i)] += value * weights(i, j);
        }
        const auto is_off = [&](int after) {
            const double share = (node(after) + node(after + 1)) / 2;
            gp_XY own;
            for (int i = 0; i < order; i++) own += poles[static_cast<size_t>(i)] * bernstein(i, share);
            return surface_.point(own).Distance(surface_.point(walk(between(range, share)))) > aim * Precision::Confusion();
        };
        if (depth < halvings && (is_off(order - 2) || is_off(order / 2 - 1) || is_off(0))) {
            fit({range[0], between(range, 0.5)}, depth + 1);
            return fit({between(range, 0.5), range[1]}, depth + 1);
        }
        for (size_t i = path_.points.empty() ? 0 : 1; i < poles.size(); i++)
            path_.points.insert(path_.points.end(), {poles[i].X(), poles[i].Y()});
        path_.knots.insert(path_.knots.end(), order - 1, range[1]);
    }
};

/// An estimate of the widest distance between a curve and its parameter curve at equal parameters.
inline double gap_of(const HostSurface &surface, const Geom_Curve &curve, const Geom2d_BSplineCurve &path) {
    double gap = 0;
    for (double t : samples(path.Knots(), path.Degree())) gap = worse(gap, curve.Value(t).Distance(surface.point(path.Value(t))));
    return gap;
}

}  // namespace detail
}  // namespace nurbsx

#endif
