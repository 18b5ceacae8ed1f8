// Every export, with each argument in turn null, out of range or not a number: a status, never a crash.

#include <algorithm>
#include <cstdint>
#include <fstream>
#include <limits>
#include <string>
#include <tuple>
#include <vector>

#include "check.h"

/// Frees the handles that a call made.
template <class T> static void release(T) {}
#define RELEASES(type)                \
    static void release(type **out) { \
        if (out) type##_free(*out);   \
        if (out) *out = nullptr;      \
    }
RELEASES(nurbsx_context)
RELEASES(nurbsx_tolerance)
RELEASES(nurbsx_curve)
RELEASES(nurbsx_surface)
RELEASES(nurbsx_result)
RELEASES(nurbsx_pairs)
RELEASES(nurbsx_enclosure)
RELEASES(nurbsx_knowledge)
RELEASES(nurbsx_journal)
RELEASES(nurbsx_body)
RELEASES(nurbsx_face)
RELEASES(nurbsx_model)
RELEASES(nurbsx_slice)
RELEASES(nurbsx_mesh)
RELEASES(nurbsx_body_intersection)
RELEASES(nurbsx_model_intersection)
RELEASES(nurbsx_clashes)

template <class T> static std::vector<T> bad_values(T) {
    using Limits = std::numeric_limits<T>;
    if constexpr (std::is_integral_v<T>) return {-1, 0, Limits::min(), Limits::max(), Limits::max() / 3 + 1};
    else if constexpr (std::is_floating_point_v<T>) return {-1, 0, Limits::quiet_NaN(), Limits::infinity(), Limits::max(), Limits::denorm_min()};
    else return {nullptr};
}

/// Arrays that are all bad in one way. They are longer than any that a call here reads.
static std::vector<const double *> bad_values(const double *) {
    static const std::vector<double> nans(256, NAN), huge(256, 1e308), zeros(256, 0.0);
    return {nullptr, nans.data(), huge.data(), zeros.data()};
}

static std::vector<const int32_t *> bad_values(const int32_t *) {
    static const std::vector<int32_t> negative(64, -1), huge(64, INT32_MAX);
    return {nullptr, negative.data(), huge.data()};
}

static std::vector<const int64_t *> bad_values(const int64_t *) {
    static const std::vector<int64_t> negative(64, -2), huge(64, INT64_MAX), zeros(64, 0);
    return {nullptr, negative.data(), huge.data(), zeros.data()};
}

template <class Function, class Tuple> static nurbsx_status call(Function function, Tuple arguments) {
    const nurbsx_status status = std::apply(function, arguments);
    std::apply([](auto... all) { (release(all), ...); }, arguments);
    return status;
}

template <size_t Index, class Function, class Tuple> static int spoil(const char *name, Function function, Tuple valid) {
    int refused = 0;
    for (auto bad : bad_values(std::get<Index>(valid))) {
        Tuple arguments = valid;
        std::get<Index>(arguments) = bad;
        nurbsx_tolerance_create(1, nullptr);
        const std::string before = nurbsx_error_message();
        const nurbsx_status status = call(function, arguments);
        const bool is_explained = status >= 0 || before != nurbsx_error_message() || std::string(name) == "nurbsx_tolerance_create";
        if (status <= NURBSX_ERROR_INTERNAL || status > NURBSX_PARTIAL || !is_explained) {
            fprintf(stderr, "%s, argument %d: status %d, %s\n", name, int(Index), status, nurbsx_error_message());
            exit(1);
        }
        refused += status < 0;
    }
    if constexpr (Index > 0) refused += spoil<Index - 1>(name, function, valid);
    return refused;
}

template <class... Parameters, class... Arguments>
static void abuse(const char *name, nurbsx_status (*function)(Parameters...), Arguments... arguments) {
    const std::tuple<Parameters...> valid(arguments...);
    if (call(function, valid) < 0) fprintf(stderr, "%s: %s\n", name, nurbsx_error_message()), exit(1);
    CHECK(spoil<sizeof...(Parameters) - 1>(name, function, valid) > 0);
}

