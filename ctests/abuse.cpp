// Every export, with each argument in turn null, out of range or not a number: a status, never a crash.

#include <algorithm>
#include <cstdint>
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

static void journals(const char *path) {
    nurbsx_journal *journal, *journal_out = nullptr;
    OK(nurbsx_journal_create(&journal));
    OK(nurbsx_context_set_journal(context, journal));
    OK(nurbsx_curve_surface_intersect(context, line, ball, tolerance, &result_out));
    release(&result_out);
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
    journals(count > 1 ? arguments[1] : "abuse.journal");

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
