// Booleans of Open CASCADE's solids, from our pieces and labels. With an argument, it also runs Open CASCADE's own.

#include <BRepAlgoAPI_BooleanOperation.hxx>
#include <BRepBuilderAPI_MakeEdge.hxx>
#include <BRepBuilderAPI_MakeFace.hxx>
#include <BRepBuilderAPI_MakePolygon.hxx>
#include <BRepBuilderAPI_MakeWire.hxx>
#include <BRepBuilderAPI_NurbsConvert.hxx>
#include <BRepBuilderAPI_Transform.hxx>
#include <BRepCheck_Analyzer.hxx>
#include <BRepGProp.hxx>
#include <BRepLib.hxx>
#include <BRepOffsetAPI_MakePipeShell.hxx>
#include <BRepPrimAPI_MakeBox.hxx>
#include <BRepPrimAPI_MakeCone.hxx>
#include <BRepPrimAPI_MakeCylinder.hxx>
#include <BRepPrimAPI_MakePrism.hxx>
#include <BRepPrimAPI_MakeRevol.hxx>
#include <BRepPrimAPI_MakeSphere.hxx>
#include <BRepPrimAPI_MakeTorus.hxx>
#include <GProp_GProps.hxx>
#include <TopoDS_Compound.hxx>
#include <TopoDS_Shell.hxx>
#include <TopoDS_Solid.hxx>
#include <chrono>
#include <gp_Elips.hxx>
#include <nurbsx_occt_split.hpp>

#include "check.h"

namespace occt = nurbsx::occt;
using Boolean = TopoDS_Shape (*)(BOPAlgo_Operation, const TopoDS_Shape &, const TopoDS_Shape &);

static TopoDS_Shape ours(BOPAlgo_Operation operation, const TopoDS_Shape &first, const TopoDS_Shape &second) {
    const nurbsx::Context context;
    const occt::HostBody a = occt::to_body(context, first), b = occt::to_body(context, second);
    for (const auto &own : {a, b}) CHECK(own.body.report().is_closed && own.body.report().turned_faces.empty());
    const nurbsx::BodyIntersection found = context.intersect_bodies(a.body, b.body, 1e-6);
    CHECK(found.is_complete());
    const occt::Split split = occt::split(a, b, found);
    const auto pieces = found.pieces();

    const BRep_Builder builder;
    TopoDS_Shell shell;
    builder.MakeShell(shell);
    for (size_t side = 0; side < 2; side++) {
        const bool is_tool = operation == BOPAlgo_CUT && side == 1;
        const nurbsx_place kept = is_tool || operation == BOPAlgo_COMMON ? NURBSX_PLACE_INSIDE : NURBSX_PLACE_OUTSIDE;
        for (size_t i = 0; i < pieces[side].size(); i++) {
            const nurbsx::Piece &piece = pieces[side][i];
            if (piece.coincident ? side == 0 && piece.normals_agree != (operation == BOPAlgo_CUT) : piece.place == kept)
                builder.Add(shell, split.pieces[side][i].Composed(is_tool ? TopAbs_REVERSED : TopAbs_FORWARD));
        }
    }
    CHECK(BRep_Tool::IsClosed(shell));
    TopoDS_Solid solid;
    builder.MakeSolid(solid);
    builder.Add(solid, shell);
    return solid;
}

static TopoDS_Shape theirs(BOPAlgo_Operation operation, const TopoDS_Shape &first, const TopoDS_Shape &second) {
    BRepAlgoAPI_BooleanOperation boolean;
    NCollection_List<TopoDS_Shape> arguments, tools;
    arguments.Append(first), tools.Append(second);
    boolean.SetArguments(arguments), boolean.SetTools(tools), boolean.SetOperation(operation);
    boolean.SetNonDestructive(true);
    boolean.Build();
    return boolean.IsDone() ? boolean.Shape() : TopoDS_Shape();
}

static double volume_of(const TopoDS_Shape &shape) {
    GProp_GProps properties;
    // The error is relative for each face, so the plane of reference is one to which none adds zero.
    BRepGProp::VolumePropertiesGK(shape, properties, gp_Pln(gp_Pnt(-7, -11, -13), gp_Dir(3, 5, 7)), 1e-9, false, true);
    return properties.Mass();
}

