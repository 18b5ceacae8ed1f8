// Bodies and models through nurbsx.hpp: a cone of radius 3 and height 4 on its base, and the example files.

#include <fstream>
#include <iterator>
#include <nurbsx.hpp>

#include "check.h"

using namespace nurbsx;

enum { BASE, SIDE };

/// The side has no loop, so its rim is sewn to that of the base.
static Body cone(const Context &context) {
    BodyBuilder builder;
    const int64_t rim = builder.add_edge(Curve::arc({}, 3, 0, 2 * PI));
    builder.add_face(Surface::plane({}, {-4, 4}, {-4, 4}), true, {{{rim}}});
    CHECK(builder.add_face(Surface::cone({}, 3, 0, 4)) == SIDE);
    return context.build_body(builder).named("cone");
}

static void readback(const Context &context, const Body &body) {
    const Measures measures = body.measures();
    NEAR(measures.area, 24 * PI, 1e-6);
    NEAR(measures.volume.value(), 12 * PI, 1e-6);
    NEAR(measures.centroid[2], 1, 1e-6);
    NEAR(body.placed({{0, 0, 1}}).bounds()[1][2], 5, 1e-6);
    const Report report = body.report();
    CHECK(report.is_closed && report.free_edges.empty() && report.turned_faces == std::vector<int64_t>{BASE});
    CHECK(body.name() == "cone" && body.face_count() == 2 && body.edge_count() == 1 && report.widest_gaps.size() == 1);

    const Edge rim = body.edge(0);
    CHECK((rim.faces == std::vector<int64_t>{BASE, SIDE}) && rim.vertices[0] < body.vertex_count());
    NEAR(body.vertex(rim.vertices[0])[0], 3, 1e-12);
    const Face side = body.face(SIDE);
    CHECK(side.kind == NURBSX_SURFACE_CONE && side.sense && side.frame->axis[2] == 1 && (side.radii == Vec2{3, -0.75}));
    CHECK(side.loops.size() == 1 && side.loops[0][0].edge == 0 && !body.face(BASE).sense);
    // The contour also runs along the seam and the apex.
    const std::vector<Path> &contour = side.contours.at(0);
    CHECK(std::any_of(contour.begin(), contour.end(), [](const Path &path) { return !path.edge; }));
    NEAR(body.face_derivatives(SIDE, {0, 2}, 1)[1][0], -0.75, 1e-12);

    const Mesh mesh = context.mesh(body, 0.01);
    CHECK(mesh.triangles.size() == 2 * mesh.vertices.size() - 4 && mesh.faces[0] == BASE && mesh.normals[0][2][2] == -1);
    THROWS(body.face(2), "face = 2");
    THROWS(context.build_body({}), "there is no face");
}

static void queries(const Context &context, const Model &model) {
    const Ray across{{-5, 0, 2}, {1, 0, 0}}, past{{-5, 0, 5}, {1, 0, 0}};
    CHECK(model.locate({0, 0, 1}).body == 0 && model.locate({0, 0, 4}).place == NURBSX_PLACE_ON);
    CHECK(!context.locate(model, {{0, 0, 1}, {0, 0, 5}})[1].body);
    const std::vector<Located> line = context.locate_grid(model, {-2, 0, 2}, {1, 1, 1}, {5, 1, 1});
    for (size_t i = 0; i < 5; i++) CHECK((line.at(i).place == NURBSX_PLACE_INSIDE) == (i > 0 && i < 4));
    THROWS(context.locate_grid(model, {}, {1, 1, 1}, {1 << 20, 1 << 20, 1}), "above the limit");

    const std::vector<RayHits> all = context.rays(model, {past, across}, NURBSX_HITS_ALL);
    std::vector<FaceHit> hits;
    CHECK(model.rays(across, NURBSX_HITS_ALL, hits) && hits.size() == 2 && all[0].hits.empty() && all[1].is_complete);
    CHECK(hits[1].kind == NURBSX_PASSAGE_LEAVES && hits[1].face == SIDE && hits[1].t == all[1].hits.at(1).t);
    NEAR(std::abs(hits[1].t - 6.5) + std::abs(hits[1].normal[2] - 0.6), 0, 1e-12);
    NEAR(model.track({{0, 0, 2}, {0, 0, -1}}, 0).hit->t, 2, 1e-12);
    const std::vector<Crossing> crossings = context.track(model, {past, across}, {{}, {}});
    CHECK(!crossings[0].hit && crossings[0].is_complete && crossings[1].hit->kind == NURBSX_PASSAGE_ENTERS);
    THROWS(context.track(model, {past}, {}), "inside");

    NEAR(model.signed_distance({0.5, 0, 2}).distance, -0.8, 1e-9);
    NEAR(model.closest({0.5, 0, 2}, Scope::face(0, BASE)).distance, 2, 1e-9);
    const FacePoint foot = context.closest(model, {{0, 6, -4}}).at(0);
    CHECK(foot.edge == 0 && !foot.vertex && foot.is_complete && foot.tangent[0] != 0);
    NEAR(std::abs(foot.distance - 5) + std::abs(foot.xyz[1] - 3), 0, 1e-9);
    NEAR(context.signed_distance(model, {{0, 0, 6}}, 1e-7).at(0).distance, 2, 1e-9);

    const Slice slice = context.slice(model, {0, 0, 1}, {2}).at(0);
    CHECK(slice.is_complete() && slice.loops.size() == 1 && !slice.loops[0].parent && slice.loops[0].is_closed);
    NEAR(slice.loops[0].area, 2.25 * PI, 1e-6);
    const Curve arc = slice.loops[0].curves.at(0).to_curve();
    const Vec3 point = arc.point(0.7 * arc.domain()[0] + 0.3 * arc.domain()[1]);
    NEAR(std::hypot(point[0], point[1]), 1.5, 1e-9);
}

