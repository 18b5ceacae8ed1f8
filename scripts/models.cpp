// Models examples/part.step and examples/assembly.step in Open CASCADE, and prints that kernel's
// measures of them, which the tests quote. scripts/models builds and runs it. Lengths are in millimetres.
#include <APIHeaderSection_MakeHeader.hxx>
#include <BRepAdaptor_Curve.hxx>
#include <BRepAlgoAPI_Cut.hxx>
#include <BRepAlgoAPI_Fuse.hxx>
#include <BRepBuilderAPI_MakeFace.hxx>
#include <BRepBuilderAPI_MakePolygon.hxx>
#include <BRepCheck_Analyzer.hxx>
#include <BRepFilletAPI_MakeChamfer.hxx>
#include <BRepFilletAPI_MakeFillet.hxx>
#include <BRepGProp.hxx>
#include <BRepPrimAPI_MakeBox.hxx>
#include <BRepPrimAPI_MakeCone.hxx>
#include <BRepPrimAPI_MakeCylinder.hxx>
#include <BRepPrimAPI_MakePrism.hxx>
#include <BRepPrimAPI_MakeSphere.hxx>
#include <GProp_GProps.hxx>
#include <Interface_Static.hxx>
#include <Message.hxx>
#include <STEPCAFControl_Writer.hxx>
#include <ShapeUpgrade_UnifySameDomain.hxx>
#include <TCollection_HAsciiString.hxx>
#include <TDataStd_Name.hxx>
#include <TDocStd_Document.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopTools_IndexedMapOfShape.hxx>
#include <TopoDS.hxx>
#include <XCAFApp_Application.hxx>
#include <XCAFDoc_DocumentTool.hxx>
#include <XCAFDoc_ShapeTool.hxx>

#include <cmath>
#include <cstdio>
#include <functional>
#include <stdexcept>
#include <string>

using Shape = TopoDS_Shape;
using Where = std::function<bool(const gp_Pnt &)>;

static const gp_Dir X(1, 0, 0), Y(0, 1, 0), Z(0, 0, 1);

static Shape merged(const Shape &shape) {
    ShapeUpgrade_UnifySameDomain same(shape);
    same.Build();
    return same.Shape();
}

static Shape operator+(const Shape &a, const Shape &b) { return merged(BRepAlgoAPI_Fuse(a, b).Shape()); }
static Shape operator-(const Shape &a, const Shape &b) { return merged(BRepAlgoAPI_Cut(a, b).Shape()); }

static Shape box(gp_Pnt low, gp_Pnt high) { return BRepPrimAPI_MakeBox(low, high).Shape(); }

// The seams of upright faces lie towards +y, away from the part's outlet.
static gp_Ax2 frame(gp_Pnt base, gp_Dir axis) { return gp_Ax2(base, axis, axis.IsEqual(Z, 1e-9) ? Y : -Z); }

static Shape rod(gp_Pnt base, gp_Dir axis, double radius, double length) {
    return BRepPrimAPI_MakeCylinder(frame(base, axis), radius, length).Shape();
}

static Shape dome(gp_Pnt centre, double radius) {
    return BRepPrimAPI_MakeSphere(frame(centre, Z), radius, 0, M_PI / 2).Shape();
}

static bool near(double a, double b) { return std::abs(a - b) < 1e-4; }

// Rounds or bevels the edges whose ends and middle all pass `where`.
template <class Maker> static Shape blended(const Shape &shape, double size, const Where &where) {
    Maker maker(shape);
    TopTools_IndexedMapOfShape edges;
    TopExp::MapShapes(shape, TopAbs_EDGE, edges);
    for (int i = 1; i <= edges.Extent(); i++) {
        const BRepAdaptor_Curve curve(TopoDS::Edge(edges(i)));
        const double from = curve.FirstParameter(), to = curve.LastParameter();
        if (where(curve.Value(from)) && where(curve.Value((from + to) / 2)) && where(curve.Value(to)))
            maker.Add(size, TopoDS::Edge(edges(i)));
    }
    return maker.Shape();
}