#define ABUSE(function, ...) abuse(#function, function, __VA_ARGS__)

enum { ROOM = 4096 };
static double reals[6 * ROOM];
static int32_t codes[ROOM];
static int64_t counts[ROOM];
static char letters[ROOM];
static const double frame[9] = {0, 0, 0, 0, 0, 1, 1, 0, 0}, cube[6] = {-2, -2, -2, 2, 2, 2}, square[4] = {-2, 2, -2, 2};
static const double below[3] = {0.1, 0.2, -2}, above[3] = {0.1, 0.3, 2}, up[3] = {0, 0, 1}, half[1] = {0.5};
static nurbsx_context *context;
static nurbsx_tolerance *tolerance;
static nurbsx_curve *line, *curve_out;
static nurbsx_surface *ball, *plane, *surface_out;
static nurbsx_result *result_out;

static void settings() {
    nurbsx_context *own, *context_out = nullptr;
    nurbsx_tolerance *tolerance_out = nullptr;
    OK(nurbsx_context_create(&own));
    CHECK(nurbsx_version() && nurbsx_abi_revision() > 0);
    REFUSED(nurbsx_error_raise(nullptr), NURBSX_ERROR_ARGUMENT, "message is null");
    REFUSED(nurbsx_error_raise("of a wrapper"), NURBSX_ERROR_ARGUMENT, "of a wrapper");
    REFUSED(nurbsx_error_raise(nurbsx_error_message()), NURBSX_ERROR_ARGUMENT, "of a wrapper");
    ABUSE(nurbsx_tolerance_create, 1e-3, &tolerance_out);
    ABUSE(nurbsx_context_create, &context_out);
    ABUSE(nurbsx_context_set_threads, own, 1);
    ABUSE(nurbsx_context_set_backend, own, 0);
    ABUSE(nurbsx_context_set_device, own, 0);
    ABUSE(nurbsx_context_set_method, own, 1);
    ABUSE(nurbsx_context_set_resolution, own, 8);
    ABUSE(nurbsx_context_set_work_budget, own, 8);
    ABUSE(nurbsx_context_set_memory_budget, own, 8);
    ABUSE(nurbsx_context_set_progress, own, nullptr, reals);
    ABUSE(nurbsx_context_set_journal, own, nullptr);
    ABUSE(nurbsx_context_cancel, own);
    ABUSE(nurbsx_context_resume, own);
    ABUSE(nurbsx_device_count, codes);
    if (codes[0] > 0) ABUSE(nurbsx_device_get, 0, ROOM, letters, codes);
    REFUSED(nurbsx_device_get(-1, 0, nullptr, nullptr), NURBSX_ERROR_ARGUMENT, "device = -1");
    nurbsx_context_free(own);
}

