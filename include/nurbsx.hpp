// nurbsx for C++17: the calls of nurbsx.h, with owning handles, vectors and exceptions.
// SPDX-License-Identifier: MIT OR Apache-2.0
//
// nurbsx.h documents each call. A failure throws nurbsx::Error; a partial answer does not, and says so itself.
// Copies of a handle share what it stands for, and get() gives the C handle.

#ifndef NURBSX_HPP
#define NURBSX_HPP

#include <array>
#include <exception>
#include <functional>
#include <limits>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "nurbsx.h"

namespace nurbsx {

using Vec2 = std::array<double, 2>;
using Vec3 = std::array<double, 3>;
/// The lowest and the highest corner.
using Box2 = std::array<Vec2, 2>;
using Box3 = std::array<Vec3, 2>;

class Error : public std::runtime_error {
  public:
    Error(nurbsx_status status, const std::string &message) : std::runtime_error(message), status_(status) {}
    nurbsx_status status() const noexcept { return status_; }

  private:
    nurbsx_status status_;
};

namespace detail {

/// What a progress callback threw, on its way round the C call.
inline thread_local std::exception_ptr thrown;

/// Whether the call was complete.
inline bool check(nurbsx_status status) {
    if (thrown) std::rethrow_exception(std::exchange(thrown, nullptr));
    if (status < 0) throw Error(status, nurbsx_error_message());
    return status == NURBSX_OK;
}

inline void require(bool holds, const char *message) {
    if (!holds) check(nurbsx_error_raise(message));
}

template <class T> int64_t count(const std::vector<T> &items) { return static_cast<int64_t>(items.size()); }
template <class T> std::vector<T> room(int64_t count) { return std::vector<T>(static_cast<size_t>(count)); }
template <class T> double *flat(T *items) { return reinterpret_cast<double *>(items); }
template <class T> const double *flat(const T *items) { return reinterpret_cast<const double *>(items); }
template <class T> const double *flat(const std::optional<T> &item) { return item ? flat(&*item) : nullptr; }

template <class T> auto handles(const std::vector<T> &shapes) {
    std::vector<decltype(shapes[0].get())> all;
    for (const T &shape : shapes) all.push_back(shape.get());
    return all;
}

/// Counts a list and then copies it.
template <class T, class Call, class... Arguments> std::vector<T> list(Call call, Arguments... arguments) {
    int64_t count = 0;
    check(call(arguments..., 0, &count, nullptr));
    std::vector<T> items;
    for (nurbsx_status status = NURBSX_ERROR_CAPACITY; status == NURBSX_ERROR_CAPACITY;) {
        items.resize(static_cast<size_t>(count) + 1);
        status = call(arguments..., detail::count(items), &count, items.data());
        if (status != NURBSX_ERROR_CAPACITY) check(status);
    }
    items.resize(static_cast<size_t>(count));
    return items;
}

/// Repeats a call that says how much room it needs until it has that. Returns whether it was complete.
template <class Call> bool with_room(int64_t &needed, Call call) {
    nurbsx_status status = call(needed);
    return check(status == NURBSX_ERROR_CAPACITY && !thrown ? call(needed) : status);
}

template <class T, void (*Free)(T *)> class Shared {
  public:
    /// Takes over a C handle.
    explicit Shared(T *handle) : handle_(handle, Free) {}
    T *get() const noexcept { return handle_.get(); }

  private:
    std::shared_ptr<T> handle_;
};

/// Calls a function whose last argument is the handle that it makes.
template <class Owner, class Call, class... Arguments> Owner make(Call call, Arguments... arguments) {
    decltype(std::declval<Owner>().get()) handle = nullptr;
    nurbsx_status status = call(arguments..., &handle);
    Owner owner(handle);
    check(status);
    return owner;
}

}  // namespace detail

inline std::string version() { return nurbsx_version(); }
inline int32_t abi_revision() { return nurbsx_abi_revision(); }

struct Device {
    std::string name;
    bool is_hardware;
};

inline std::vector<Device> devices() {
    std::vector<Device> all;
    int32_t count = 0, is_hardware = 0;
    detail::check(nurbsx_device_count(&count));
    for (int32_t device = 0; device < count; device++) {
        char name[256];
        detail::check(nurbsx_device_get(device, sizeof name, name, &is_hardware));
        all.push_back({name, is_hardware != 0});
    }
    return all;
}

// ---- Shapes ----

/// A distance converts to it.
struct Tolerance : detail::Shared<nurbsx_tolerance, nurbsx_tolerance_free> {
    using Shared::Shared;
    Tolerance(double distance) : Tolerance(detail::make<Tolerance>(nurbsx_tolerance_create, distance)) {}
};

namespace detail {

/// The world's x, or its y if `axis` is along x within rounding.
constexpr Vec3 reference_for(const Vec3 &axis) {
    const auto size = [](double value) { return value < 0 ? -value : value; };
    const double rounding = 32 * std::numeric_limits<double>::epsilon();
    return size(axis[1]) + size(axis[2]) <= rounding * size(axis[0]) ? Vec3{0, 1, 0} : Vec3{1, 0, 0};
}

}  // namespace detail

/// A reference that is left out is the world's x, or its y if the axis is along x.
struct Frame {
    Vec3 origin{0, 0, 0}, axis{0, 0, 1}, reference = detail::reference_for(axis);
};

struct Knowledge : detail::Shared<nurbsx_knowledge, nurbsx_knowledge_free> {
    using Shared::Shared;
    std::vector<double> fact(nurbsx_fact fact) const { return detail::list<double>(nurbsx_knowledge_get, get(), fact); }
    std::string name() const { return detail::list<char>(nurbsx_knowledge_get_name, get()).data(); }
    std::string origin() const { return detail::list<char>(nurbsx_knowledge_get_origin, get()).data(); }
};

namespace detail {

/// The descriptor of packed points and weights with full knots.
inline nurbsx_descriptor describe(std::array<int32_t, 2> degree, std::array<const std::vector<double> *, 2> knots,
                                  const std::vector<Vec3> &points, const std::vector<double> &weights) {
    nurbsx_descriptor net{};
    net.size = sizeof net;
    net.dimension = 3;
    net.points = flat(points.data());
    net.weight_form = weights.empty() ? NURBSX_WEIGHTS_NONE : NURBSX_WEIGHTS_SEPARATE;
    net.weights = weights.empty() ? nullptr : weights.data();
    int64_t wanted = 1;
    for (size_t axis = 0; axis < 2 && knots[axis]; axis++) {
        net.degree[axis] = degree[axis];
        net.knots[axis] = knots[axis]->data();
        net.knot_count[axis] = count(*knots[axis]);
        wanted *= net.point_count[axis] = net.knot_count[axis] - degree[axis] - 1;
    }
    require(wanted == count(points), "points: their number is not what the knots and the degree call for");
    require(weights.empty() || weights.size() == points.size(), "weights: there is not one for each point");
    return net;
}

inline const nurbsx_tolerance *if_any(const std::optional<Tolerance> &tolerance) {
    return tolerance ? tolerance->get() : nullptr;
}

/// The number of derivatives up to an order. One that is out of range is left for the call to refuse.
inline int64_t orders(int32_t order) { return order < 0 || order > 32 ? 1 : order + 1; }

}  // namespace detail

struct Curve : detail::Shared<nurbsx_curve, nurbsx_curve_free> {
    using Shared::Shared;
    explicit Curve(const nurbsx_descriptor &net) : Curve(detail::make<Curve>(nurbsx_curve_create, &net)) {}
    Curve(int32_t degree, const std::vector<double> &knots, const std::vector<Vec3> &points,
          const std::vector<double> &weights = {})
        : Curve(detail::describe({degree, 0}, {&knots, nullptr}, points, weights)) {}

