// Open CASCADE's shapes as bodies. A host that includes this links TKBRep too.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef NURBSX_OCCT_BODIES_HPP
#define NURBSX_OCCT_BODIES_HPP

#include <BRepTools.hxx>
#include <BRepTools_WireExplorer.hxx>
#include <BRep_Tool.hxx>
#include <Geom2dConvert.hxx>
#include <Geom2d_TrimmedCurve.hxx>
#include <Geom_ConicalSurface.hxx>
#include <Geom_CylindricalSurface.hxx>
#include <Geom_Plane.hxx>
#include <Geom_SphericalSurface.hxx>
#include <Geom_ToroidalSurface.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopTools_IndexedMapOfShape.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Edge.hxx>
#include <TopoDS_Face.hxx>
#include <TopoDS_Iterator.hxx>
#include <TopoDS_Vertex.hxx>
#include <TopoDS_Wire.hxx>
#include <map>

#include "nurbsx_occt.hpp"

namespace nurbsx {
namespace occt {

/// A body, and the host's faces and edges under its numbers.
struct HostBody {
    Body body;
    /// Each is oriented as the body has it.
    std::vector<TopoDS_Face> faces;
    /// Degenerate edges are left out. Empty if nurbsx had to sew the faces, and so has edges of its own.
    std::vector<TopoDS_Edge> edges;
};

}  // namespace occt

namespace detail {

inline Vec3 vec(const gp_XYZ &own) { return {own.X(), own.Y(), own.Z()}; }
inline gp_Pnt pnt(const Vec3 &own) { return {own[0], own[1], own[2]}; }

/// Runs `work`, and names the part of the host's shape in any failure.
template <class Work> auto naming(const std::string &name, Work work) {
    try {
        return work();
    } catch (const Error &error) {
        throw Error(error.status(), name + ": " + error.what());
    } catch (const Standard_Failure &failure) {
        throw Error(NURBSX_ERROR_ARGUMENT, name + ": Open CASCADE failed (" + cause_of(failure) + ")");
    }
}

inline void require_rigid(const TopLoc_Location &location) {
    require(std::abs(location.Transformation().ScaleFactor() - 1) <= Precision::Angular(),
            "a location scales or mirrors; apply it with BRepBuilderAPI_Transform");
}

inline std::array<Vec2, 2> ranges(const TopoDS_Face &face) {
    std::array<Vec2, 2> all{};
    BRepTools::UVBounds(face, all[0][0], all[0][1], all[1][0], all[1][1]);
    return all;
}

/// An unbounded surface is cut off this share of the face's range past it.
constexpr double surface_margin = 1.0 / 16;

/// A plane, a quadric or a torus as nurbsx's own, which has closed forms. Its normal is the host's if the axes are right-handed.
inline std::optional<Surface> elementary(const Geom_ElementarySurface &surface, std::array<Vec2, 2> range) {
    const gp_Ax3 &axes = surface.Position();
    const auto frame = [&](double height) {
        return Frame{vec(axes.Location().XYZ() + axes.Direction().XYZ() * height), vec(axes.Direction().XYZ()),
                     vec(axes.XDirection().XYZ())};
    };
    const Vec2 given = range[1];
    for (Vec2 &own : range) own = {own[0] - surface_margin * (own[1] - own[0]), own[1] + surface_margin * (own[1] - own[0])};
    auto [from, to] = range[1];
    if (dynamic_cast<const Geom_Plane *>(&surface))
        return Surface::plane(frame(0), range[0], axes.Direct() ? range[1] : Vec2{-to, -from});
    if (auto own = dynamic_cast<const Geom_CylindricalSurface *>(&surface))
        return Surface::cylinder(frame(from), own->Radius(), to - from);
    if (auto own = dynamic_cast<const Geom_SphericalSurface *>(&surface)) return Surface::sphere(frame(0), own->Radius());
    if (auto own = dynamic_cast<const Geom_ToroidalSurface *>(&surface); own && own->MajorRadius() > own->MinorRadius())
        return Surface::torus(frame(0), own->MajorRadius(), own->MinorRadius());
    if (auto own = dynamic_cast<const Geom_ConicalSurface *>(&surface)) {
        const double sine = std::sin(own->SemiAngle()), cosine = std::cos(own->SemiAngle()), apex = -own->RefRadius() / sine;
        if (given[0] + given[1] > 2 * apex) from = (std::max)(from, apex);
        else to = (std::min)(to, apex);
        return Surface::cone(frame(from * cosine), std::abs((from - apex) * sine), std::abs((to - apex) * sine),
                             (to - from) * cosine);
    }
    return {};
}

inline bool is_spline(const OcctSurface &surface) { return as<Geom_BSplineSurface>(surface) || as<Geom_BezierSurface>(surface); }

inline bool is_boundary(const TopoDS_Shape &shape) {
    return shape.Orientation() == TopAbs_FORWARD || shape.Orientation() == TopAbs_REVERSED;
}

/// The edges of a wire that bound its face, head to tail if Open CASCADE can order them. Else the builder does.
inline std::vector<TopoDS_Edge> edges_of(const TopoDS_Wire &wire, const TopoDS_Face &face) {
    std::vector<TopoDS_Edge> stored, ordered;
    const auto add = [](std::vector<TopoDS_Edge> &all, const TopoDS_Edge &edge) {
        if (is_boundary(edge) && !BRep_Tool::Degenerated(edge)) all.push_back(edge);
    };
    for (TopoDS_Iterator edge(wire); edge.More(); edge.Next()) add(stored, TopoDS::Edge(edge.Value()));
    if (stored.empty()) return stored;
    for (BRepTools_WireExplorer edge(wire, face); edge.More(); edge.Next()) add(ordered, edge.Current());
    return ordered.size() == stored.size() ? ordered : stored;
}

/// An edge's parameter curve on a face, with u and v as x and y.
inline std::optional<Curve> path_of(const TopoDS_Edge &edge, const TopoDS_Face &face) {
    double from = 0, to = 0;
    const auto path = BRep_Tool::CurveOnSurface(edge, face, from, to);
    if (path.IsNull()) return {};
    const auto own = Geom2dConvert::CurveToBSplineCurve(new Geom2d_TrimmedCurve(path, from, to));
    OcctArrays arrays;
    arrays.set_axis(0, own->Degree(), own->NbPoles(), own->IsPeriodic(), own->Knots(), own->Multiplicities());
    for (int i = 1; i <= own->NbPoles(); i++) arrays.add({own->Pole(i).X(), own->Pole(i).Y(), 0}, own->Weight(i));
    return Curve(arrays.descriptor());
}

/// Numbers a shape's vertices, edges and faces as it hands them to a builder.
class ShapeReader {
  public:
    occt::HostBody read(const Context &context, const TopoDS_Shape &shape) {
        TopTools_IndexedMapOfShape faces;
        TopExp::MapShapes(shape, TopAbs_FACE, faces);
        std::vector<TopoDS_Face> all;
        for (int i = 1; i <= faces.Extent(); i++)
            if (is_boundary(faces(i))) all.push_back(TopoDS::Face(faces(i)));
        for (size_t i = 0; i < all.size(); i++) naming("face " + std::to_string(i), [&] { add_face(all[i]); });
        occt::HostBody own{context.build_body(builder_, Precision::Confusion()), all, {}};
        for (int64_t face : own.body.report().turned_faces) own.faces[static_cast<size_t>(face)].Reverse();
        if (has_our_edges(own.body))
            for (int i = 1; i <= edges_.Extent(); i++) own.edges.push_back(TopoDS::Edge(edges_(i)));
        return own;
    }