static void shapes() {
    const double knots[4] = {0, 0, 1, 1}, quadric[10] = {1, 1, 1, 0, 0, 0, 0, 0, 0, -1};
    const int32_t powers[3] = {0, 0, 1};
    double points[48];
    for (int i = 0; i < 48; i++) points[i] = i % 3 == 0 ? i / 12 : i % 3 == 1 ? i / 3 % 4 : 0;
    nurbsx_descriptor net{};
    net.size = sizeof net, net.dimension = 3, net.points = points;
    for (int axis = 0; axis < 2; axis++)
        net.degree[axis] = 1, net.point_count[axis] = 2, net.knot_count[axis] = 4, net.knots[axis] = knots;

    ABUSE(nurbsx_curve_create, &net, &curve_out);
    ABUSE(nurbsx_curve_create_segment, below, above, &curve_out);
    ABUSE(nurbsx_curve_create_arc, frame, 1, 0, 1, &curve_out);
    ABUSE(nurbsx_curve_get_domain, line, reals);
    ABUSE(nurbsx_curve_evaluate, line, 0.5, 1, reals);
    ABUSE(nurbsx_surface_create, &net, &surface_out);
    ABUSE(nurbsx_surface_create_plane, frame, square, &surface_out);
    ABUSE(nurbsx_surface_create_cylinder, frame, 1, 1, &surface_out);
    ABUSE(nurbsx_surface_create_cone, frame, 1, 2, 1, &surface_out);
    ABUSE(nurbsx_surface_create_sphere, frame, 1, &surface_out);
    ABUSE(nurbsx_surface_create_torus, frame, 2, 1, &surface_out);
    ABUSE(nurbsx_surface_create_gregory, points, points, &surface_out);
    ABUSE(nurbsx_gregory_convert, points, points, reals);
    ABUSE(nurbsx_surface_create_implicit, 1, powers, half, cube, &surface_out);
    ABUSE(nurbsx_surface_create_implicit_plane, frame, cube, &surface_out);
    ABUSE(nurbsx_surface_create_implicit_quadric, frame, quadric, cube, &surface_out);
    ABUSE(nurbsx_surface_create_implicit_torus, frame, 2, 1, &surface_out);
    ABUSE(nurbsx_surface_get_domain, ball, reals);
    ABUSE(nurbsx_surface_evaluate, ball, 0.5, 0.5, 1, reals);
    ABUSE(nurbsx_surface_evaluate_normals, ball, 1, up, reals);
    nurbsx_surface *ring;
    OK(nurbsx_surface_create_implicit_torus(frame, 2, 1, &ring));
    ABUSE(nurbsx_surface_evaluate_implicit_normals, ring, 1, above, reals);
    nurbsx_surface_free(ring);
    ABUSE(nurbsx_curve_set_name, line, "line");
    ABUSE(nurbsx_surface_set_name, ball, "ball");

    nurbsx_knowledge *known, *knowledge_out = nullptr;
    OK(nurbsx_curve_describe(line, nullptr, &known));
    ABUSE(nurbsx_curve_describe, line, tolerance, &knowledge_out);
    ABUSE(nurbsx_surface_describe, plane, tolerance, &knowledge_out);
    ABUSE(nurbsx_knowledge_get, known, NURBSX_FACT_BOUNDS, ROOM, counts, reals);
    ABUSE(nurbsx_knowledge_get_name, known, ROOM, counts, letters);
    ABUSE(nurbsx_knowledge_get_origin, known, ROOM, counts, letters);
    nurbsx_knowledge_free(known);
}