    static Curve segment(const Vec3 &start, const Vec3 &end) {
        return detail::make<Curve>(nurbsx_curve_create_segment, start.data(), end.data());
    }
    static Curve arc(const Frame &frame, double radius, double start_angle, double end_angle) {
        return detail::make<Curve>(nurbsx_curve_create_arc, detail::flat(&frame), radius, start_angle, end_angle);
    }

    Vec2 domain() const {
        Vec2 domain{};
        detail::check(nurbsx_curve_get_domain(get(), domain.data()));
        return domain;
    }
    Vec3 point(double t) const { return derivatives(t, 0)[0]; }
    std::vector<Vec3> derivatives(double t, int32_t order) const {
        auto all = detail::room<Vec3>(detail::orders(order));
        detail::check(nurbsx_curve_evaluate(get(), t, order, detail::flat(all.data())));
        return all;
    }
    void set_name(const std::string &name) const { detail::check(nurbsx_curve_set_name(get(), name.c_str())); }
    Knowledge describe(const std::optional<Tolerance> &tolerance = {}) const {
        return detail::make<Knowledge>(nurbsx_curve_describe, get(), detail::if_any(tolerance));
    }
};

/// Bounds on the derivatives by u, v, uu, uv and vv.
using DerivativeBounds = std::array<double, 5>;

/// The term coefficient x^i y^j z^k.
struct Term {
    std::array<int32_t, 3> powers;
    double coefficient;
};

struct Surface : detail::Shared<nurbsx_surface, nurbsx_surface_free> {
    using Shared::Shared;
    explicit Surface(const nurbsx_descriptor &net) : Surface(detail::make<Surface>(nurbsx_surface_create, &net)) {}
    /// In `points` and `weights`, v runs fastest.
    Surface(std::array<int32_t, 2> degree, const std::vector<double> &knots_u, const std::vector<double> &knots_v,
            const std::vector<Vec3> &points, const std::vector<double> &weights = {})
        : Surface(detail::describe(degree, {&knots_u, &knots_v}, points, weights)) {}