static const auto rounded = blended<BRepFilletAPI_MakeFillet>;
static const auto bevelled = blended<BRepFilletAPI_MakeChamfer>;

static Shape plate(double x, double y, double thickness, double corner) {
    return rounded(box({-x, -y, 0}, {x, y, thickness}), corner,
                   [=](const gp_Pnt &p) { return near(std::abs(p.X()), x) && near(std::abs(p.Y()), y); });
}

static Where ring(double z, double radius) {
    return [=](const gp_Pnt &p) { return near(p.Z(), z) && near(std::hypot(p.X(), p.Y()), radius); };
}

// A domed chamber on a flange, with a neck on top and an outlet at the side.
static Shape valve_body() {
    Shape body = plate(48, 38, 10, 12) + rod({0, 0, 10}, Z, 24, 44) + dome({0, 0, 54}, 24);
    body = body + rod({0, 0, 60}, Z, 10, 30) + rod({0, 0, 34}, -Y, 11, 46);
    // The blend between two cylinders has no elementary form: it is a B-spline face.
    body = rounded(body, 4, [](const gp_Pnt &p) {
        return near(std::hypot(p.X(), p.Y()), 24) && near(std::hypot(p.X(), p.Z() - 34), 11);
    });
    body = rounded(body, 5, ring(10, 24));
    body = rounded(body, 4, ring(54 + std::sqrt(24 * 24 - 10 * 10), 10));
    body = bevelled(body, 1.5, ring(90, 10));
    body = body + bevelled(rod({0, -44, 34}, -Y, 16, 7), 1.5, [](const gp_Pnt &p) { return near(p.Y(), -51); });
    body = rounded(body, 2, [](const gp_Pnt &p) { return near(p.Y(), -44) && near(std::hypot(p.X(), p.Z() - 34), 11); });
    body = body - (rod({0, 0, 0}, Z, 18, 54) + dome({0, 0, 54}, 18));
    body = body - rod({0, 0, 60}, Z, 6, 30) - rod({0, 0, 34}, -Y, 7, 51);
    for (const double x : {-36, 36})
        for (const double y : {-26, 26})
            body = body - rod({x, y, 0}, Z, 4, 10) - BRepPrimAPI_MakeCone(frame({x, y, 7}, Z), 4, 7, 3).Shape();
    return body;
}

static Shape base() {
    Shape base = plate(60, 36, 8, 8);
    for (const double x : {-40, 40})
        for (const double y : {-23, 23}) base = base - rod({x, y, 0}, Z, 3.3, 8);
    return base;
}

// Stands on z = 0, and carries a shaft along x at a height of 28.
static Shape bearing() {
    Shape block = box({-8, -31, 0}, {8, 31, 7}) + box({-8, -14, 7}, {8, 14, 28}) + rod({-8, 0, 28}, X, 14, 16);
    return block - rod({-8, 0, 28}, X, 8, 16) - rod({0, -23, 0}, Z, 3.3, 7) - rod({0, 23, 0}, Z, 3.3, 7);
}

// The underside of its head is at z = 0.
static Shape bolt() {
    BRepBuilderAPI_MakePolygon hexagon;
    for (int i = 0; i < 6; i++) hexagon.Add({5.75 * std::cos(i * M_PI / 3), 5.75 * std::sin(i * M_PI / 3), 0});
    hexagon.Close();
    return BRepPrimAPI_MakePrism(BRepBuilderAPI_MakeFace(hexagon.Wire()), gp_Vec(0, 0, 4)).Shape() + rod({0, 0, -14}, Z, 3, 14);
}

static Shape shaft() {
    return bevelled(rod({-62, 0, 0}, X, 8, 124), 1.5, [](const gp_Pnt &p) { return near(std::abs(p.X()), 62); });
}