static void calls() {
    nurbsx_pairs *pairs, *pairs_out = nullptr;
    OK(nurbsx_surface_surface_intersect_lists(nullptr, 1, &ball, 1, &plane, tolerance, &pairs));
    ABUSE(nurbsx_curve_curve_intersect, context, line, line, tolerance, &result_out);
    ABUSE(nurbsx_curve_surface_intersect, context, line, ball, tolerance, &result_out);
    ABUSE(nurbsx_surface_curve_intersect, context, ball, line, tolerance, &result_out);
    ABUSE(nurbsx_surface_surface_intersect, context, ball, plane, tolerance, &result_out);
    ABUSE(nurbsx_curve_self_intersect, context, line, tolerance, &result_out);
    ABUSE(nurbsx_surface_self_intersect, context, plane, tolerance, &result_out);
    ABUSE(nurbsx_curve_curve_intersect_batch, context, line, 1, &line, tolerance, &result_out);
    ABUSE(nurbsx_curve_surface_intersect_batch, context, line, 1, &ball, tolerance, &result_out);
    ABUSE(nurbsx_surface_curve_intersect_batch, context, ball, 1, &line, tolerance, &result_out);
    ABUSE(nurbsx_surface_surface_intersect_batch, context, ball, 1, &plane, tolerance, &result_out);
    ABUSE(nurbsx_surface_cut_sections, context, ball, up, 1, half, tolerance, &result_out);
    ABUSE(nurbsx_surface_surface_intersect_lists, context, 1, &ball, 1, &plane, tolerance, &pairs_out);
    ABUSE(nurbsx_pairs_count, pairs, counts);
    ABUSE(nurbsx_pairs_get, pairs, 0, counts, &result_out);
    ABUSE(nurbsx_curve_find_closest, context, line, up, tolerance, reals, reals, reals);
    ABUSE(nurbsx_surface_find_closest, context, ball, above, tolerance, reals, reals, reals);
    ABUSE(nurbsx_curve_find_closest_points, context, line, 1, up, tolerance, reals, reals, reals, codes);
    ABUSE(nurbsx_surface_find_closest_points, context, ball, 1, above, tolerance, reals, reals, reals, codes);
    ABUSE(nurbsx_curve_curve_distance, context, line, line, tolerance, reals, reals, reals);
    ABUSE(nurbsx_curve_surface_distance, context, line, plane, tolerance, reals, reals, reals);
    ABUSE(nurbsx_surface_curve_distance, context, plane, line, tolerance, reals, reals, reals);
    ABUSE(nurbsx_surface_surface_distance, context, ball, plane, tolerance, reals, reals, reals);
    ABUSE(nurbsx_curve_curve_deviation, context, line, line, tolerance, reals, reals, reals);
    ABUSE(nurbsx_curve_surface_deviation, context, line, plane, tolerance, reals, reals, reals);
    ABUSE(nurbsx_surface_curve_deviation, context, ball, line, tolerance, reals, reals, reals);
    ABUSE(nurbsx_surface_surface_deviation, context, ball, plane, tolerance, reals, reals, reals);
    ABUSE(nurbsx_surface_cast_rays, context, ball, 1, below, up, nullptr, 1, tolerance, ROOM, counts, reals, reals, codes, codes);
    ABUSE(nurbsx_curve_cast_rays, context, line, 1, below, up, half, 1, tolerance, ROOM, counts, reals, reals, codes, codes);
    ABUSE(nurbsx_curve_fit_biarcs, context, line, tolerance, ROOM, counts, reals, reals, reals, codes);
    nurbsx_pairs_free(pairs);
}

static void results_and_certificates() {
    const double parabola[3] = {-2, 0, 1}, bounds[5] = {1, 1, 1, 1, 1};
    const int32_t degree[1] = {2};
    nurbsx_result *result, *region;
    nurbsx_enclosure *enclosure, *enclosure_out = nullptr;
    OK(nurbsx_surface_surface_intersect(nullptr, plane, plane, tolerance, &region));
    OK(nurbsx_context_set_method(context, NURBSX_METHOD_SUBDIVISION));
    OK(nurbsx_context_set_resolution(context, 16));
    OK(nurbsx_surface_surface_intersect(context, ball, plane, tolerance, &result));
    OK(nurbsx_context_set_method(context, NURBSX_METHOD_DEFAULT));
    OK(nurbsx_surface_surface_enclose(nullptr, ball, plane, result, tolerance, 2, &enclosure));

    ABUSE(nurbsx_result_count, result, 1, counts);
    ABUSE(nurbsx_result_get_error_bound, result, reals);
    ABUSE(nurbsx_result_copy_points, result, ROOM, reals, reals, reals, codes);
    ABUSE(nurbsx_result_copy_vertices, result, ROOM, reals, reals, reals, codes);
    ABUSE(nurbsx_result_get_branch, result, 0, counts, reals, codes, reals);
    ABUSE(nurbsx_result_get_conic, result, 0, codes, reals, reals, reals, reals, reals);
    ABUSE(nurbsx_result_evaluate_branch, result, 0, 0.5, reals, reals, reals);
    ABUSE(nurbsx_result_get_spline, result, 0, 1, codes, codes, counts);
    ABUSE(nurbsx_result_copy_spline, result, 0, 1, ROOM, reals, reals);
    ABUSE(nurbsx_result_branch_to_curve, result, 0, 1, &curve_out);
    ABUSE(nurbsx_result_branch_to_polyline, result, 0, tolerance, ROOM, counts, reals, reals, reals, reals);
    ABUSE(nurbsx_result_get_region, region, 0, counts, codes);
    ABUSE(nurbsx_result_copy_boundary, region, 0, ROOM, counts);
    ABUSE(nurbsx_result_copy_unresolved, result, ROOM, reals, reals);
    ABUSE(nurbsx_result_copy_reasons, result, ROOM, codes);
    ABUSE(nurbsx_result_copy_strip, result, 1, ROOM, reals);
    ABUSE(nurbsx_result_copy_strip_points, result, ROOM, reals, reals, reals);

    // The budget keeps the many valid calls short.
    OK(nurbsx_context_set_work_budget(context, 2000));
    ABUSE(nurbsx_system_solve, context, 1, 1, 0, degree, parabola, square, 1e-9, ROOM, counts, reals, codes);
    ABUSE(nurbsx_surface_surface_characterise, context, ball, plane, square, 0, tolerance, ROOM, counts, reals, reals, reals, codes, reals);
    ABUSE(nurbsx_surface_surface_enclose, context, ball, plane, result, tolerance, 2, &enclosure_out);
    ABUSE(nurbsx_enclosure_count, enclosure, counts, counts);
    ABUSE(nurbsx_enclosure_copy_boxes, enclosure, ROOM, reals, reals, reals, codes);
    ABUSE(nurbsx_enclosure_copy_stops, enclosure, ROOM, reals, reals, reals);
    ABUSE(nurbsx_surface_bound_derivatives, ball, reals);
    ABUSE(nurbsx_bound_to_model_space, 1, bounds, 1e-3, reals);
    ABUSE(nurbsx_bound_to_parameter_space, 1, bounds, 1e-3, reals);
    ABUSE(nurbsx_surface_surface_verify, context, ball, plane, line, line, line, tolerance, reals, reals, reals, reals);

    std::fill_n(reals, 8, 7.0);
    REFUSED(nurbsx_result_copy_spline(result, 0, NURBSX_SPACE_XYZ, 1, reals, reals), NURBSX_ERROR_CAPACITY, "capacity = 1");
    CHECK(std::count(reals, reals + 8, 7.0) == 8);
    nurbsx_enclosure_free(enclosure);
    nurbsx_result_free(region);
    nurbsx_result_free(result);
}