    static Surface plane(const Frame &frame, const Vec2 &u, const Vec2 &v) {
        const double domain[4] = {u[0], u[1], v[0], v[1]};
        return detail::make<Surface>(nurbsx_surface_create_plane, detail::flat(&frame), domain);
    }
    static Surface cylinder(const Frame &frame, double radius, double height) {
        return detail::make<Surface>(nurbsx_surface_create_cylinder, detail::flat(&frame), radius, height);
    }
    static Surface cone(const Frame &frame, double base_radius, double top_radius, double height) {
        return detail::make<Surface>(nurbsx_surface_create_cone, detail::flat(&frame), base_radius, top_radius, height);
    }
    static Surface sphere(const Frame &frame, double radius) {
        return detail::make<Surface>(nurbsx_surface_create_sphere, detail::flat(&frame), radius);
    }
    static Surface torus(const Frame &frame, double major_radius, double minor_radius) {
        return detail::make<Surface>(nurbsx_surface_create_torus, detail::flat(&frame), major_radius, minor_radius);
    }
    static Surface gregory(const std::array<Vec3, 16> &points, const std::array<Vec3, 4> &twins) {
        return detail::make<Surface>(nurbsx_surface_create_gregory, detail::flat(&points), detail::flat(&twins));
    }
    static std::vector<std::array<double, 4>> gregory_as_bezier(const std::array<Vec3, 16> &points,
                                                                const std::array<Vec3, 4> &twins) {
        std::vector<std::array<double, 4>> net(64);
        detail::check(nurbsx_gregory_convert(detail::flat(&points), detail::flat(&twins), detail::flat(net.data())));
        return net;
    }
    static Surface implicit(const std::vector<Term> &terms, const std::optional<Box3> &bounds = {}) {
        std::vector<int32_t> powers;
        std::vector<double> coefficients;
        for (const Term &term : terms) {
            powers.insert(powers.end(), term.powers.begin(), term.powers.end());
            coefficients.push_back(term.coefficient);
        }
        return detail::make<Surface>(nurbsx_surface_create_implicit, detail::count(terms), powers.data(),
                                     coefficients.data(), detail::flat(bounds));
    }
    static Surface implicit_plane(const Frame &frame, const std::optional<Box3> &bounds = {}) {
        return detail::make<Surface>(nurbsx_surface_create_implicit_plane, detail::flat(&frame), detail::flat(bounds));
    }
    static Surface implicit_quadric(const Frame &frame, const std::array<double, 10> &coefficients,
                                    const std::optional<Box3> &bounds = {}) {
        return detail::make<Surface>(nurbsx_surface_create_implicit_quadric, detail::flat(&frame), coefficients.data(),
                                     detail::flat(bounds));
    }
    static Surface implicit_torus(const Frame &frame, double major_radius, double minor_radius) {
        return detail::make<Surface>(nurbsx_surface_create_implicit_torus, detail::flat(&frame), major_radius,
                                     minor_radius);
    }

    /// The range of u and the range of v.
    std::array<Vec2, 2> domain() const {
        std::array<Vec2, 2> domain{};
        detail::check(nurbsx_surface_get_domain(get(), detail::flat(&domain)));
        return domain;
    }
    Vec3 point(double u, double v) const { return derivatives(u, v, 0)[0]; }
    std::vector<Vec3> derivatives(double u, double v, int32_t order) const {
        auto all = detail::room<Vec3>(detail::orders(order) * detail::orders(order));
        detail::check(nurbsx_surface_evaluate(get(), u, v, order, detail::flat(all.data())));
        return all;
    }
    /// The unit normals at pairs of parameters, such as those of Hits.
    std::vector<Vec3> normals(const std::vector<Vec2> &parameters) const {
        return normals_by(nurbsx_surface_evaluate_normals, parameters);
    }
    std::vector<Vec3> implicit_normals(const std::vector<Vec3> &points) const {
        return normals_by(nurbsx_surface_evaluate_implicit_normals, points);
    }
    DerivativeBounds bound_derivatives() const {
        DerivativeBounds bounds{};
        detail::check(nurbsx_surface_bound_derivatives(get(), bounds.data()));
        return bounds;
    }
    void set_name(const std::string &name) const { detail::check(nurbsx_surface_set_name(get(), name.c_str())); }
    Knowledge describe(const std::optional<Tolerance> &tolerance = {}) const {
        return detail::make<Knowledge>(nurbsx_surface_describe, get(), detail::if_any(tolerance));
    }

  private:
    template <class Call, class Place> std::vector<Vec3> normals_by(Call call, const std::vector<Place> &places) const {
        std::vector<Vec3> all(places.size());
        detail::check(call(get(), detail::count(places), detail::flat(places.data()), detail::flat(all.data())));
        return all;
    }
};

inline double to_model_space(const std::vector<DerivativeBounds> &surfaces, double parameter_bound) {
    double bound = 0;
    detail::check(nurbsx_bound_to_model_space(static_cast<int32_t>(surfaces.size()), detail::flat(surfaces.data()),
                                              parameter_bound, &bound));
    return bound;
}

inline double to_parameter_space(const std::vector<DerivativeBounds> &surfaces, double model_bound) {
    double bound = 0;
    detail::check(nurbsx_bound_to_parameter_space(static_cast<int32_t>(surfaces.size()), detail::flat(surfaces.data()),
                                                  model_bound, &bound));
    return bound;
}

// ---- Results ----

struct Location {
    Vec3 xyz;
    Vec2 a, b;
};

struct Point : Location {
    nurbsx_contact contact;
};

struct Vertex : Location {
    nurbsx_vertex_kind kind;
};

/// A clamped, polynomial B-spline. `points` has `dimension` coordinates for each control point.
struct Spline {
    int32_t degree, dimension;
    std::vector<double> knots, points;
};

/// Points of a branch, and its parameter at each.
struct Polyline {
    std::vector<double> t;
    std::vector<Location> locations;
};

struct Region {
    std::vector<int64_t> boundary;
    bool normals_agree;
};

struct Unresolved {
    Box2 a, b;
};

namespace detail {

/// The arrays that the C calls fill with locations.
struct Columns {
    std::vector<Vec3> xyz;
    std::vector<Vec2> a, b;
    std::vector<int32_t> codes;

