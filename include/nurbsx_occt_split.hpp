// What two bodies share, as Open CASCADE's edges on the host's own faces, and those faces split along them.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef NURBSX_OCCT_SPLIT_HPP
#define NURBSX_OCCT_SPLIT_HPP

#include <BRep_Builder.hxx>
#include <Geom2d_Line.hxx>
#include <tuple>

#include "nurbsx_occt_paths.hpp"

namespace nurbsx {
namespace occt {

/// A BodyIntersection as the host's shapes, under the same numbers.
struct Split {
    std::vector<TopoDS_Vertex> vertices;
    /// An edge for each branch, with a parameter curve on each of the host's faces that has it. Its curve is a
    /// Geom_Line, a Geom_Circle or a Geom_Ellipse where the branch is one.
    std::vector<TopoDS_Edge> edges;
    /// A face for each piece of each body, on the host's surface; null if the piece has no loops. Neighbours share their
    /// edges and vertices, also across the two bodies. What is not touched is the host's own shape.
    std::array<std::vector<TopoDS_Face>, 2> pieces;
};

}  // namespace occt

namespace detail {

class Splitter {
  public:
    Splitter(const occt::HostBody &a, const occt::HostBody &b, const BodyIntersection &found)
        : hosts_{&a, &b}, found_(found), branches_(found.branches()), pieces_(found.pieces()), uses_(branches_.size()) {
        for (const BodyPoint &vertex : found.vertices())
            builder_.MakeVertex(made_.vertices.emplace_back(), pnt(vertex.xyz), Precision::Confusion());
        for (const BodyBranch &branch : branches_) curves_.push_back(curve_from(branch.xyz));
        for (size_t side = 0; side < 2; side++)
            require(!pieces_[side].empty() && pieces_[side].back().face + 1 == count(hosts_[side]->faces),
                    "intersection is not that of a and b");
    }

    occt::Split split() {
        for (size_t side = 0; side < 2; side++) {
            for (size_t i = 0; i < branches_.size(); i++)
                if (!branches_[i].edges[side]) uses_[i].push_back({side, branches_[i].faces[side], {}});
            for (const Piece &piece : pieces_[side])
                for (const auto &loop : piece.loops) note(side, piece.face, loop);
        }
        for (size_t i = 0; i < branches_.size(); i++) made_.edges.push_back(branch_edge(i));
        for (size_t side = 0; side < 2; side++)
            for (const Piece &piece : pieces_[side]) made_.pieces[side].push_back(face_of(side, piece));
        return made_;
    }

  private:
    /// A tolerance is this many times the widest distance that samples show.
    static constexpr double headroom = 1.5;
    /// The search for a point of an edge starts from the nearest of so many.
    static constexpr int starts = 64;

    /// A face that has a branch: inside it, or along a stretch of its boundary.
    struct Use {
        size_t side;
        int64_t face;
        std::optional<PieceEdge> along;
    };
    /// An end of a stretch: a side, an edge and a parameter of that; or `of_branches` and a vertex of theirs.
    using End = std::tuple<size_t, int64_t, double>;
    static constexpr size_t of_branches = 2;

    std::array<const occt::HostBody *, 2> hosts_;
    const BodyIntersection &found_;
    std::vector<BodyBranch> branches_;
    std::array<std::vector<Piece>, 2> pieces_;
    std::vector<std::vector<Use>> uses_;
    std::vector<OcctBSpline> curves_;
    /// Ends that are one vertex lead to the greatest of them, which is a branch's if any is.
    std::map<End, End> leads_;
    std::map<std::pair<size_t, int64_t>, HostSurface> surfaces_;
    std::map<std::pair<size_t, int64_t>, Curve> edge_curves_;
    std::map<std::pair<End, double>, TopoDS_Edge> parts_;
    BRep_Builder builder_;
    occt::Split made_;

    template <class T> static const T &entry(const std::vector<T> &all, int64_t index) {
        require(index < count(all), "intersection is not that of a and b");
        return all[static_cast<size_t>(index)];
    }
    const TopoDS_Edge &host_edge(size_t side, int64_t edge) const { return entry(hosts_[side]->edges, edge); }
    TopoDS_Face forward_face(size_t side, int64_t face) const {
        return TopoDS::Face(entry(hosts_[side]->faces, face).Oriented(TopAbs_FORWARD));
    }
    /// The orientation in the forward face of an edge that a piece's loop runs along.
    TopAbs_Orientation orientation(size_t side, int64_t face, bool is_forwards) const {
        return is_forwards == (entry(hosts_[side]->faces, face).Orientation() == TopAbs_FORWARD) ? TopAbs_FORWARD : TopAbs_REVERSED;
    }
    const HostSurface &surface(size_t side, int64_t face) {
        return surfaces_.try_emplace({side, face}, forward_face(side, face)).first->second;
    }
    const Curve &edge_curve(size_t side, int64_t edge) {
        if (!edge_curves_.count({side, edge})) edge_curves_.emplace(std::pair(side, edge), hosts_[side]->body.edge(edge).curve);
        return edge_curves_.at({side, edge});
    }