/// A disc that is cut from the plane.
static void bodies() {
    const double level[9] = {0, 0, 0.6, 0, 0, 1, 1, 0, 0}, start[3] = {1, 0, 0.6};
    const int64_t zeros[2] = {0, 0}, one[1] = {1};
    const int32_t forwards[1] = {1};
    nurbsx_curve *rim, *no_path = nullptr;
    nurbsx_body *disc, *body_out = nullptr;
    nurbsx_face *face, *face_out = nullptr;
    nurbsx_mesh *mesh, *mesh_out = nullptr;
    OK(nurbsx_curve_create_arc(level, 1, 0, 2 * PI, &rim));
    nurbsx_curve *const *curves = &rim, *const *paths = &no_path;
    OK(nurbsx_body_build(context, 1, start, 1, curves, zeros, 1, zeros, forwards, paths, 1, one, 1, &plane, forwards, one, tolerance, &disc));
    ABUSE(nurbsx_body_build, context, 1, start, 1, curves, zeros, 1, zeros, forwards, paths, 1, one, 1, &plane, forwards, one, tolerance, &body_out);
    ABUSE(nurbsx_body_placed, disc, frame, &body_out);
    ABUSE(nurbsx_body_named, disc, "disc", &body_out);
    ABUSE(nurbsx_body_get_name, disc, ROOM, counts, letters);
    ABUSE(nurbsx_body_get_measures, disc, reals, reals, reals, reals, codes);
    ABUSE(nurbsx_body_get_bounds, disc, reals);
    ABUSE(nurbsx_body_get_report, disc, codes, codes, counts, counts, reals);
    ABUSE(nurbsx_body_find_free_edges, disc, ROOM, counts, counts);
    ABUSE(nurbsx_body_find_turned_faces, disc, ROOM, counts, counts);
    ABUSE(nurbsx_body_count, disc, counts, counts, counts);
    ABUSE(nurbsx_body_get_vertex, disc, 0, reals);
    ABUSE(nurbsx_body_get_edge, disc, 0, counts, reals, counts);
    ABUSE(nurbsx_body_get_edge_curve, disc, 0, &curve_out);
    ABUSE(nurbsx_body_find_faces_of_edge, disc, 0, ROOM, counts, counts);
    ABUSE(nurbsx_body_face_derivatives, disc, 0, 0.5, 0.5, 1, reals);
    ABUSE(nurbsx_body_get_face, disc, 0, &face_out);
    OK(nurbsx_body_get_face(disc, 0, &face));
    ABUSE(nurbsx_face_get, face, codes, codes, reals, counts, reals, reals);
    ABUSE(nurbsx_face_get_surface, face, &surface_out);
    ABUSE(nurbsx_face_count, face, counts, counts, counts, counts);
    ABUSE(nurbsx_face_copy_loops, face, ROOM, counts, counts, codes);
    ABUSE(nurbsx_face_copy_contours, face, ROOM, counts, counts, codes);
    ABUSE(nurbsx_face_get_path, face, 0, &curve_out);
    ABUSE(nurbsx_body_mesh, context, disc, tolerance, &mesh_out);
    OK(nurbsx_body_mesh(context, disc, nullptr, &mesh));
    ABUSE(nurbsx_mesh_count, mesh, counts, counts);
    ABUSE(nurbsx_mesh_copy_vertices, mesh, ROOM, reals);
    ABUSE(nurbsx_mesh_copy_triangles, mesh, ROOM, counts, counts, reals);
    nurbsx_mesh_free(mesh);
    nurbsx_face_free(face);
    nurbsx_body_free(disc);
    nurbsx_curve_free(rim);
}

