// Writes an assembly of blocks as a STEP file, with Open CASCADE.

#pragma once

#include <BRepBuilderAPI_MakeEdge.hxx>
#include <BRepBuilderAPI_MakeFace.hxx>
#include <BRepBuilderAPI_MakePolygon.hxx>
#include <BRepBuilderAPI_MakeWire.hxx>
#include <BRepPrimAPI_MakePrism.hxx>
#include <BRep_Builder.hxx>
#include <Interface_Static.hxx>
#include <STEPControl_Writer.hxx>
#include <TopoDS_Compound.hxx>
#include <gp_Circ.hxx>
#include <stdexcept>
#include <string>

#include "blocks.hpp"

/// The block as a part about its own origin, and placed on the grid.
inline TopoDS_Shape solid_of(const Block &block) {
    const auto [x, y, z] = block.size;
    BRepBuilderAPI_MakePolygon outline(gp_Pnt(0, 0, 0), gp_Pnt(x, 0, 0), gp_Pnt(x, y, 0), gp_Pnt(0, y, 0), true);
    BRepBuilderAPI_MakeFace bottom(outline.Wire(), true);
    const gp_Circ clockwise(gp_Ax2(gp_Pnt(x / 2, y / 2, 0), -gp::DZ()), block.radius);
    bottom.Add(BRepBuilderAPI_MakeWire(BRepBuilderAPI_MakeEdge(clockwise)));
    gp_Trsf motion;
    motion.SetTranslation(gp_Vec(block.corner[0], block.corner[1], block.corner[2]));
    return BRepPrimAPI_MakePrism(bottom.Face(), gp_Vec(0, 0, z)).Shape().Moved(motion);
}

/// Each block is a product of its own. As in the example part, edges have no parameter curves.
inline void write_step(const Blocks &blocks, const std::string &path) {
    const BRep_Builder builder;
    TopoDS_Compound whole;
    builder.MakeCompound(whole);
    for (const Block &block : blocks.all) builder.Add(whole, solid_of(block));
    STEPControl_Writer writer;
    Interface_Static::SetCVal("write.step.assembly", "On");
    Interface_Static::SetCVal("write.surfacecurve.mode", "Off");
    if (writer.Transfer(whole, STEPControl_AsIs) != IFSelect_RetDone || writer.Write(path.c_str()) != IFSelect_RetDone)
        throw std::runtime_error("Open CASCADE cannot write " + path);
}