  private:
    BodyBuilder builder_;
    TopTools_IndexedMapOfShape vertices_, edges_;
    std::vector<Curve> curves_;

    bool has_our_edges(const Body &body) const {
        if (body.edge_count() != count(curves_)) return false;
        for (size_t i = 0; i < curves_.size(); i++) {
            const Curve own = body.edge(static_cast<int64_t>(i)).curve;
            const double middle = (own.domain()[0] + own.domain()[1]) / 2;
            if (own.domain() != curves_[i].domain() || own.point(middle) != curves_[i].point(middle)) return false;
        }
        return true;
    }

    int64_t add_vertex(const TopoDS_Vertex &vertex) {
        require(!vertex.IsNull(), "an edge lacks a vertex");
        if (!vertices_.Contains(vertex)) builder_.add_vertex(vec(BRep_Tool::Pnt(vertex).XYZ()));
        return vertices_.Add(vertex) - 1;
    }

    int64_t add_edge(const TopoDS_Edge &edge) {
        if (!edges_.Contains(edge)) {
            require_rigid(edge.Location());
            double from = 0, to = 0;
            const OcctCurve curve = BRep_Tool::Curve(edge, from, to);
            require(!curve.IsNull(), "an edge has no curve in space; make one with BRepLib::BuildCurves3d");
            if (!curve->IsPeriodic()) from = (std::max)(from, curve->FirstParameter()), to = (std::min)(to, curve->LastParameter());
            const OcctCurve trimmed = new Geom_TrimmedCurve(curve, from, to);
            curves_.push_back(occt::to_curve(occt::approximate(trimmed, BRep_Tool::Tolerance(edge)).bspline));
            const int64_t start = add_vertex(TopExp::FirstVertex(edge));
            builder_.add_edge(curves_.back(), start, add_vertex(TopExp::LastVertex(edge)));
        }
        return edges_.Add(edge.Oriented(TopAbs_FORWARD)) - 1;
    }