/// A file with no body, which has a message for that.
static void files(const char *path) {
    const std::string text = "ISO-10303-21;\nHEADER;\nENDSEC;\nDATA;\nENDSEC;\nEND-ISO-10303-21;\n";
    nurbsx_model *model, *model_out = nullptr;
    if (!HAS_READERS) {
        REFUSED(nurbsx_model_read(context, path, 0, 0, &model), NURBSX_ERROR_SYSTEM, "NURBSX_READERS");
        REFUSED(nurbsx_model_read_from_memory(context, 1, "I", 0, 0, &model), NURBSX_ERROR_SYSTEM, "NURBSX_READERS");
        return;
    }
    std::ofstream(path) << text;
    ABUSE(nurbsx_model_read, context, path, 1, 1, &model_out);
    ABUSE(nurbsx_model_read_from_memory, context, int64_t(text.size()), text.data(), 1, 1, &model_out);
    CHECK(nurbsx_model_read(context, path, 0, 0, &model) == NURBSX_PARTIAL);
    ABUSE(nurbsx_model_get_message, model, 0, ROOM, counts, letters, counts, counts);
    nurbsx_model_free(model);
}

/// A null context takes another way for a single query, so each is made both ways.
static void queries(nurbsx_context *own) {
    const double steps[3] = {1, 1, 1}, far[1] = {9};
    const int64_t outside[1] = {-1}, sizes[3] = {2, 2, 2};
    nurbsx_body *body, *body_out = nullptr;
    nurbsx_model *model, *model_out = nullptr;
    nurbsx_slice *slice, *slice_out = nullptr;
    OK(nurbsx_body_build(own, 0, nullptr, 0, nullptr, nullptr, 0, nullptr, nullptr, nullptr, 0, nullptr, 1, &ball, nullptr, nullptr, nullptr, &body));
    nurbsx_body *const *all = &body;
    OK(nurbsx_model_create(1, all, &model));
    ABUSE(nurbsx_model_create, 1, all, &model_out);
    ABUSE(nurbsx_model_count, model, counts, counts);
    ABUSE(nurbsx_model_get_body, model, 0, &body_out);
    ABUSE(nurbsx_model_locate, own, model, 1, below, tolerance, codes, counts);
    ABUSE(nurbsx_model_locate_grid, own, model, below, steps, sizes, tolerance, codes, counts);
    ABUSE(nurbsx_model_rays, own, model, 1, below, up, far, 1, tolerance, ROOM, counts, reals, codes, counts, counts, reals, reals, codes);
    ABUSE(nurbsx_model_track, own, model, 1, below, up, far, outside, tolerance, reals, codes, counts, counts, reals, reals, codes);
    ABUSE(nurbsx_model_closest, own, model, 1, below, 1, 0, 0, tolerance, reals, reals, reals, counts, reals, reals, codes);
    ABUSE(nurbsx_model_signed_distance, own, model, 1, below, tolerance, reals, reals, reals, counts, reals, reals, codes);
    ABUSE(nurbsx_model_slice, own, model, up, 1, half, tolerance, &slice_out);
    OK(nurbsx_model_slice(own, model, up, 1, half, tolerance, &slice));
    ABUSE(nurbsx_slice_count, slice, counts, counts);
    ABUSE(nurbsx_slice_copy_unresolved, slice, ROOM, counts);
    ABUSE(nurbsx_slice_get_loop, slice, 0, counts, reals, reals, codes, counts, counts);
    ABUSE(nurbsx_slice_get_curve, slice, 0, 0, counts, codes, counts);
    ABUSE(nurbsx_slice_get_conic, slice, 0, 0, codes, reals, reals, reals, reals, reals);
    ABUSE(nurbsx_slice_copy_curve, slice, 0, 0, ROOM, reals, reals, reals);
    nurbsx_slice_free(slice);
    nurbsx_model_free(model);
    nurbsx_body_free(body);
}