    explicit Columns(int64_t count)
        : xyz(room<Vec3>(count)), a(room<Vec2>(count)), b(room<Vec2>(count)), codes(room<int32_t>(count)) {}
    template <class Call, class Source, class... Rest> Columns &fill(Call call, Source source, Rest... rest) {
        check(call(source, count(xyz), flat(xyz.data()), flat(a.data()), flat(b.data()), rest...));
        return *this;
    }
    std::vector<Location> locations() const {
        std::vector<Location> all;
        for (size_t i = 0; i < xyz.size(); i++) all.push_back({xyz[i], a[i], b[i]});
        return all;
    }
    template <class Item, class Code> std::vector<Item> coded() const {
        std::vector<Item> all;
        for (size_t i = 0; i < xyz.size(); i++) all.push_back({{xyz[i], a[i], b[i]}, static_cast<Code>(codes[i])});
        return all;
    }
};

using SharedResult = Shared<nurbsx_result, nurbsx_result_free>;

}  // namespace detail

/// A common curve. It keeps its result alive.
class Branch {
  public:
    std::array<int64_t, 2> vertices{};
    Vec2 domain{};
    nurbsx_contact contact{};
    double error_bound = 0;

    Branch(detail::SharedResult result, int64_t index) : result_(std::move(result)), index_(index) {
        int32_t code = 0;
        detail::check(nurbsx_result_get_branch(result_.get(), index, vertices.data(), domain.data(), &code, &error_bound));
        contact = static_cast<nurbsx_contact>(code);
    }
    Location at(double t) const {
        Location at{};
        detail::check(nurbsx_result_evaluate_branch(result_.get(), index_, t, at.xyz.data(), at.a.data(), at.b.data()));
        return at;
    }
    Spline spline(nurbsx_space space) const {
        Spline own{};
        int64_t count = 0;
        detail::check(nurbsx_result_get_spline(result_.get(), index_, space, &own.degree, &own.dimension, &count));
        own.knots = detail::room<double>(count + own.degree + 1);
        own.points = detail::room<double>(count * own.dimension);
        detail::check(nurbsx_result_copy_spline(result_.get(), index_, space, count, own.knots.data(), own.points.data()));
        return own;
    }
    Curve to_curve(nurbsx_space space = NURBSX_SPACE_XYZ) const {
        return detail::make<Curve>(nurbsx_result_branch_to_curve, result_.get(), index_, space);
    }
    Polyline to_polyline(const Tolerance &tolerance) const {
        std::vector<double> t;
        detail::Columns all(0);
        int64_t count = 256;
        detail::with_room(count, [&](int64_t room) {
            t = detail::room<double>(room);
            all = detail::Columns(room);
            return nurbsx_result_branch_to_polyline(result_.get(), index_, tolerance.get(), room, &count, t.data(),
                                                    detail::flat(all.xyz.data()), detail::flat(all.a.data()),
                                                    detail::flat(all.b.data()));
        });
        t.resize(static_cast<size_t>(count));
        all.xyz.resize(t.size());
        return {std::move(t), all.locations()};
    }

  private:
    detail::SharedResult result_;
    int64_t index_;
};

struct Result : detail::SharedResult {
    using Shared::Shared;

    int64_t count(nurbsx_part part) const {
        int64_t count = 0;
        detail::check(nurbsx_result_count(get(), part, &count));
        return count;
    }
    bool is_complete() const { return count(NURBSX_PART_UNRESOLVED) == 0; }
    double error_bound() const {
        double bound = 0;
        detail::check(nurbsx_result_get_error_bound(get(), &bound));
        return bound;
    }
    std::vector<Point> points() const {
        detail::Columns all(count(NURBSX_PART_POINTS));
        return all.fill(nurbsx_result_copy_points, get(), all.codes.data()).coded<Point, nurbsx_contact>();
    }
    std::vector<Vertex> vertices() const {
        detail::Columns all(count(NURBSX_PART_VERTICES));
        return all.fill(nurbsx_result_copy_vertices, get(), all.codes.data()).coded<Vertex, nurbsx_vertex_kind>();
    }
    std::vector<Branch> branches() const {
        std::vector<Branch> all;
        for (int64_t i = 0, end = count(NURBSX_PART_BRANCHES); i < end; i++) all.emplace_back(*this, i);
        return all;
    }
    std::vector<Region> regions() const {
        std::vector<Region> all;
        for (int64_t i = 0, end = count(NURBSX_PART_REGIONS), length = 0; i < end; i++) {
            int32_t agree = 0;
            detail::check(nurbsx_result_get_region(get(), i, &length, &agree));
            all.push_back({detail::room<int64_t>(length), agree != 0});
            detail::check(nurbsx_result_copy_boundary(get(), i, length, all.back().boundary.data()));
        }
        return all;
    }
    std::vector<Unresolved> unresolved() const {
        auto a = detail::room<Box2>(count(NURBSX_PART_UNRESOLVED)), b = a;
        detail::check(nurbsx_result_copy_unresolved(get(), detail::count(a), detail::flat(a.data()), detail::flat(b.data())));
        std::vector<Unresolved> all;
        for (size_t i = 0; i < a.size(); i++) all.push_back({a[i], b[i]});
        return all;
    }
    /// Why each of unresolved() is left.
    std::vector<nurbsx_reason> reasons() const {
        auto codes = detail::room<int32_t>(count(NURBSX_PART_UNRESOLVED));
        detail::check(nurbsx_result_copy_reasons(get(), detail::count(codes), codes.data()));
        std::vector<nurbsx_reason> all;
        for (int32_t code : codes) all.push_back(static_cast<nurbsx_reason>(code));
        return all;
    }
    std::vector<Box2> strip(nurbsx_space space) const {
        auto cells = detail::room<Box2>(count(space == NURBSX_SPACE_A ? NURBSX_PART_STRIP_A : NURBSX_PART_STRIP_B));
        detail::check(nurbsx_result_copy_strip(get(), space, detail::count(cells), detail::flat(cells.data())));
        return cells;
    }
    std::vector<Location> strip_points() const {
        return detail::Columns(count(NURBSX_PART_STRIP_POINTS)).fill(nurbsx_result_copy_strip_points, get()).locations();
    }
};

struct ListedResult {
    std::array<int64_t, 2> indices;
    Result result;
};

struct Closest {
    Vec3 xyz;
    Vec2 parameters;
    double distance;
    bool is_complete;
};

/// Proved bounds on a distance, and the point of each shape that shows it.
struct Separation {
    double lower, upper;
    std::array<Vec3, 2> xyz;
    std::array<Vec2, 2> parameters;
    bool is_complete;
};

/// The flat arrays of nurbsx_surface_cast_rays.
struct Hits {
    std::vector<int64_t> ends;
    std::vector<double> t;
    std::vector<Vec2> parameters;
    std::vector<int32_t> contacts, unresolved;
};

struct ArcSegment {
    Vec3 start, middle, end;
    std::optional<Vec3> centre;
    Vec2 range;
};

/// Its degree in each unknown, and its coefficients with the last unknown's index running fastest.
struct Polynomial {
    std::vector<int32_t> degrees;
    std::vector<double> coefficients;
};

struct Root {
    std::vector<Vec2> ranges;
    nurbsx_certainty certainty;
};

struct CharacteristicPoint : Location {
    nurbsx_characteristic kind;
};

struct CharacteristicPoints {
    std::vector<CharacteristicPoint> points;
    std::vector<Unresolved> unresolved;
};

struct EnclosingBox {
    Box3 xyz;
    Box2 a, b;
    nurbsx_proof proof;
};

struct Enclosure {
    std::vector<EnclosingBox> boxes;
    std::vector<Location> stops;
    bool is_complete;
};

struct Verification {
    double measured, t;
    Vec3 xyz;
    double bound;
};

// ---- Journals ----

struct Record {
    std::array<int64_t, 2> shapes;
    double tolerance;
    nurbsx_method method;
    int32_t resolution;
    std::string call_name;
};

struct Journal : detail::Shared<nurbsx_journal, nurbsx_journal_free> {
    using Shared::Shared;
    Journal() : Journal(detail::make<Journal>(nurbsx_journal_create)) {}
    static Journal open(const std::string &path) { return detail::make<Journal>(nurbsx_journal_open, path.c_str()); }