// Its bore is narrower than the shaft by 0.5, so that the two interfere.
static Shape pulley() {
    const auto half = [](gp_Dir way) { return BRepPrimAPI_MakeCone(frame({0, 0, 0}, way), 17, 24, 8).Shape(); };
    return half(X) + half(-X) - rod({-8, 0, 0}, X, 7.5, 16);
}

struct Document {
    Handle(TDocStd_Document) document;
    Handle(XCAFDoc_ShapeTool) shapes;

    Document() {
        XCAFApp_Application::GetApplication()->NewDocument("MDTV-XCAF", document);
        shapes = XCAFDoc_DocumentTool::ShapeTool(document->Main());
    }

    static TDF_Label named(const TDF_Label &label, const std::string &name) {
        TDataStd_Name::Set(label, name.c_str());
        return label;
    }

    TDF_Label part(const std::string &name, const Shape &shape) {
        const Shape solid = TopExp_Explorer(shape, TopAbs_SOLID).Current();
        if (!BRepCheck_Analyzer(solid).IsValid()) throw std::runtime_error(name + " is not a valid solid");
        GProp_GProps area, volume;
        BRepGProp::SurfaceProperties(solid, area, 1e-11);
        BRepGProp::VolumeProperties(solid, volume, 1e-11);
        TopTools_IndexedMapOfShape faces;
        TopExp::MapShapes(solid, TopAbs_FACE, faces);
        std::printf("%-10s %2d faces, area %.6f, volume %.6f\n", name.c_str(), faces.Extent(), area.Mass(), volume.Mass());
        return named(shapes->AddShape(solid, false), name);
    }

    TDF_Label group(const std::string &name) { return named(shapes->NewShape(), name); }

    void place(TDF_Label group, TDF_Label item, const std::string &name, gp_Vec at, double turn = 0) {
        gp_Trsf motion;
        motion.SetRotation(gp::OZ(), turn);
        motion.SetTranslationPart(at);
        named(shapes->AddComponent(group, item, motion), name);
    }

    // The header says nothing of the machine or the time, so a run gives the same bytes.
    void write(const std::string &folder, const std::string &name) {
        shapes->UpdateAssemblies();
        STEPCAFControl_Writer writer;
        Interface_Static::SetIVal("write.surfacecurve.mode", 0);
        if (!writer.Transfer(document)) throw std::runtime_error("cannot translate " + name);
        APIHeaderSection_MakeHeader header(writer.ChangeWriter().Model());
        const auto text = [](const std::string &words) { return new TCollection_HAsciiString(words.c_str()); };
        header.SetName(text(name));
        header.SetTimeStamp(text(""));
        header.SetAuthorValue(1, text(""));
        header.SetOrganizationValue(1, text("nurbsx"));
        header.SetDescriptionValue(1, text("An example for nurbsx"));
        if (writer.Write((folder + "/" + name).c_str()) != IFSelect_RetDone) throw std::runtime_error("cannot write " + name);
    }
};

int main(int count, char **arguments) {
    if (count != 2) return std::fputs("usage: models FOLDER\n", stderr), 2;
    Message::DefaultMessenger()->ChangePrinters().Clear();

    Document part;
    part.part("valve body", valve_body());
    part.write(arguments[1], "part.step");

    Document rig;
    const TDF_Label whole = rig.group("pulley stand"), support = rig.group("support"), screw = rig.part("bolt", bolt());
    rig.place(support, rig.part("bearing", bearing()), "bearing", {0, 0, 0});
    rig.place(support, screw, "front bolt", {0, -23, 7});
    rig.place(support, screw, "back bolt", {0, 23, 7}, M_PI / 6);
    rig.place(whole, rig.part("base", base()), "base", {0, 0, 0});
    rig.place(whole, support, "left support", {-40, 0, 8});
    rig.place(whole, support, "right support", {40, 0, 8}, M_PI);
    rig.place(whole, rig.part("shaft", shaft()), "shaft", {0, 0, 36});
    rig.place(whole, rig.part("pulley", pulley()), "pulley", {0, 0, 36});
    rig.write(arguments[1], "assembly.step");
}