static void meetings() {
    nurbsx_body *both[2];
    nurbsx_model *model;
    nurbsx_body_intersection *found, *found_out = nullptr;
    nurbsx_model_intersection *pairs, *pairs_out = nullptr;
    nurbsx_clashes *clashes, *clashes_out = nullptr;
    for (int i = 0; i < 2; i++)
        OK(nurbsx_body_build(context, 0, nullptr, 0, nullptr, nullptr, 0, nullptr, nullptr, nullptr, 0, nullptr, 1, i ? &plane : &ball, nullptr, nullptr, nullptr, &both[i]));
    OK(nurbsx_model_create(2, both, &model));
    ABUSE(nurbsx_body_body_intersect, context, both[0], both[1], tolerance, &found_out);
    ABUSE(nurbsx_body_self_intersect, context, both[0], tolerance, &found_out);
    ABUSE(nurbsx_body_surface_intersect, context, both[0], plane, tolerance, &found_out);
    ABUSE(nurbsx_body_curve_intersect, context, both[0], line, tolerance, ROOM, counts, reals, counts, reals);
    OK(nurbsx_body_body_intersect(context, both[0], both[1], tolerance, &found));
    ABUSE(nurbsx_body_intersection_count, found, counts, counts, counts, counts, counts);
    ABUSE(nurbsx_body_intersection_copy_points, found, ROOM, reals, codes, counts);
    ABUSE(nurbsx_body_intersection_copy_vertices, found, ROOM, reals, codes, counts);
    ABUSE(nurbsx_body_intersection_get_branch, found, 0, counts, counts, counts, codes, reals);
    ABUSE(nurbsx_body_intersection_get_conic, found, 0, codes, reals, reals, reals, reals, reals);
    ABUSE(nurbsx_body_intersection_get_spline, found, 0, 1, codes, codes, counts);
    ABUSE(nurbsx_body_intersection_copy_spline, found, 0, 1, ROOM, reals, reals);
    ABUSE(nurbsx_body_intersection_branch_to_curve, found, 0, 1, &curve_out);
    ABUSE(nurbsx_body_intersection_get_piece, found, 1, 0, counts, codes, counts, codes, reals, reals, counts, counts);
    ABUSE(nurbsx_body_intersection_copy_loops, found, 1, 0, ROOM, counts, counts, reals, counts, codes);
    ABUSE(nurbsx_body_intersection_copy_unresolved, found, ROOM, counts, reals, codes);
    ABUSE(nurbsx_model_model_intersect, context, model, model, tolerance, &pairs_out);
    OK(nurbsx_model_model_intersect(context, model, model, tolerance, &pairs));
    ABUSE(nurbsx_model_intersection_count, pairs, counts);
    ABUSE(nurbsx_model_intersection_get, pairs, 0, counts, &found_out);
    ABUSE(nurbsx_model_clash, context, model, 0.5, tolerance, &clashes_out);
    OK(nurbsx_model_clash(context, model, 0, tolerance, &clashes));
    ABUSE(nurbsx_clashes_count, clashes, counts);
    ABUSE(nurbsx_clashes_copy, clashes, ROOM, counts, codes, reals, reals, codes);
    nurbsx_clashes_free(clashes);
    nurbsx_model_intersection_free(pairs);
    nurbsx_body_intersection_free(found);
    nurbsx_model_free(model);
    for (nurbsx_body *body : both) nurbsx_body_free(body);
}