static double widest_tolerance(const TopoDS_Shape &shape) { return BRep_Tool::MaxTolerance(shape, TopAbs_VERTEX); }

static void expect(const TopoDS_Shape &solid, double volume) {
    CHECK(BRepCheck_Analyzer(solid).IsValid());
    NEAR(volume_of(solid), volume, 1e-6 * volume);
    CHECK(widest_tolerance(solid) < 1e-4);
}

/// The number of uses of edges whose curve is a `Kind`.
template <class Kind> static int edges_of(const TopoDS_Shape &shape) {
    int uses = 0;
    double first = 0, last = 0;
    for (TopExp_Explorer edge(shape, TopAbs_EDGE); edge.More(); edge.Next())
        uses += dynamic_cast<const Kind *>(BRep_Tool::Curve(TopoDS::Edge(edge.Current()), first, last).get()) != nullptr;
    return uses;
}

static TopoDS_Shape rod(const gp_Pnt &base, const gp_Dir &axis, double radius, double length) {
    return BRepPrimAPI_MakeCylinder(gp_Ax2(base, axis), radius, length);
}

static TopoDS_Shape box(const gp_Pnt &low, const gp_Pnt &high) { return BRepPrimAPI_MakeBox(low, high); }

// An M10 rod of 6 turns, with a V of 60 degrees as its groove.
constexpr double RADIUS = 5, PITCH = 1.5, LENGTH = 9, DEPTH = 0.9, OVERHANG = 0.2;
static const double FLANK = tan(PI / 6);
/// By Pappus: the groove's triangle within the rod, times the way of its centroid.
static const double THREAD_VOLUME = PI * RADIUS * RADIUS * LENGTH - DEPTH * DEPTH * FLANK * 2 * PI * (RADIUS - DEPTH / 3) * LENGTH / PITCH;

/// The V swept along a helix, from a turn below the rod to a turn above it.
static TopoDS_Shape groove() {
    const double turns = LENGTH / PITCH + 2, half = (DEPTH + OVERHANG) * FLANK;
    const TopoDS_Edge helix = BRepBuilderAPI_MakeEdge(new Geom2d_Line(gp_Pnt2d(0, -PITCH), gp_Dir2d(2 * PI, PITCH)),
                                                      new Geom_CylindricalSurface(gp_Ax3(), RADIUS), 0, turns * hypot(2 * PI, PITCH));
    BRepLib::BuildCurves3d(helix, 1e-7, GeomAbs_C2, 9, 200);
    BRepOffsetAPI_MakePipeShell sweep(BRepBuilderAPI_MakeWire(helix).Wire());
    sweep.SetMode(gp::DZ());
    sweep.SetTolerance(1e-6, 1e-6);
    sweep.SetMaxSegments(200);
    sweep.Add(BRepBuilderAPI_MakePolygon(gp_Pnt(RADIUS - DEPTH, 0, -PITCH), gp_Pnt(RADIUS + OVERHANG, 0, -PITCH - half),
                                         gp_Pnt(RADIUS + OVERHANG, 0, -PITCH + half), true).Wire());
    sweep.Build();
    CHECK(sweep.MakeSolid());
    return sweep.Shape();
}

static TopoDS_Shape threaded_rod(Boolean boolean, const TopoDS_Shape &groove) {
    return boolean(BOPAlgo_CUT, rod({}, gp::DZ(), RADIUS, LENGTH), groove);
}

// A run of 40 along x, and a stub that reaches from its axis up to z = 20, both of radius 5 with a bore of 4.
/// The two share half of Steinmetz's solid.
static double tee_volume(double radius) { return PI * radius * radius * 60 - 8 * radius * radius * radius / 3; }

static TopoDS_Shape pipe_tee(Boolean boolean) {
    const auto tee = [&](double radius) {
        return boolean(BOPAlgo_FUSE, rod({-20, 0, 0}, gp::DX(), radius, 40), rod({}, gp::DZ(), radius, 20));
    };
    return boolean(BOPAlgo_CUT, tee(5), tee(4));
}