    void save(const std::string &path) const { detail::check(nurbsx_journal_save(get(), path.c_str())); }
    void append_to(const std::string &path) const { detail::check(nurbsx_journal_append(get(), path.c_str())); }
    void clear() const { detail::check(nurbsx_journal_clear(get())); }
    int64_t record_count() const { return counts()[0]; }
    int64_t shape_count() const { return counts()[1]; }
    Record record(int64_t number) const {
        Record own{};
        int32_t method = 0;
        char name[64];
        detail::check(nurbsx_journal_get_record(get(), number, sizeof name, own.shapes.data(), &own.tolerance, &method,
                                                &own.resolution, name));
        own.method = static_cast<nurbsx_method>(method);
        own.call_name = name;
        return own;
    }
    Result result(int64_t record) const { return detail::make<Result>(nurbsx_journal_get_result, get(), record); }
    bool is_curve(int64_t shape) const {
        int32_t is_curve = 0;
        detail::check(nurbsx_journal_is_curve(get(), shape, &is_curve));
        return is_curve != 0;
    }
    Curve curve(int64_t shape) const { return detail::make<Curve>(nurbsx_journal_get_curve, get(), shape); }
    Surface surface(int64_t shape) const { return detail::make<Surface>(nurbsx_journal_get_surface, get(), shape); }
    std::optional<int64_t> number_of(const Curve &curve) const { return find(nurbsx_journal_find_curve, curve); }
    std::optional<int64_t> number_of(const Surface &surface) const { return find(nurbsx_journal_find_surface, surface); }
    std::vector<int64_t> records_of(int64_t shape) const {
        return detail::list<int64_t>(nurbsx_journal_find_records_of, get(), shape);
    }
    std::vector<int64_t> records_at(const Vec3 &point, double distance) const {
        return detail::list<int64_t>(nurbsx_journal_find_records_at, get(), point.data(), distance);
    }

  private:
    std::array<int64_t, 2> counts() const {
        std::array<int64_t, 2> counts{};
        detail::check(nurbsx_journal_count(get(), &counts[0], &counts[1]));
        return counts;
    }
    template <class Call, class Shape> std::optional<int64_t> find(Call call, const Shape &shape) const {
        int64_t number = -1;
        detail::check(call(get(), shape.get(), &number));
        return number < 0 ? std::nullopt : std::optional<int64_t>(number);
    }
};

// ---- Calls ----

/// The settings of calls, and the calls. It can be moved but not copied.
class Context {
  public:
    Context() {
        nurbsx_context *handle = nullptr;
        detail::check(nurbsx_context_create(&handle));
        handle_.reset(handle);
    }
    nurbsx_context *get() const noexcept { return handle_.get(); }