/// More hits than the first call has room for.
static void many_hits(const Context &context, const Body &body) {
    std::vector<Body> row;
    for (double x = 0; x < 400; x += 10) row.push_back(body.placed({{x, 0, 0}}));
    const Model model(row);
    const Ray ray{{-5, 0, 2}, {1, 0, 0}};
    std::vector<FaceHit> hits;
    CHECK(model.rays(ray, NURBSX_HITS_ALL, hits) && hits.size() == 80 && hits[79].body == 39);
    CHECK(context.rays(model, {ray}, NURBSX_HITS_ALL)[0].hits.size() == 80);
}

static void files(const Context &context) {
    std::ifstream file(EXAMPLES "/part.step");
    std::string text(std::istreambuf_iterator<char>(file), {});
    const Model part = context.read_model(EXAMPLES "/part.step");
    const double volume = part.bodies().at(0).measures().volume.value();
    CHECK(part.messages().empty() && part.bodies()[0].face(0).entity > 0);
    NEAR(context.read_model_from_memory(text, {1000}).bodies().at(0).bounds()[1][2], 0.09, 1e-8);
    NEAR(context.read_model_from_memory(text, {0, 10}).bodies().at(0).measures().volume.value() / volume, 1000, 1e-3);
    THROWS(context.read_model(EXAMPLES "/none.step"), "none.step");
    THROWS(context.read_model(EXAMPLES "/part.step", {-1}), "unit = -1");
    THROWS(context.read_model_from_memory(text.substr(0, text.size() / 2)), "cut off");

    const size_t place = text.find("TOROIDAL_SURFACE");
    text.replace(place, 8, "UNHEARD_OF");
    const Message message = context.read_model_from_memory(text).messages().at(0);
    CHECK(message.line == 1 + std::count(text.data(), text.data() + place, '\n') && message.entity > 0);
    CHECK(message.text.find("UNHEARD_OF") != std::string::npos);
}

int main() {
    Context context;
    Journal journal;
    context.set_journal(journal);
    const Body body = cone(context);
    readback(context, body);
    queries(context, body);
    CHECK(journal.query_count() == 7 && journal.query(5).call_name == "signed_distance" && journal.query(5).tolerance == 1e-7);
    CHECK(journal.query(1).count == 5 && !journal.query(1).tolerance && context.model(journal, 0).bodies()[0].name() == "cone");
    CHECK(context.replay_query(journal, 6).differences.empty());
    CHECK((context.replay_query(journal, 1, 0.5).differences == std::vector<int64_t>{0, 1, 3, 4}));
    many_hits(context, body);
    if (HAS_READERS) files(context);
    else THROWS(context.read_model(EXAMPLES "/part.step"), "without the STEP and IGES readers");
}