static TopLoc_Location somewhere() {
    gp_Trsf motion;
    motion.SetRotation(gp_Ax1({1, 2, 3}, gp_Dir(3, -1, 2)), 0.7);
    return motion;
}

static void each_kind_of_surface_is_split() {
    const TopoDS_Face ellipse =
        BRepBuilderAPI_MakeFace(BRepBuilderAPI_MakeWire(BRepBuilderAPI_MakeEdge(gp_Elips(gp_Ax2({0, 0, -1}, gp::DZ()), 2, 1))).Wire());
    const TopoDS_Face upright = BRepBuilderAPI_MakeFace(
        BRepBuilderAPI_MakeWire(BRepBuilderAPI_MakeEdge(gp_Elips(gp_Ax2({3, 0, 0}, gp::DY(), gp::DZ()), 2, 1))).Wire());
    const TopoDS_Shape ball = BRepPrimAPI_MakeSphere(2), drum = rod({0, 0, -1}, gp::DZ(), 2, 2);
    gp_Trsf mirror;
    mirror.SetMirror(gp_Ax2(gp::Origin(), gp::DY()));
    const std::pair<TopoDS_Shape, double> solids[] = {
        {drum, 8 * PI},
        {BRepBuilderAPI_Transform(drum, mirror), 8 * PI},
        {ball, 32 * PI / 3},
        {BRepPrimAPI_MakeCone(2, 0, 3), 4 * PI},
        {BRepPrimAPI_MakeTorus(3, 1), 6 * PI * PI},
        {BRepBuilderAPI_NurbsConvert(drum), 8 * PI},
        {BRepPrimAPI_MakePrism(ellipse, gp_Vec(0, 0, 2)), 4 * PI},
        {BRepPrimAPI_MakeRevol(upright, gp::OZ()), 12 * PI * PI},
    };
    // Each solid is the same after half a turn about z, so a plane through z halves it: along the seams, or clear of them.
    for (const auto &[solid, volume] : solids)
        for (double angle : {0.0, 1.0}) {
            gp_Trsf turn;
            turn.SetRotation(gp::OZ(), angle);
            const TopoDS_Shape half = box({-9, 0, -9}, {9, 9, 9}).Moved(turn);
            expect(ours(BOPAlgo_CUT, solid.Moved(somewhere()), half.Moved(somewhere())), volume / 2);
        }
    // A napkin ring, across the seam and with both poles left whole.
    expect(ours(BOPAlgo_CUT, ball, rod({-3, 0, 0}, gp::DX(), 1, 6)), 4 * PI * pow(3, 1.5) / 3);
}

/// Each solid, as it is and as NURBS, is halved by a plane through its centre. Its new edges are all of one kind.
static void edges_are_analytic_on_any_surface() {
    const auto halve = [](const TopoDS_Shape &solid, double volume, int (*of_kind)(const TopoDS_Shape &)) {
        gp_Trsf tilt;
        tilt.SetRotation(gp_Ax1({}, gp_Dir(1, 2, 0)), 0.3);
        const TopoDS_Shape above = box({-9, -9, 0}, {9, 9, 9}).Moved(tilt);
        for (const TopoDS_Shape &own : {solid, BRepBuilderAPI_NurbsConvert(solid, true).Shape()}) {
            const TopoDS_Shape half = ours(BOPAlgo_CUT, own, above);
            expect(half, volume / 2);
            int cuts = 0;
            for (TopExp_Explorer face(half, TopAbs_FACE); face.More(); face.Next()) {
                GProp_GProps properties;
                BRepGProp::SurfaceProperties(face.Current(), properties);
                if (properties.CentreOfMass().Distance({}) > 0.01) continue;
                cuts++;
                CHECK(of_kind(face.Current()) == edges_of<Geom_Curve>(face.Current()));
            }
            CHECK(cuts == 1);
        }
    };
    halve(box({-1, -1, -2}, {1, 1, 2}), 16, edges_of<Geom_Line>);
    halve(BRepPrimAPI_MakeSphere(2), 32 * PI / 3, edges_of<Geom_Circle>);
    halve(rod({0, 0, -2}, gp::DZ(), 1, 4), 4 * PI, edges_of<Geom_Ellipse>);
}