    void set_threads(int32_t threads) { detail::check(nurbsx_context_set_threads(get(), threads)); }
    void set_backend(nurbsx_backend backend) { detail::check(nurbsx_context_set_backend(get(), backend)); }
    void set_device(int32_t device) { detail::check(nurbsx_context_set_device(get(), device)); }
    void set_method(nurbsx_method method) { detail::check(nurbsx_context_set_method(get(), method)); }
    void set_resolution(int32_t cells) { detail::check(nurbsx_context_set_resolution(get(), cells)); }
    void set_work_budget(int64_t units) { detail::check(nurbsx_context_set_work_budget(get(), units)); }
    void set_memory_budget(int64_t bytes) { detail::check(nurbsx_context_set_memory_budget(get(), bytes)); }
    void set_journal(const std::optional<Journal> &journal) {
        detail::check(nurbsx_context_set_journal(get(), journal ? journal->get() : nullptr));
    }
    /// Returning false stops the call. An exception stops it too, and comes out of it. Empty removes the callback.
    void set_progress(std::function<bool(double)> callback) {
        auto kept = std::make_unique<std::function<bool(double)>>(std::move(callback));
        detail::check(nurbsx_context_set_progress(get(), *kept ? report : nullptr, kept.get()));
        progress_ = std::move(kept);
    }
    void cancel() const { detail::check(nurbsx_context_cancel(get())); }
    void resume() const { detail::check(nurbsx_context_resume(get())); }

    Result intersect(const Curve &a, const Curve &b, const Tolerance &tolerance) const {
        return detail::make<Result>(nurbsx_curve_curve_intersect, get(), a.get(), b.get(), tolerance.get());
    }
    Result intersect(const Curve &a, const Surface &b, const Tolerance &tolerance) const {
        return detail::make<Result>(nurbsx_curve_surface_intersect, get(), a.get(), b.get(), tolerance.get());
    }
    Result intersect(const Surface &a, const Curve &b, const Tolerance &tolerance) const {
        return detail::make<Result>(nurbsx_surface_curve_intersect, get(), a.get(), b.get(), tolerance.get());
    }
    Result intersect(const Surface &a, const Surface &b, const Tolerance &tolerance) const {
        return detail::make<Result>(nurbsx_surface_surface_intersect, get(), a.get(), b.get(), tolerance.get());
    }
    Result self_intersect(const Curve &a, const Tolerance &tolerance) const {
        return detail::make<Result>(nurbsx_curve_self_intersect, get(), a.get(), tolerance.get());
    }
    Result self_intersect(const Surface &a, const Tolerance &tolerance) const {
        return detail::make<Result>(nurbsx_surface_self_intersect, get(), a.get(), tolerance.get());
    }

    std::vector<Result> intersect_each(const Curve &a, const std::vector<Curve> &b, const Tolerance &tolerance) const {
        return each(nurbsx_curve_curve_intersect_batch, a, b, tolerance);
    }
    std::vector<Result> intersect_each(const Curve &a, const std::vector<Surface> &b, const Tolerance &tolerance) const {
        return each(nurbsx_curve_surface_intersect_batch, a, b, tolerance);
    }
    std::vector<Result> intersect_each(const Surface &a, const std::vector<Curve> &b, const Tolerance &tolerance) const {
        return each(nurbsx_surface_curve_intersect_batch, a, b, tolerance);
    }
    std::vector<Result> intersect_each(const Surface &a, const std::vector<Surface> &b, const Tolerance &tolerance) const {
        return each(nurbsx_surface_surface_intersect_batch, a, b, tolerance);
    }
    std::vector<Result> sections(const Surface &surface, const Vec3 &normal, const std::vector<double> &heights,
                                 const Tolerance &tolerance) const {
        return results(heights.size(), nurbsx_surface_cut_sections, surface.get(), normal.data(), detail::count(heights),
                       heights.data(), tolerance.get());
    }
    std::vector<ListedResult> intersect_lists(const std::vector<Surface> &a, const std::vector<Surface> &b,
                                              const Tolerance &tolerance) const {
        auto pairs = detail::make<detail::Shared<nurbsx_pairs, nurbsx_pairs_free>>(
            nurbsx_surface_surface_intersect_lists, get(), detail::count(a), detail::handles(a).data(), detail::count(b),
            detail::handles(b).data(), tolerance.get());
        int64_t count = 0;
        detail::check(nurbsx_pairs_count(pairs.get(), &count));
        std::vector<ListedResult> all;
        for (int64_t pair = 0; pair < count; pair++) {
            std::array<int64_t, 2> indices{};
            Result result = detail::make<Result>(nurbsx_pairs_get, pairs.get(), pair, indices.data());
            all.push_back({indices, result});
        }
        return all;
    }
    Result replay(const Journal &journal, int64_t record, const std::optional<Tolerance> &tolerance = {}) const {
        return detail::make<Result>(nurbsx_journal_replay, get(), journal.get(), record, detail::if_any(tolerance));
    }

