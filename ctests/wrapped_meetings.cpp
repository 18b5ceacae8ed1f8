// Bodies against each other, through the C++ header.

#include <nurbsx.hpp>

#include "block.h"

using namespace nurbsx;

int main() {
    Context context;
    const Body block(block_body()), above = block.placed({{0, 0, 2}});
    const BodyIntersection stack = context.intersect_bodies(block, above);
    const auto branches = stack.branches();
    CHECK(stack.is_complete() && stack.points().empty() && branches.size() == 5 && stack.vertices().size() == 5);
    for (const BodyPoint &own : stack.vertices()) CHECK(own.on[0].kind == NURBSX_STRATUM_VERTEX && block.vertex(own.on[0].index) == own.xyz);
    for (const BodyBranch &own : branches) CHECK(own.edges[0] && own.edges[1] && own.contact == NURBSX_CONTACT_OVERLAP && own.b.dimension == 2);
    NEAR(stack.branch_to_curve(0).point(0.5)[2], 2, 1e-9);
    for (int64_t i = 0; i < 5; i++) {
        const auto &ends = branches[static_cast<size_t>(i)].vertices;
        CHECK(stack.conic(i).value().kind == (ends[0] == ends[1] ? NURBSX_CONIC_CIRCLE : NURBSX_CONIC_LINE));
    }
    // A curve outlives its slice.
    const SliceCurve rim = context.slice(block, {0, 0, 1}, {1}).at(0).loops.at(1).curves.at(0);
    NEAR(rim.conic().value().radii[0], 1, 1e-9);
    const auto pieces = stack.pieces();
    const Piece &top = pieces[0].at(TOP);
    CHECK(top.place == NURBSX_PLACE_ON && top.coincident == BOTTOM && !top.normals_agree && top.loops.size() == 2);
    CHECK(top.loops[0][0].edge && top.loops[0][0].branch && pieces[1].at(TOP).place == NURBSX_PLACE_OUTSIDE);

    const CurveContacts along = context.intersect_body_curve(block, Curve::segment({1.5, -3, 2}, {1.5, 3, 2}));
    CHECK(along.is_complete && along.contacts.size() == 1 && along.contacts[0].face == TOP);
    NEAR(along.contacts[0].parameters[1][1] - along.contacts[0].parameters[0][1], 3, 1e-5);
    CHECK(context.self_intersect_body(block).branches().empty());
    CHECK(context.intersect_body_surface(block, Surface::plane({{0, 0, 1}}, {-3, 3}, {-3, 3})).branches().size() == 5);

    const auto pairs = context.intersect_models(block, Model({block.placed({{0, 0, 9}}), above}));
    CHECK(pairs.size() == 1 && pairs[0].bodies[1] == 1 && pairs[0].intersection.branches().size() == 5);
    CHECK(context.clash(Model({block, above})).at(0).kind == NURBSX_CLASH_TOUCHING);

    BodyBuilder hills;
    hills.add_face(Surface(bumps(12)));
    const Body sheet = context.build_body(hills);
    context.cancel();
    CHECK(context.intersect_bodies(block, sheet).unresolved().at(0).reason == NURBSX_REASON_CANCEL);
}