    End root(End own) const {
        for (auto lead = leads_.find(own); lead != leads_.end(); lead = leads_.find(own)) own = lead->second;
        return own;
    }
    void join(const End &first, const End &second) {
        const End a = root(first), b = root(second);
        if (a != b) leads_[(std::min)(a, b)] = (std::max)(a, b);
    }
    End end_of(size_t side, const PieceEdge &own, size_t end) const {
        if (own.branch) return {of_branches, entry(branches_, *own.branch).vertices[own.sense ? end : 1 - end], 0};
        return {side, *own.edge, own.range[end]};
    }

    /// Notes which ends of a loop's stretches meet, and which branches run along its edges.
    void note(size_t side, int64_t face, const std::vector<PieceEdge> &loop) {
        for (size_t i = 0; i < loop.size(); i++) {
            join(end_of(side, loop[i], 1), end_of(side, loop[(i + 1) % loop.size()], 0));
            if (loop[i].edge && loop[i].branch) uses_[static_cast<size_t>(*loop[i].branch)].push_back({side, face, loop[i]});
        }
    }

    /// The host's parameter for one of the body's edge. The two differ on a conic, but not at the ends.
    double host_parameter(size_t side, int64_t edge, double t) {
        Vec2 range{};
        const OcctCurve host = BRep_Tool::Curve(host_edge(side, edge), range[0], range[1]);
        const Curve &own = edge_curve(side, edge);
        const auto [from, to] = own.domain();
        if (t == from || t == to) return range[t == to];
        return foot(*host, pnt(own.point(t)), range, between(range, (t - from) / (to - from)));
    }

    /// The parameters on the face of the middle of a branch that runs along one of its edges.
    gp_Pnt2d middle_on_edge(const Use &use, const gp_Pnt &middle) {
        const PieceEdge &own = *use.along;
        const auto [first, last] = std::minmax(own.range[0], own.range[1]);
        const Vec2 range{host_parameter(use.side, *own.edge, first), host_parameter(use.side, *own.edge, last)};
        TopoDS_Edge edge = host_edge(use.side, *own.edge);
        edge.Orientation(orientation(use.side, use.face, own.range[0] < own.range[1]));
        double from = 0, to = 0, best = range[0];
        const OcctCurve host = BRep_Tool::Curve(edge, from, to);
        for (int i = 1; i <= starts; i++) {
            const double t = between(range, static_cast<double>(i) / starts);
            if (host->Value(t).Distance(middle) < host->Value(best).Distance(middle)) best = t;
        }
        const auto path = BRep_Tool::CurveOnSurface(edge, forward_face(use.side, use.face), from, to);
        require(!path.IsNull(), "an edge has no parameter curve on its face");
        return path->Value(foot(*host, middle, range, best));
    }

    /// The parameter curve of a branch's spline, or of its conic if that is given.
    OcctPath path_on(const Use &use, size_t branch, const std::optional<Conic> &conic) {
        const HostSurface &host = surface(use.side, use.face);
        const OcctBSpline &spline = curves_[branch];
        const Spline &given = use.side == 0 ? branches_[branch].a : branches_[branch].b;
        const double t = (spline->FirstParameter() + spline->LastParameter()) / 2;
        const gp_Pnt middle = spline->Value(t);
        const auto fitted = [&](const gp_Pnt2d &near) {
            if (!conic) return PathFit(host, course_of(spline), t, near).path();
            // The branch's own parameter curve has knots where that on a spline surface kinks.
            const Course course = course_of(*conic, *spline, host.shares_parameters() ? given.knots : branches_[branch].xyz.knots);
            return PathFit(host, course, parameter_on(*conic, middle), near).path();
        };
        if (use.along) return fitted(middle_on_edge(use, middle));
        const OcctPath own = path_from(given);
        if (host.shares_parameters()) {
            own->Translate(host.laps(own->Value(t)));
            return conic ? fitted(own->Value(t)) : own;
        }
        // A converted sweep has the host's parameters at its knots, which is near enough to start from.
        const gp_Pnt2d near = host.foot(middle, own->Value(t));
        return fitted(near.Translated(host.laps(near)));
    }

    /// Open CASCADE keeps parameter curves by surface and not by face, and two on a seam: forwards and backwards.
    struct Paths {
        TopoDS_Face face;
        std::array<OcctPath, 2> both;
    };
    /// The curves of an edge, and the widest distance between them.
    struct Curves {
        OcctCurve curve;
        Vec2 range;
        std::vector<Paths> paths;
        double gap;
    };

