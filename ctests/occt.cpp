// Open CASCADE's shapes go in, and it accepts a face that is split along the curve that comes out.

#include <BRepAlgoAPI_Splitter.hxx>
#include <BRepBuilderAPI_MakeEdge.hxx>
#include <BRepBuilderAPI_MakeFace.hxx>
#include <BRepCheck_Analyzer.hxx>
#include <BRepGProp.hxx>
#include <BRep_Builder.hxx>
#include <BRep_Tool.hxx>
#include <GProp_GProps.hxx>
#include <Geom_CylindricalSurface.hxx>
#include <Geom_Plane.hxx>
#include <Geom_RectangularTrimmedSurface.hxx>
#include <Geom_ToroidalSurface.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Edge.hxx>
#include <TopoDS_Face.hxx>
#include <nurbsx_occt.hpp>

#include "check.h"

namespace occt = nurbsx::occt;
using OcctSurface = opencascade::handle<Geom_Surface>;

static void periodic_shapes_keep_their_parameters() {
    const auto torus = occt::as_bspline(OcctSurface(new Geom_ToroidalSurface(gp_Ax3(), 2, 0.5)));
    CHECK(torus->IsUPeriodic() && torus->IsVPeriodic());
    const nurbsx::Surface ours = occt::to_surface(torus);

    NCollection_Array1<gp_Pnt> poles(1, 5);
    NCollection_Array1<double> knots(1, 6);
    NCollection_Array1<int> times(1, 6);
    for (int i = 1; i <= 5; i++) poles(i).SetCoord(cos(1.2 * i), sin(1.2 * i), 0.1 * i);
    for (int i = 1; i <= 6; i++) knots(i) = (i - 1) * (1 + 0.05 * i), times(i) = 1;
    const opencascade::handle<Geom_Curve> loop = new Geom_BSplineCurve(poles, knots, times, 3, true);
    const nurbsx::Curve our_loop = occt::to_curve(loop);

    for (double t = 0; t < 6.2; t += 0.31) {
        const nurbsx::Vec3 on_torus = ours.point(t, 6.2 - t), on_loop = our_loop.point(t);
        NEAR(torus->Value(t, 6.2 - t).Distance({on_torus[0], on_torus[1], on_torus[2]}), 0, 1e-13);
        NEAR(loop->Value(t).Distance({on_loop[0], on_loop[1], on_loop[2]}), 0, 1e-13);
    }
}

/// A slanted plane cuts a pipe of radius 1 and height 3, at a mean height of 1.
static void a_face_is_split_along_our_curve(bool is_analytic) {
    const OcctSurface cylinder = new Geom_CylindricalSurface(gp_Ax3(), 1);
    const OcctSurface plane = new Geom_Plane(gp_Pnt(0, 0, 1), gp_Dir(0.3, 0.2, 1));
    const auto pipe = occt::as_bspline(OcctSurface(new Geom_RectangularTrimmedSurface(cylinder, 0., 3., false)));
    const OcctSurface square = new Geom_RectangularTrimmedSurface(plane, -2., 2., -2., 2.);
    const nurbsx::Result result = nurbsx::Context().intersect(occt::to_surface(pipe), occt::to_surface(square), 1e-7);
    CHECK(result.is_complete() && result.branches().size() == 1);

    const TopoDS_Face face = BRepBuilderAPI_MakeFace(pipe, 1e-7);
    TopoDS_Edge edge = BRepBuilderAPI_MakeEdge(occt::curve_of(result.branches()[0]));
    BRep_Builder().UpdateEdge(edge, occt::pcurve_of(result.branches()[0], NURBSX_SPACE_A), face, 2 * result.error_bound());
    const nurbsx::Conic conic = result.branches()[0].conic().value();
    if (is_analytic) edge = BRepBuilderAPI_MakeEdge(occt::conic_of(conic), conic.range[0], conic.range[1]);

    BRepAlgoAPI_Splitter splitter;
    NCollection_List<TopoDS_Shape> arguments, tools;
    arguments.Append(face);
    tools.Append(edge);
    splitter.SetArguments(arguments);
    splitter.SetTools(tools);
    splitter.Build();
    CHECK(splitter.IsDone() && BRepCheck_Analyzer(splitter.Shape()).IsValid());

    std::vector<double> areas;
    for (TopExp_Explorer part(splitter.Shape(), TopAbs_FACE); part.More(); part.Next()) {
        GProp_GProps properties;
        BRepGProp::SurfaceProperties(part.Current(), properties, 1e-8);
        areas.push_back(properties.Mass());
    }
    CHECK(areas.size() == 2);
    NEAR(fmin(areas[0], areas[1]), 2 * PI, 1e-3);
    NEAR(fmax(areas[0], areas[1]), 4 * PI, 1e-3);
    // Open CASCADE widens the tolerance of an edge whose curves disagree, as those that it projects do.
    for (TopExp_Explorer part(splitter.Shape(), TopAbs_EDGE); part.More(); part.Next())
        CHECK(BRep_Tool::Tolerance(TopoDS::Edge(part.Current())) <= (is_analytic ? 1e-4 : 3e-7));

    THROWS(occt::to_surface(plane), "trim it");
}

/// The plane through (0, 0, 1) with this normal cuts a pipe of radius 1 in a `Kind`.
template <class Kind> static opencascade::handle<Kind> section(const gp_Dir &normal) {
    const OcctSurface pipe = new Geom_RectangularTrimmedSurface(new Geom_CylindricalSurface(gp_Ax3(), 1), 0., 3., false);
    const OcctSurface square = new Geom_RectangularTrimmedSurface(new Geom_Plane(gp_Pnt(0, 0, 1), normal), -3., 3., -3., 3.);
    const nurbsx::Branch branch = nurbsx::Context().intersect(occt::to_surface(pipe), occt::to_surface(square), 1e-7).branches().at(0);
    nurbsx::Conic conic = branch.conic().value();
    const auto curve = opencascade::handle<Kind>::DownCast(occt::conic_of(conic));
    CHECK(!curve.IsNull() && BRepCheck_Analyzer(BRepBuilderAPI_MakeEdge(curve, conic.range[0], conic.range[1]).Edge()).IsValid());
    const auto spline = occt::curve_of(branch);
    for (size_t end = 0; end < 2; end++) {
        NEAR(curve->Value(conic.range[end]).Distance(spline->Value(branch.domain[end])), 0, 1e-7);
        NEAR(curve->DN(conic.range[end], 1).Angle(spline->DN(branch.domain[end], 1)), 0, 1e-4);
    }
    conic.axes[1] = {};
    THROWS(occt::conic_of(conic), "conic has axes");
    return curve;
}

static void conics_are_analytic_curves() {
    NEAR(section<Geom_Circle>(gp::DZ())->Radius(), 1, 1e-7);
    NEAR(section<Geom_Ellipse>(gp_Dir(0.6, 0, 0.8))->MajorRadius(), 1.25, 1e-7);
    CHECK(section<Geom_Line>(gp::DX())->Position().IsParallel(gp::OZ(), 1e-7));
}

int main() {
    conics_are_analytic_curves();
    periodic_shapes_keep_their_parameters();
    for (bool is_analytic : {false, true}) a_face_is_split_along_our_curve(is_analytic);
}
