// The queries on a solid by Open CASCADE. Each builds its tool once, and uses it for all of its points or rays.

#pragma once

#include <BRepAlgoAPI_Section.hxx>
#include <BRepBuilderAPI_MakeVertex.hxx>
#include <BRepClass3d_SolidClassifier.hxx>
#include <BRepExtrema_DistShapeShape.hxx>
#include <BRepGProp.hxx>
#include <GProp_GProps.hxx>
#include <IntCurvesFace_ShapeIntersector.hxx>
#include <Precision.hxx>
#include <STEPControl_Reader.hxx>
#include <TopExp_Explorer.hxx>
#include <algorithm>
#include <gp_Pln.hxx>
#include <stdexcept>
#include <string>

#include "samples.hpp"

namespace occt {

inline gp_XYZ xyz(const Vec3 &p) { return {p[0], p[1], p[2]}; }

inline TopoDS_Shape read(const std::string &path) {
    STEPControl_Reader reader;
    if (reader.ReadFile(path.c_str()) != IFSelect_RetDone || reader.TransferRoots() == 0)
        throw std::runtime_error("Open CASCADE cannot read " + path);
    return reader.OneShape();
}

inline std::vector<TopAbs_State> locate(const TopoDS_Shape &solid, const std::vector<Vec3> &points, double tolerance) {
    BRepClass3d_SolidClassifier classifier(solid);
    std::vector<TopAbs_State> states;
    for (const Vec3 &point : points) {
        classifier.Perform(xyz(point), tolerance);
        states.push_back(classifier.State());
    }
    return states;
}

/// For each ray, the distances of its hits in rising order.
inline std::vector<std::vector<double>> rays(const TopoDS_Shape &solid, const Samples &rays, double tolerance) {
    IntCurvesFace_ShapeIntersector intersector;
    intersector.Load(solid, tolerance);
    std::vector<std::vector<double>> all(rays.size());
    for (size_t i = 0; i < rays.size(); i++) {
        intersector.Perform(gp_Lin(xyz(rays.points[i]), xyz(rays.directions[i])), 0, Precision::Infinite());
        for (int hit = 1; hit <= intersector.NbPnt(); hit++) all[i].push_back(intersector.WParameter(hit));
        std::sort(all[i].begin(), all[i].end());
    }
    return all;
}

/// The distances to the solid's one shell. That to the solid itself would be zero inside it.
inline std::vector<double> closest(const TopoDS_Shape &solid, const std::vector<Vec3> &points) {
    BRepExtrema_DistShapeShape extrema;
    extrema.SetFlag(Extrema_ExtFlag_MIN);
    extrema.LoadS2(TopExp_Explorer(solid, TopAbs_SHELL).Current());
    std::vector<double> distances;
    for (const Vec3 &point : points) {
        extrema.LoadS1(BRepBuilderAPI_MakeVertex(xyz(point)));
        distances.push_back(extrema.Perform() ? extrema.Value() : NAN);
    }
    return distances;
}

/// The edges in each level plane. They are not joined into loops, which is to its advantage.
inline std::vector<TopoDS_Shape> slice(const TopoDS_Shape &solid, const std::vector<double> &heights) {
    std::vector<TopoDS_Shape> all;
    for (double z : heights) all.push_back(BRepAlgoAPI_Section(solid, gp_Pln(gp_Pnt(0, 0, z), gp::DZ())).Shape());
    return all;
}

/// The edges that a solid shares with its copy in a frame. No face is split, which is to its advantage.
inline TopoDS_Shape meet_copy(const TopoDS_Shape &solid, const nurbsx::Frame &frame) {
    gp_Trsf motion;
    motion.SetDisplacement(gp_Ax3(), gp_Ax3(xyz(frame.origin), xyz(frame.axis), xyz(frame.reference)));
    return BRepAlgoAPI_Section(solid, solid.Moved(motion)).Shape();
}

inline double length(const TopoDS_Shape &edges) {
    GProp_GProps measures;
    BRepGProp::LinearProperties(edges, measures);
    return measures.Mass();
}

inline double volume(const TopoDS_Shape &solid) {
    GProp_GProps measures;
    BRepGProp::VolumeProperties(solid, measures);
    return measures.Mass();
}

}  // namespace occt