    Curves curves_of(size_t branch, const std::optional<Conic> &conic) {
        const OcctCurve curve = conic ? occt::conic_of(*conic) : OcctCurve(curves_[branch].get());
        Curves made{curve, conic ? conic->range : ranges(curve)[0], {}, 0};
        for (const Use &use : uses_[branch]) {
            const TopoDS_Face face = forward_face(use.side, use.face);
            const auto is_same = [&](const Paths &own) {
                TopLoc_Location first, second;
                return BRep_Tool::Surface(own.face, first) == BRep_Tool::Surface(face, second) && first == second;
            };
            auto own = std::find_if(made.paths.begin(), made.paths.end(), is_same);
            if (own == made.paths.end()) own = made.paths.insert(own, {face, {}});
            OcctPath &path = own->both[use.along && orientation(use.side, use.face, use.along->sense) == TopAbs_REVERSED];
            path = path_on(use, branch, conic);
            made.gap = worse(made.gap, gap_of(surface(use.side, use.face), *made.curve, *path));
        }
        return made;
    }

    TopoDS_Edge branch_edge(size_t branch) {
        double least = Precision::Confusion();
        for (const Use &use : uses_[branch]) least = (std::max)(least, BRep_Tool::Tolerance(forward_face(use.side, use.face)));
        const std::optional<Conic> conic = found_.conic(static_cast<int64_t>(branch));
        Curves made = curves_of(branch, conic);
        // A conic whose parameter curves are worse than its bounds explain gives way to a spline that has better ones.
        if (conic && !(made.gap <= least + headroom * (branches_[branch].gap + conic->error_bound))) {
            Curves other = curves_of(branch, {});
            if (!(made.gap <= least + headroom * other.gap)) made = std::move(other);
        }
        const double tolerance = (std::max)(headroom * made.gap, least);
        TopoDS_Edge edge;
        builder_.MakeEdge(edge, made.curve, tolerance);
        builder_.Range(edge, made.range[0], made.range[1]);
        for (const auto &[face, both] : made.paths) {
            const OcctPath &one = both[both[0].IsNull()];
            const double t = (one->FirstParameter() + one->LastParameter()) / 2;
            if (!both[0].IsNull() && !both[1].IsNull() && is_a_lap(face, gp_Vec2d(both[0]->Value(t), both[1]->Value(t))))
                builder_.UpdateEdge(edge, both[0], both[1], face, tolerance);
            else builder_.UpdateEdge(edge, one, face, tolerance);
        }
        const auto &ends = branches_[branch].vertices;
        return ended(edge, {End{of_branches, ends[0], 0}, End{of_branches, ends[1], 0}}, {});
    }

    static bool is_a_lap(const TopoDS_Face &face, const gp_Vec2d &way) {
        const auto whole = ranges(bare(BRep_Tool::Surface(face)));
        return 2 * std::abs(way.X()) > whole[0][1] - whole[0][0] || 2 * std::abs(way.Y()) > whole[1][1] - whole[1][0];
    }

    /// Adds an edge's vertices: a branch's, widened to hold that end, where there is one, and else the host's.
    TopoDS_Edge ended(TopoDS_Edge edge, const std::array<End, 2> &ends, std::array<TopoDS_Vertex, 2> vertices) {
        Vec2 range{};
        const OcctCurve curve = BRep_Tool::Curve(edge, range[0], range[1]);
        for (size_t end = 0; end < 2; end++) {
            if (std::get<0>(ends[end]) == of_branches) {
                vertices[end] = entry(made_.vertices, std::get<1>(ends[end]));
                const double off = curve->Value(range[end]).Distance(BRep_Tool::Pnt(vertices[end]));
                builder_.UpdateVertex(vertices[end], headroom * off + BRep_Tool::Tolerance(edge));
            }
            builder_.Add(edge, vertices[end].Oriented(end == 0 ? TopAbs_FORWARD : TopAbs_REVERSED));
        }
        return edge;
    }

    /// A part of a host's edge, which keeps its curves.
    TopoDS_Edge part_of(size_t side, const PieceEdge &own) {
        const auto [from, to] = std::minmax(own.range[0], own.range[1]);
        const TopoDS_Edge &host = host_edge(side, *own.edge);
        const std::array<End, 2> ends{root({side, *own.edge, from}), root({side, *own.edge, to})};
        if (std::get<0>(ends[0]) != of_branches && std::get<0>(ends[1]) != of_branches) return host;
        TopoDS_Edge &part = parts_[{End{side, *own.edge, from}, to}];
        if (part.IsNull()) {
            part = TopoDS::Edge(host.EmptyCopied());
            builder_.Range(part, host_parameter(side, *own.edge, from), host_parameter(side, *own.edge, to));
            ended(part, ends, {TopExp::FirstVertex(host), TopExp::LastVertex(host)});
        }
        return part;
    }