    Closest closest_point(const Curve &curve, const Vec3 &point, const Tolerance &tolerance) const {
        return closest(nurbsx_curve_find_closest, curve, point, tolerance);
    }
    Closest closest_point(const Surface &surface, const Vec3 &point, const Tolerance &tolerance) const {
        return closest(nurbsx_surface_find_closest, surface, point, tolerance);
    }
    std::vector<Closest> closest_points(const Curve &curve, const std::vector<Vec3> &points,
                                        const Tolerance &tolerance) const {
        return closest_to_each(nurbsx_curve_find_closest_points, curve, points, tolerance);
    }
    std::vector<Closest> closest_points(const Surface &surface, const std::vector<Vec3> &points,
                                        const Tolerance &tolerance) const {
        return closest_to_each(nurbsx_surface_find_closest_points, surface, points, tolerance);
    }
    Separation distance(const Curve &a, const Curve &b, const Tolerance &tolerance) const {
        return separation(nurbsx_curve_curve_distance, a, b, tolerance);
    }
    Separation distance(const Curve &a, const Surface &b, const Tolerance &tolerance) const {
        return separation(nurbsx_curve_surface_distance, a, b, tolerance);
    }
    Separation distance(const Surface &a, const Curve &b, const Tolerance &tolerance) const {
        return separation(nurbsx_surface_curve_distance, a, b, tolerance);
    }
    Separation distance(const Surface &a, const Surface &b, const Tolerance &tolerance) const {
        return separation(nurbsx_surface_surface_distance, a, b, tolerance);
    }
    Separation deviation(const Curve &a, const Curve &b, const Tolerance &tolerance) const {
        return separation(nurbsx_curve_curve_deviation, a, b, tolerance);
    }
    Separation deviation(const Curve &a, const Surface &b, const Tolerance &tolerance) const {
        return separation(nurbsx_curve_surface_deviation, a, b, tolerance);
    }
    Separation deviation(const Surface &a, const Curve &b, const Tolerance &tolerance) const {
        return separation(nurbsx_surface_curve_deviation, a, b, tolerance);
    }
    Separation deviation(const Surface &a, const Surface &b, const Tolerance &tolerance) const {
        return separation(nurbsx_surface_surface_deviation, a, b, tolerance);
    }
    /// Without `limits`, the rays have no end.
    Hits cast_rays(const Curve &curve, const std::vector<Vec3> &origins, const std::vector<Vec3> &directions,
                   const std::vector<double> &limits, nurbsx_hits wanted, const Tolerance &tolerance) const {
        return cast(nurbsx_curve_cast_rays, curve, origins, directions, limits, wanted, tolerance);
    }
    Hits cast_rays(const Surface &surface, const std::vector<Vec3> &origins, const std::vector<Vec3> &directions,
                   const std::vector<double> &limits, nurbsx_hits wanted, const Tolerance &tolerance) const {
        return cast(nurbsx_surface_cast_rays, surface, origins, directions, limits, wanted, tolerance);
    }
    std::vector<ArcSegment> biarcs(const Curve &curve, const Tolerance &tolerance) const {
        std::vector<std::array<Vec3, 3>> points;
        detail::Columns rest(0);
        int64_t count = 256;
        detail::with_room(count, [&](int64_t room) {
            points.resize(static_cast<size_t>(room));
            rest = detail::Columns(room);
            return nurbsx_curve_fit_biarcs(get(), curve.get(), tolerance.get(), room, &count, detail::flat(points.data()),
                                           detail::flat(rest.xyz.data()), detail::flat(rest.a.data()), rest.codes.data());
        });
        std::vector<ArcSegment> all;
        for (size_t i = 0; i < static_cast<size_t>(count); i++) {
            all.push_back({points[i][0], points[i][1], points[i][2], std::nullopt, rest.a[i]});
            if (rest.codes[i]) all.back().centre = rest.xyz[i];
        }
        return all;
    }

    std::vector<Root> solve(const std::vector<Polynomial> &equations, nurbsx_basis basis, const std::vector<Vec2> &domain,
                            double resolution) const {
        std::vector<int32_t> degrees, certainties;
        std::vector<double> coefficients;
        for (const Polynomial &own : equations) {
            double wanted = 1;
            for (int32_t degree : own.degrees) wanted *= degree + 1.0;
            detail::require(own.degrees.size() == domain.size() && wanted == static_cast<double>(own.coefficients.size()),
                            "equations: one has not a degree for each unknown, or not the coefficients for those");
            degrees.insert(degrees.end(), own.degrees.begin(), own.degrees.end());
            coefficients.insert(coefficients.end(), own.coefficients.begin(), own.coefficients.end());
        }
        std::vector<Vec2> ranges;
        int64_t count = 256, unknowns = detail::count(domain);
        detail::with_room(count, [&](int64_t room) {
            ranges = detail::room<Vec2>(room * unknowns);
            certainties = detail::room<int32_t>(room);
            return nurbsx_system_solve(get(), static_cast<int32_t>(unknowns), static_cast<int32_t>(equations.size()), basis,
                                       degrees.data(), coefficients.data(), detail::flat(domain.data()), resolution, room,
                                       &count, detail::flat(ranges.data()), certainties.data());
        });
        std::vector<Root> roots;
        for (int64_t i = 0; i < count; i++)
            roots.push_back({{ranges.begin() + i * unknowns, ranges.begin() + (i + 1) * unknowns},
                             static_cast<nurbsx_certainty>(certainties[static_cast<size_t>(i)])});
        return roots;
    }
    CharacteristicPoints characteristic_points(const Surface &a, const Surface &b, const Vec2 &direction, double distance,
                                               const Tolerance &tolerance) const {
        detail::Columns all(0);
        CharacteristicPoints found;
        int64_t needed = 256, counts[2] = {0, 0};
        detail::with_room(needed, [&](int64_t room) {
            all = detail::Columns(room);
            found.unresolved = detail::room<Unresolved>(room);
            nurbsx_status status = nurbsx_surface_surface_characterise(
                get(), a.get(), b.get(), direction.data(), distance, tolerance.get(), room, counts,
                detail::flat(all.xyz.data()), detail::flat(all.a.data()), detail::flat(all.b.data()), all.codes.data(),
                detail::flat(found.unresolved.data()));
            needed = counts[0] > counts[1] ? counts[0] : counts[1];
            return status;
        });
        all.xyz.resize(static_cast<size_t>(counts[0]));
        found.points = all.coded<CharacteristicPoint, nurbsx_characteristic>();
        found.unresolved.resize(static_cast<size_t>(counts[1]));
        return found;
    }
    Enclosure enclose(const Surface &a, const Surface &b, const Result &result, const Tolerance &tolerance,
                      double width = 0) const {
        nurbsx_enclosure *made = nullptr;
        nurbsx_status status =
            nurbsx_surface_surface_enclose(get(), a.get(), b.get(), result.get(), tolerance.get(), width, &made);
        detail::Shared<nurbsx_enclosure, nurbsx_enclosure_free> owner(made);
        Enclosure found{{}, {}, detail::check(status)};
        int64_t count = 0, stops = 0;
        detail::check(nurbsx_enclosure_count(made, &count, &stops));
        auto xyz = detail::room<Box3>(count);
        auto on_a = detail::room<Box2>(count), on_b = on_a;
        auto proofs = detail::room<int32_t>(count);
        detail::check(nurbsx_enclosure_copy_boxes(made, count, detail::flat(xyz.data()), detail::flat(on_a.data()),
                                                  detail::flat(on_b.data()), proofs.data()));
        for (size_t i = 0; i < xyz.size(); i++)
            found.boxes.push_back({xyz[i], on_a[i], on_b[i], static_cast<nurbsx_proof>(proofs[i])});
        found.stops = detail::Columns(stops).fill(nurbsx_enclosure_copy_stops, made).locations();
        return found;
    }
    Verification verify(const Surface &a, const Surface &b, const Curve &path_a, const Curve &path_b,
                        const std::optional<Curve> &curve, const Tolerance &tolerance) const {
        Verification found{};
        detail::check(nurbsx_surface_surface_verify(get(), a.get(), b.get(), path_a.get(), path_b.get(),
                                                    curve ? curve->get() : nullptr, tolerance.get(), &found.measured,
                                                    &found.t, found.xyz.data(), &found.bound));
        return found;
    }