static void journals(const char *path) {
    nurbsx_journal *journal, *journal_out = nullptr;
    OK(nurbsx_journal_create(&journal));
    OK(nurbsx_context_set_journal(context, journal));
    OK(nurbsx_curve_surface_intersect(context, line, ball, tolerance, &result_out));
    release(&result_out);
    queries(context);
    remove(path);
    ABUSE(nurbsx_journal_create, &journal_out);
    ABUSE(nurbsx_journal_save, journal, path);
    ABUSE(nurbsx_journal_append, journal, path);
    ABUSE(nurbsx_journal_open, path, &journal_out);
    ABUSE(nurbsx_journal_count, journal, counts, counts);
    ABUSE(nurbsx_journal_get_record, journal, 0, ROOM, counts, reals, codes, codes, letters);
    ABUSE(nurbsx_journal_get_result, journal, 0, &result_out);
    ABUSE(nurbsx_journal_is_curve, journal, 0, codes);
    ABUSE(nurbsx_journal_get_curve, journal, 0, &curve_out);
    ABUSE(nurbsx_journal_get_surface, journal, 1, &surface_out);
    ABUSE(nurbsx_journal_find_curve, journal, line, counts);
    ABUSE(nurbsx_journal_find_surface, journal, ball, counts);
    ABUSE(nurbsx_journal_find_records_of, journal, 0, ROOM, counts, counts);
    ABUSE(nurbsx_journal_find_records_at, journal, below, 1, ROOM, counts, counts);
    ABUSE(nurbsx_journal_replay, context, journal, 0, tolerance, &result_out);
    nurbsx_model *model_out = nullptr;
    ABUSE(nurbsx_journal_count_queries, journal, counts);
    ABUSE(nurbsx_journal_get_query, journal, 0, ROOM, counts, reals, letters);
    ABUSE(nurbsx_journal_get_model, context, journal, 0, &model_out);
    ABUSE(nurbsx_journal_replay_query, nullptr, journal, 0, tolerance, ROOM, counts, counts);
    ABUSE(nurbsx_journal_clear, journal);
    nurbsx_journal_free(journal);
}

int main(int count, char **arguments) {
    tolerance = tolerance_of(1e-3), plane = level_at(0.6);
    OK(nurbsx_context_create(&context));
    OK(nurbsx_curve_create_segment(below, above, &line));
    OK(nurbsx_surface_create_sphere(nullptr, 1, &ball));
    settings();
    shapes();
    calls();
    results_and_certificates();
    bodies();
    queries(nullptr);
    meetings();
    const char *path = count > 1 ? arguments[1] : "abuse.journal";
    files(path);
    journals(path);

    nurbsx_surface_free(ball);
    nurbsx_surface_free(plane);
    nurbsx_curve_free(line);
    nurbsx_tolerance_free(tolerance);
    nurbsx_context_free(context);
    nurbsx_result_free(nullptr);
    nurbsx_journal_free(nullptr);
    nurbsx_knowledge_free(nullptr);
    nurbsx_enclosure_free(nullptr);
    nurbsx_pairs_free(nullptr);
}