    /// Where a loop passes a pole of the face, adds the degenerate edge that leads from one edge to the next.
    void bridge(TopoDS_Wire &wire, const TopoDS_Face &face, const TopoDS_Edge &before, const TopoDS_Edge &after) {
        const TopoDS_Vertex vertex = TopExp::LastVertex(before, true);
        for (TopExp_Explorer each(face, TopAbs_EDGE); each.More(); each.Next()) {
            if (!BRep_Tool::Degenerated(TopoDS::Edge(each.Current()))) continue;
            const TopoDS_Vertex pole = TopExp::FirstVertex(TopoDS::Edge(each.Current()));
            if (BRep_Tool::Pnt(pole).Distance(BRep_Tool::Pnt(vertex)) > BRep_Tool::Tolerance(pole) + BRep_Tool::Tolerance(vertex))
                continue;
            const auto at = [&](const TopoDS_Edge &edge, TopAbs_Orientation is_last) {
                Vec2 range{};
                const auto path = BRep_Tool::CurveOnSurface(edge, face, range[0], range[1]);
                return path->Value(range[edge.Orientation() == is_last]);
            };
            const gp_Pnt2d start = at(before, TopAbs_FORWARD), end = at(after, TopAbs_REVERSED);
            if (start.Distance(end) <= Precision::PConfusion()) return;
            TopoDS_Edge edge;
            builder_.MakeEdge(edge);
            builder_.UpdateEdge(edge, new Geom2d_Line(start, gp_Vec2d(start, end)), face, BRep_Tool::Tolerance(vertex));
            builder_.Range(edge, 0, start.Distance(end));
            builder_.Degenerated(edge, true);
            builder_.Add(edge, vertex.Oriented(TopAbs_FORWARD)), builder_.Add(edge, vertex.Oriented(TopAbs_REVERSED));
            return builder_.Add(wire, edge);
        }
    }

    void add_wire(TopoDS_Face &face, const TopoDS_Face &host, const std::vector<TopoDS_Edge> &edges) {
        if (edges.empty()) return;
        TopoDS_Wire wire;
        builder_.MakeWire(wire);
        for (size_t i = 0; i < edges.size(); i++) {
            builder_.Add(wire, edges[i]);
            if (is_boundary(edges[i])) bridge(wire, host, edges[i], edges[(i + 1) % edges.size()]);
        }
        wire.Closed(is_boundary(edges[0]));
        builder_.Add(face, wire);
    }

    TopoDS_Face face_of(size_t side, const Piece &piece) {
        if (piece.loops.empty()) return {};
        const TopoDS_Face &given = entry(hosts_[side]->faces, piece.face), host = forward_face(side, piece.face);
        TopoDS_Face face = TopoDS::Face(host.EmptyCopied());
        builder_.NaturalRestriction(face, false);
        bool is_touched = false;
        for (std::vector<PieceEdge> loop : piece.loops) {
            if (given.Orientation() == TopAbs_REVERSED) std::reverse(loop.begin(), loop.end());
            std::vector<TopoDS_Edge> edges;
            for (const PieceEdge &own : loop) {
                TopoDS_Edge edge = own.branch ? entry(made_.edges, *own.branch) : part_of(side, own);
                edge.Orientation(orientation(side, piece.face, own.branch ? own.sense : own.range[0] < own.range[1]));
                is_touched = is_touched || own.branch || !edge.IsSame(host_edge(side, *own.edge));
                // A branch with the piece on both sides is an internal edge, and what is between its two passes a loop.
                const auto is_twin = [&](const TopoDS_Edge &other) { return other.IsSame(edge); };
                const auto twin = own.edge ? edges.end() : std::find_if(edges.begin(), edges.end(), is_twin);
                if (twin == edges.end()) {
                    edges.push_back(edge);
                    continue;
                }
                add_wire(face, host, {twin + 1, edges.end()});
                add_wire(face, host, {TopoDS::Edge(edge.Oriented(TopAbs_INTERNAL))});
                edges.erase(twin, edges.end());
            }
            add_wire(face, host, edges);
        }
        return is_touched ? TopoDS::Face(face.Oriented(given.Orientation())) : given;
    }
};

}  // namespace detail

namespace occt {

/// The host's shapes for what Context::intersect_bodies found for `a.body` and `b.body`. The given shapes do not change.
inline Split split(const HostBody &a, const HostBody &b, const BodyIntersection &intersection) {
    detail::require(!a.edges.empty(), "a has faces that share no edge where they meet; sew it with BRepBuilderAPI_Sewing");
    detail::require(!b.edges.empty(), "b has faces that share no edge where they meet; sew it with BRepBuilderAPI_Sewing");
    return detail::naming("split", [&] { return detail::Splitter(a, b, intersection).split(); });
}

}  // namespace occt
}  // namespace nurbsx

#endif