static void a_tangent_line_is_an_internal_edge() {
    const nurbsx::Context context;
    const occt::HostBody a = occt::to_body(context, box({-3, -3, -1}, {3, 3, 0})), b = occt::to_body(context, rod({-1, 0, 1}, gp::DX(), 1, 2));
    const occt::Split split = occt::split(a, b, context.intersect_bodies(a.body, b.body));
    CHECK(split.edges.size() == 1 && split.pieces[0].size() == 6);
    int untouched = 0;
    for (size_t i = 0; i < 6; i++) untouched += split.pieces[0][i].IsEqual(a.faces[i]);
    CHECK(untouched == 5);
    for (const auto &faces : split.pieces)
        for (const TopoDS_Face &face : faces) CHECK(BRepCheck_Analyzer(face).IsValid());
}

static void instances_make_a_model() {
    const nurbsx::Context context;
    const TopoDS_Shape cube = box({}, {1, 1, 1});
    TopoDS_Compound assembly, loose;
    const BRep_Builder builder;
    builder.MakeCompound(assembly), builder.MakeCompound(loose);
    for (double x : {0.0, 1.0, 2.25}) {
        gp_Trsf shift;
        shift.SetTranslation(gp_Vec(x, 0, 0));
        builder.Add(assembly, cube.Moved(shift));
    }
    const auto clashes = context.clash(occt::to_model(occt::to_bodies(context, assembly.Moved(somewhere()))), 0.5);
    CHECK(clashes.size() == 2 && clashes[0].kind == NURBSX_CLASH_TOUCHING && clashes[1].kind == NURBSX_CLASH_CLOSE);
    NEAR(clashes[1].distance, 0.25, 1e-6);

    for (TopExp_Explorer face(cube, TopAbs_FACE); face.More(); face.Next())
        builder.Add(loose, BRepBuilderAPI_Transform(face.Current(), gp_Trsf(), true));
    const occt::HostBody sewn = occt::to_body(context, loose), whole = occt::to_body(context, cube.Reversed());
    NEAR(*sewn.body.measures().volume, 1, 1e-9);
    CHECK(whole.faces[0].IsEqual(occt::to_body(context, cube).faces[0]));
    THROWS(occt::split(sewn, whole, context.intersect_bodies(sewn.body, whole.body)), "sew it");
    THROWS(occt::to_body(context, TopoDS_Shape()), "shape is null");
    THROWS(occt::to_body(context, BRepBuilderAPI_MakeFace(gp_Pln()).Face()), "face 0: it is unbounded");
}

template <class Make> static void report(const char *name, double volume, Make make) {
    for (Boolean boolean : {ours, theirs}) {
        const auto start = std::chrono::steady_clock::now();
        const TopoDS_Shape solid = make(boolean);
        const std::chrono::duration<double> time = std::chrono::steady_clock::now() - start;
        printf("%s, %s: %.3f s, ", name, boolean == ours ? "nurbsx" : "Open CASCADE", time.count());
        if (solid.IsNull()) printf("failed\n");
        else printf("%s, volume off by %.1e of it, tolerance %.1e\n", BRepCheck_Analyzer(solid).IsValid() ? "valid" : "invalid",
                    volume_of(solid) / volume - 1, widest_tolerance(solid));
    }
}

int main(int count, char **) {
    const TopoDS_Shape tool = groove();
    if (count > 1) {
        report("threaded rod", THREAD_VOLUME, [&](Boolean boolean) { return threaded_rod(boolean, tool); });
        report("pipe tee", tee_volume(5) - tee_volume(4), pipe_tee);
        return 0;
    }
    const TopoDS_Shape tee = pipe_tee(ours);
    expect(tee, tee_volume(5) - tee_volume(4));
    CHECK(edges_of<Geom_Ellipse>(tee) > 0 && edges_of<Geom_BSplineCurve>(tee) == 0);
    expect(threaded_rod(ours, tool), THREAD_VOLUME);
    each_kind_of_surface_is_split();
    edges_are_analytic_on_any_surface();
    a_tangent_line_is_an_internal_edge();
    instances_make_a_model();
}