  private:
    struct Free {
        void operator()(nurbsx_context *context) const noexcept { nurbsx_context_free(context); }
    };
    std::unique_ptr<std::function<bool(double)>> progress_;
    std::unique_ptr<nurbsx_context, Free> handle_;

    static int32_t report(double share, void *callback) noexcept {
        try {
            return !detail::thrown && (*static_cast<std::function<bool(double)> *>(callback))(share);
        } catch (...) {
            detail::thrown = std::current_exception();
            return 0;
        }
    }
    template <class Call, class... Arguments>
    std::vector<Result> results(size_t count, Call call, Arguments... arguments) const {
        std::vector<nurbsx_result *> made(count);
        nurbsx_status status = call(get(), arguments..., made.data());
        std::vector<Result> all(made.begin(), made.end());
        detail::check(status);
        return all;
    }
    template <class Call, class A, class B>
    std::vector<Result> each(Call call, const A &a, const std::vector<B> &b, const Tolerance &tolerance) const {
        return results(b.size(), call, a.get(), detail::count(b), detail::handles(b).data(), tolerance.get());
    }
    template <class Call, class Shape>
    Closest closest(Call call, const Shape &shape, const Vec3 &point, const Tolerance &tolerance) const {
        Closest found{};
        found.is_complete = detail::check(call(get(), shape.get(), point.data(), tolerance.get(), found.xyz.data(),
                                               found.parameters.data(), &found.distance));
        return found;
    }
    template <class Call, class Shape>
    std::vector<Closest> closest_to_each(Call call, const Shape &shape, const std::vector<Vec3> &points,
                                         const Tolerance &tolerance) const {
        detail::Columns found(detail::count(points));
        std::vector<double> distances(points.size());
        detail::check(call(get(), shape.get(), detail::count(points), detail::flat(points.data()), tolerance.get(),
                           detail::flat(found.xyz.data()), detail::flat(found.a.data()), distances.data(),
                           found.codes.data()));
        std::vector<Closest> all;
        for (size_t i = 0; i < points.size(); i++) all.push_back({found.xyz[i], found.a[i], distances[i], !found.codes[i]});
        return all;
    }
    template <class Call, class A, class B>
    Separation separation(Call call, const A &a, const B &b, const Tolerance &tolerance) const {
        Separation found{};
        Vec2 bounds{};
        found.is_complete = detail::check(call(get(), a.get(), b.get(), tolerance.get(), bounds.data(),
                                               detail::flat(found.xyz.data()), detail::flat(found.parameters.data())));
        found.lower = bounds[0];
        found.upper = bounds[1];
        return found;
    }
    template <class Call, class Shape>
    Hits cast(Call call, const Shape &shape, const std::vector<Vec3> &origins, const std::vector<Vec3> &directions,
              const std::vector<double> &limits, nurbsx_hits wanted, const Tolerance &tolerance) const {
        detail::require(directions.size() == origins.size() && (limits.empty() || limits.size() == origins.size()),
                        "directions and limits: there is not one for each origin");
        const int64_t rays = detail::count(origins);
        Hits found{detail::room<int64_t>(rays), {}, {}, {}, detail::room<int32_t>(rays)};
        auto resize = [&](int64_t hits) {
            found.t.resize(static_cast<size_t>(hits));
            found.parameters.resize(found.t.size());
            found.contacts.resize(found.t.size());
        };
        int64_t needed = wanted == NURBSX_HITS_FIRST ? rays : 4 * rays;
        detail::with_room(needed, [&](int64_t room) {
            resize(room);
            nurbsx_status status =
                call(get(), shape.get(), rays, detail::flat(origins.data()), detail::flat(directions.data()),
                     limits.empty() ? nullptr : limits.data(), wanted, tolerance.get(), room, found.ends.data(),
                     found.t.data(), detail::flat(found.parameters.data()), found.contacts.data(), found.unresolved.data());
            needed = rays > 0 ? found.ends.back() : 0;
            return status;
        });
        resize(needed);
        return found;
    }
};

}  // namespace nurbsx

#endif