    void add_face(const TopoDS_Face &face) {
        require_rigid(face.Location());
        OcctSurface host = BRep_Tool::Surface(face);
        require(!host.IsNull(), "it has no surface");
        host = bare(host);
        const auto range = ranges(face);
        for (const Vec2 &own : range) require(!Precision::IsInfinite(own[0]) && !Precision::IsInfinite(own[1]), "it is unbounded");
        const auto analytic = as<Geom_ElementarySurface>(host);
        std::optional<Surface> surface = analytic ? elementary(*analytic, range) : std::nullopt;
        const bool is_elementary = surface.has_value(), is_mirrored = is_elementary && !analytic->Position().Direct();
        if (!is_elementary) {
            auto cut = range;
            const auto whole = ranges(host);
            for (size_t axis = 0; axis < 2; axis++)
                if (!(axis == 0 ? host->IsUPeriodic() : host->IsVPeriodic()))
                    for (double &end : cut[axis]) end = std::clamp(end, whole[axis][0], whole[axis][1]);
            if (!is_spline(host)) host = new Geom_RectangularTrimmedSurface(host, cut[0][0], cut[0][1], cut[1][0], cut[1][1]);
            surface = occt::to_surface(occt::approximate(host, BRep_Tool::Tolerance(face)).bspline);
        }
        std::vector<std::vector<Coedge>> loops;
        for (TopExp_Explorer wire(face, TopAbs_WIRE); wire.More(); wire.Next()) {
            std::vector<Coedge> loop;
            for (const TopoDS_Edge &edge : edges_of(TopoDS::Wire(wire.Current()), face))
                loop.push_back({add_edge(edge), edge.Orientation() == TopAbs_FORWARD,
                                is_elementary ? std::nullopt : path_of(edge, face)});
            if (!loop.empty()) loops.push_back(std::move(loop));
        }
        builder_.add_face(*surface, (face.Orientation() == TopAbs_FORWARD) != is_mirrored, loops);
    }
};

inline occt::HostBody moved(occt::HostBody own, const TopLoc_Location &location) {
    if (location.IsIdentity()) return own;
    require_rigid(location);
    const gp_Ax3 axes = gp_Ax3().Transformed(location.Transformation());
    own.body = own.body.placed({vec(axes.Location().XYZ()), vec(axes.Direction().XYZ()), vec(axes.XDirection().XYZ())});
    for (TopoDS_Face &face : own.faces) face.Move(location);
    for (TopoDS_Edge &edge : own.edges) edge.Move(location);
    return own;
}

}  // namespace detail

namespace occt {

/// All faces of a shape as one body, made on the context's threads. An offset is approximated within its tolerance.
inline HostBody to_body(const Context &context, const TopoDS_Shape &shape) {
    detail::require(!shape.IsNull(), "shape is null");
    return detail::naming("shape", [&] {
        return detail::moved(detail::ShapeReader().read(context, shape.Located(TopLoc_Location())), shape.Location());
    });
}

/// A body for each solid of a shape, then for each shell in no solid, then for each face in no shell.
/// Instances of one part share its preparation.
inline std::vector<HostBody> to_bodies(const Context &context, const TopoDS_Shape &shape) {
    detail::require(!shape.IsNull(), "shape is null");
    std::map<std::pair<const TopoDS_TShape *, TopAbs_Orientation>, HostBody> parts;
    std::vector<HostBody> all;
    const auto add = [&](TopAbs_ShapeEnum kind, TopAbs_ShapeEnum outside) {
        for (TopExp_Explorer each(shape, kind, outside); each.More(); each.Next())
            detail::naming("shape: body " + std::to_string(all.size()), [&] {
                const TopoDS_Shape &own = each.Current();
                const auto key = std::pair(own.TShape().get(), own.Orientation());
                if (!parts.count(key)) parts.emplace(key, detail::ShapeReader().read(context, own.Located(TopLoc_Location())));
                all.push_back(detail::moved(parts.at(key), own.Location()));
            });
    };
    add(TopAbs_SOLID, TopAbs_SHAPE), add(TopAbs_SHELL, TopAbs_SOLID), add(TopAbs_FACE, TopAbs_SHELL);
    return all;
}

/// The model of these bodies, which keep their order.
inline Model to_model(const std::vector<HostBody> &bodies) {
    std::vector<Body> all;
    for (const HostBody &own : bodies) all.push_back(own.body);
    return Model(all);
}

}  // namespace occt
}  // namespace nurbsx

#endif
