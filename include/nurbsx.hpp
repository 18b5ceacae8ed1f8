// nurbsx for C++17: the calls of nurbsx.h, with owning handles, vectors and exceptions.
// SPDX-License-Identifier: MIT OR Apache-2.0
//
// nurbsx.h documents each call. A failure throws nurbsx::Error; a partial answer does not, and says so itself.
// Copies of a handle share what it stands for, and get() gives the C handle.

#ifndef NURBSX_HPP
#define NURBSX_HPP

#include <algorithm>
#include <array>
#include <exception>
#include <functional>
#include <limits>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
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

/// The part of a line, a circle or an ellipse that a curve is, as nurbsx_result_get_conic describes it.
struct Conic {
    nurbsx_conic_kind kind;
    Vec3 origin;
    std::array<Vec3, 2> axes;
    Vec2 radii, range;
    double error_bound;
};

struct Region {
    std::vector<int64_t> boundary;
    bool normals_agree;
};

struct Unresolved {
    Box2 a, b;
};

namespace detail {

template <class Call, class... Arguments> std::optional<Conic> conic(Call call, Arguments... arguments) {
    Conic own{};
    int32_t kind = 0;
    check(call(arguments..., &kind, own.origin.data(), flat(&own.axes), own.radii.data(), own.range.data(), &own.error_bound));
    own.kind = static_cast<nurbsx_conic_kind>(kind);
    return kind == NURBSX_CONIC_NONE ? std::nullopt : std::optional(own);
}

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
    std::optional<Conic> conic() const { return detail::conic(nurbsx_result_get_conic, result_.get(), index_); }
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

// ---- Bodies ----

/// The number of a body, a face, an edge, a vertex or a loop, if there is one.
using Number = std::optional<int64_t>;

namespace detail {

inline Number if_any(int64_t number) { return number < 0 ? Number() : number; }

/// Cuts a flat list into runs at `ends`. `item` makes entry i.
template <class Item> auto runs(const std::vector<int64_t> &ends, Item item) {
    std::vector<std::vector<decltype(item(size_t{}))>> all;
    size_t i = 0;
    for (int64_t end : ends)
        for (all.emplace_back(); i < static_cast<size_t>(end); i++) all.back().push_back(item(i));
    return all;
}

}  // namespace detail

/// One use of an edge by a loop, perhaps with the host's parameter curve.
struct Coedge {
    int64_t edge;
    bool sense = true;
    std::optional<Curve> path = {};
};

/// A stretch of a face's boundary in its parameters.
struct Path {
    Number edge;
    bool sense;
    Curve curve;
};

struct Face {
    nurbsx_surface_kind kind;
    bool sense;
    std::vector<std::vector<Coedge>> loops;
    std::optional<Frame> frame;
    Vec2 radii;
    Surface surface;
    /// The range of u and the range of v.
    std::array<Vec2, 2> domain;
    std::vector<std::vector<Path>> contours;
    int64_t entity;
};

struct Edge {
    Curve curve;
    std::array<int64_t, 2> vertices;
    std::vector<int64_t> faces;
    double gap;
    int64_t entity;
};

struct Measures {
    double area, area_error;
    std::optional<double> volume;
    double volume_error;
    Vec3 centroid;
    double centroid_error;
};

struct Report {
    bool is_closed, is_oriented;
    std::vector<int64_t> free_edges, turned_faces;
    /// Edges with their gaps, the widest first.
    std::vector<std::pair<int64_t, double>> widest_gaps;
};

struct Body : detail::Shared<nurbsx_body, nurbsx_body_free> {
    using Shared::Shared;

    std::string name() const { return detail::list<char>(nurbsx_body_get_name, get()).data(); }
    Body named(const std::string &name) const { return detail::make<Body>(nurbsx_body_named, get(), name.c_str()); }
    Body placed(const Frame &frame) const { return detail::make<Body>(nurbsx_body_placed, get(), detail::flat(&frame)); }

    Measures measures() const {
        Measures own{};
        double volume = 0, errors[3];
        int32_t has_volume = 0;
        detail::check(nurbsx_body_get_measures(get(), &own.area, &volume, own.centroid.data(), errors, &has_volume));
        if (has_volume) own.volume = volume;
        own.area_error = errors[0], own.volume_error = errors[1], own.centroid_error = errors[2];
        return own;
    }
    Box3 bounds() const {
        Box3 bounds{};
        detail::check(nurbsx_body_get_bounds(get(), detail::flat(&bounds)));
        return bounds;
    }
    Report report() const {
        int32_t is_closed = 0, is_oriented = 0;
        int64_t count = 0, edges[NURBSX_WIDEST_GAPS];
        double gaps[NURBSX_WIDEST_GAPS];
        detail::check(nurbsx_body_get_report(get(), &is_closed, &is_oriented, &count, edges, gaps));
        Report own{is_closed != 0, is_oriented != 0, detail::list<int64_t>(nurbsx_body_find_free_edges, get()),
                   detail::list<int64_t>(nurbsx_body_find_turned_faces, get()), {}};
        for (int64_t i = 0; i < count; i++) own.widest_gaps.emplace_back(edges[i], gaps[i]);
        return own;
    }

    int64_t face_count() const { return counts()[0]; }
    int64_t edge_count() const { return counts()[1]; }
    int64_t vertex_count() const { return counts()[2]; }
    Vec3 vertex(int64_t vertex) const {
        Vec3 xyz{};
        detail::check(nurbsx_body_get_vertex(get(), vertex, xyz.data()));
        return xyz;
    }
    Edge edge(int64_t edge) const {
        Edge own{detail::make<Curve>(nurbsx_body_get_edge_curve, get(), edge), {},
                 detail::list<int64_t>(nurbsx_body_find_faces_of_edge, get(), edge), 0, 0};
        detail::check(nurbsx_body_get_edge(get(), edge, own.vertices.data(), &own.gap, &own.entity));
        return own;
    }
    Face face(int64_t face) const {
        auto owner = detail::make<detail::Shared<nurbsx_face, nurbsx_face_free>>(nurbsx_body_get_face, get(), face);
        const nurbsx_face *handle = owner.get();
        Face own{{}, false, {}, {}, {}, detail::make<Surface>(nurbsx_face_get_surface, handle), {}, {}, 0};
        int32_t kind = 0, sense = 0;
        Frame frame;
        detail::check(nurbsx_face_get(handle, &kind, &sense, detail::flat(&own.domain), &own.entity, detail::flat(&frame),
                                      own.radii.data()));
        own.kind = static_cast<nurbsx_surface_kind>(kind), own.sense = sense != 0;
        if (frame.axis != Vec3{}) own.frame = frame;

        int64_t loops = 0, coedges = 0, contours = 0, paths = 0;
        detail::check(nurbsx_face_count(handle, &loops, &coedges, &contours, &paths));
        auto ends = detail::room<int64_t>(loops), edges = detail::room<int64_t>(coedges + paths);
        auto senses = detail::room<int32_t>(coedges + paths);
        detail::check(nurbsx_face_copy_loops(handle, coedges, ends.data(), edges.data(), senses.data()));
        own.loops = detail::runs(ends, [&](size_t i) { return Coedge{edges[i], senses[i] != 0}; });
        ends = detail::room<int64_t>(contours);
        detail::check(nurbsx_face_copy_contours(handle, paths, ends.data(), edges.data(), senses.data()));
        own.contours = detail::runs(ends, [&](size_t i) {
            return Path{detail::if_any(edges[i]), senses[i] != 0,
                        detail::make<Curve>(nurbsx_face_get_path, handle, static_cast<int64_t>(i))};
        });
        return own;
    }
    std::vector<Vec3> face_derivatives(int64_t face, const Vec2 &parameters, int32_t order) const {
        auto all = detail::room<Vec3>(detail::orders(order) * detail::orders(order));
        detail::check(nurbsx_body_face_derivatives(get(), face, parameters[0], parameters[1], order, detail::flat(all.data())));
        return all;
    }

  private:
    std::array<int64_t, 3> counts() const {
        std::array<int64_t, 3> counts{};
        detail::check(nurbsx_body_count(get(), &counts[0], &counts[1], &counts[2]));
        return counts;
    }
};

/// Vertices, edges and faces for Context::build_body, which checks them. Each add_ returns the new one's number.
class BodyBuilder {
  public:
    int64_t add_vertex(const Vec3 &point) {
        points_.push_back(point);
        return detail::count(points_) - 1;
    }
    int64_t add_edge(const Curve &curve, int64_t start, int64_t end) {
        curves_.push_back(curve);
        edge_vertices_.insert(edge_vertices_.end(), {start, end});
        return detail::count(curves_) - 1;
    }
    /// Adds a vertex at each end too.
    int64_t add_edge(const Curve &curve) {
        const Vec2 domain = curve.domain();
        const int64_t start = add_vertex(curve.point(domain[0]));
        return add_edge(curve, start, add_vertex(curve.point(domain[1])));
    }
    int64_t add_face(const Surface &surface, bool sense = true, const std::vector<std::vector<Coedge>> &loops = {}) {
        for (const std::vector<Coedge> &loop : loops) {
            coedges_.insert(coedges_.end(), loop.begin(), loop.end());
            loop_ends_.push_back(detail::count(coedges_));
        }
        surfaces_.push_back(surface);
        senses_.push_back(sense);
        face_ends_.push_back(detail::count(loop_ends_));
        return detail::count(surfaces_) - 1;
    }

  private:
    friend class Context;
    std::vector<Vec3> points_;
    std::vector<Curve> curves_;
    std::vector<Coedge> coedges_;
    std::vector<Surface> surfaces_;
    std::vector<int32_t> senses_;
    std::vector<int64_t> edge_vertices_, loop_ends_, face_ends_;

    Body build(const nurbsx_context *context, const nurbsx_tolerance *sewing) const {
        std::vector<int64_t> edges;
        std::vector<int32_t> forwards;
        std::vector<const nurbsx_curve *> paths;
        for (const Coedge &own : coedges_) {
            edges.push_back(own.edge);
            forwards.push_back(own.sense);
            paths.push_back(own.path ? own.path->get() : nullptr);
        }
        return detail::make<Body>(nurbsx_body_build, context, detail::count(points_), detail::flat(points_.data()),
                                  detail::count(curves_), detail::handles(curves_).data(), edge_vertices_.data(),
                                  detail::count(edges), edges.data(), forwards.data(), paths.data(),
                                  detail::count(loop_ends_), loop_ends_.data(), detail::count(surfaces_),
                                  detail::handles(surfaces_).data(), senses_.data(), face_ends_.data(), sewing);
    }
};

struct Mesh {
    std::vector<Vec3> vertices;
    std::vector<std::array<int64_t, 3>> triangles;
    /// For each triangle, its face, and that face's normal at each corner.
    std::vector<int64_t> faces;
    std::vector<std::array<Vec3, 3>> normals;
};

// ---- Models ----

/// Each is a length in millimetres. Zero means the millimetre for the model, and the file's own word for the file.
struct Units {
    double wanted = 0, in_file = 0;
};

struct Message {
    int64_t entity, line;
    std::string text;
};

struct Located {
    nurbsx_place place;
    Number body;
};

struct Ray {
    Vec3 origin, direction;
    double limit = std::numeric_limits<double>::infinity();
};

struct FaceHit {
    double t;
    nurbsx_passage kind;
    int64_t body, face;
    Vec2 parameters;
    Vec3 normal;
};

/// The hits of one ray, in rising t.
struct RayHits {
    std::vector<FaceHit> hits;
    bool is_complete;
};

/// Where a particle gets to.
struct Crossing {
    std::optional<FaceHit> hit;
    bool is_complete;
};

/// What a closest point is sought on; {} is the whole model.
struct Scope {
    nurbsx_scope kind = NURBSX_SCOPE_MODEL;
    int64_t body = 0, item = 0;

    static Scope face(int64_t body, int64_t face) { return {NURBSX_SCOPE_FACE, body, face}; }
    static Scope edge(int64_t body, int64_t edge) { return {NURBSX_SCOPE_EDGE, body, edge}; }
};

struct FacePoint {
    Vec3 xyz;
    double distance;
    int64_t body, face;
    Vec2 parameters;
    std::array<Vec3, 2> derivatives;
    Vec3 normal;
    Number edge;
    double t;
    Vec3 tangent;
    Number vertex;
    bool is_complete;
};

namespace detail {
using SharedSlice = Shared<nurbsx_slice, nurbsx_slice_free>;
}

class SliceCurve {
  public:
    int64_t face;
    int32_t degree;
    std::vector<double> knots;
    std::vector<Vec3> points;
    std::vector<double> weights;

    SliceCurve(detail::SharedSlice slice, int64_t loop, int64_t index) : slice_(std::move(slice)), loop_(loop), index_(index) {
        int64_t count = 0;
        detail::check(nurbsx_slice_get_curve(slice_.get(), loop, index, &face, &degree, &count));
        knots = detail::room<double>(count + degree + 1);
        points = detail::room<Vec3>(count), weights = detail::room<double>(count);
        detail::check(
            nurbsx_slice_copy_curve(slice_.get(), loop, index, count, knots.data(), detail::flat(points.data()), weights.data()));
    }
    Curve to_curve() const { return Curve(degree, knots, points, weights); }
    std::optional<Conic> conic() const { return detail::conic(nurbsx_slice_get_conic, slice_.get(), loop_, index_); }

  private:
    detail::SharedSlice slice_;
    int64_t loop_, index_;
};

struct SliceLoop {
    int64_t body;
    bool is_closed;
    Number parent;
    double length, area;
    std::vector<SliceCurve> curves;
};

struct Slice {
    double height;
    std::vector<SliceLoop> loops;
    /// The body and the face of each place where curves may be missing.
    std::vector<std::array<int64_t, 2>> unresolved;

    bool is_complete() const { return unresolved.empty(); }
};

namespace detail {

// The columns that a query fills. Those of one query are arrays, so that it allocates nothing.
template <class T> using One = std::array<T, 1>;
template <class T> using Many = std::vector<T>;

template <template <class> class Column> struct HitColumns {
    Column<double> t;
    Column<int32_t> passages;
    Column<int64_t> bodies, faces;
    Column<Vec2> parameters;
    Column<Vec3> normals;

    void resize(size_t count) {
        t.resize(count), passages.resize(count), bodies.resize(count), faces.resize(count);
        parameters.resize(count), normals.resize(count);
    }
    template <class Call, class... Arguments> nurbsx_status fill(int32_t *unresolved, Call call, Arguments... arguments) {
        return call(arguments..., t.data(), passages.data(), bodies.data(), faces.data(), flat(parameters.data()),
                    flat(normals.data()), unresolved);
    }
    FaceHit at(size_t i) const {
        return {t[i], static_cast<nurbsx_passage>(passages[i]), bodies[i], faces[i], parameters[i], normals[i]};
    }
    Crossing crossing(size_t i, int32_t unresolved) const {
        return {passages[i] == NURBSX_PASSAGE_NONE ? std::optional<FaceHit>() : at(i), !unresolved};
    }
};

template <template <class> class Column> struct PointColumns {
    Column<double> distances;
    Column<Vec3> xyz, normals, parameters;
    Column<std::array<int64_t, 4>> indices;
    Column<std::array<Vec3, 3>> derivatives;
    Column<int32_t> unresolved;

    void resize(size_t count) {
        distances.resize(count), xyz.resize(count), normals.resize(count), parameters.resize(count);
        indices.resize(count), derivatives.resize(count), unresolved.resize(count);
    }
    template <class Call, class... Arguments> PointColumns &fill(Call call, Arguments... arguments) {
        check(call(arguments..., distances.data(), flat(xyz.data()), flat(normals.data()),
                   reinterpret_cast<int64_t *>(indices.data()), flat(parameters.data()), flat(derivatives.data()),
                   unresolved.data()));
        return *this;
    }
    FacePoint at(size_t i) const {
        return {xyz[i], distances[i], indices[i][0], indices[i][1], {parameters[i][0], parameters[i][1]},
                {derivatives[i][0], derivatives[i][1]}, normals[i], if_any(indices[i][2]), parameters[i][2],
                derivatives[i][2], if_any(indices[i][3]), !unresolved[i]};
    }
};

struct RayColumns {
    std::vector<Vec3> origins, directions;
    std::vector<double> limits;

    explicit RayColumns(const std::vector<Ray> &rays) {
        for (const Ray &ray : rays)
            origins.push_back(ray.origin), directions.push_back(ray.direction), limits.push_back(ray.limit);
    }
};

template <class Call, class... Arguments> std::vector<Located> located(size_t count, Call call, Arguments... arguments) {
    std::vector<int32_t> places(count);
    std::vector<int64_t> bodies(count);
    check(call(arguments..., places.data(), bodies.data()));
    std::vector<Located> all;
    for (size_t i = 0; i < count; i++) all.push_back({static_cast<nurbsx_place>(places[i]), if_any(bodies[i])});
    return all;
}

template <class Call, class... Arguments> std::vector<FacePoint> face_points(size_t count, Call call, Arguments... arguments) {
    PointColumns<Many> found;
    found.resize(count);
    found.fill(call, arguments...);
    std::vector<FacePoint> all;
    for (size_t i = 0; i < count; i++) all.push_back(found.at(i));
    return all;
}

inline SliceLoop slice_loop(const SharedSlice &slice, int64_t loop) {
    SliceLoop own{};
    int64_t curves = 0, parent = -1;
    int32_t is_closed = 0;
    check(nurbsx_slice_get_loop(slice.get(), loop, &curves, &own.length, &own.area, &is_closed, &parent, &own.body));
    own.is_closed = is_closed != 0, own.parent = if_any(parent);
    for (int64_t i = 0; i < curves; i++) own.curves.emplace_back(slice, loop, i);
    return own;
}

inline Slice slice(const SharedSlice &slice, double height) {
    int64_t loops = 0, unresolved = 0;
    check(nurbsx_slice_count(slice.get(), &loops, &unresolved));
    Slice own{height, {}, room<std::array<int64_t, 2>>(unresolved)};
    check(nurbsx_slice_copy_unresolved(slice.get(), unresolved, reinterpret_cast<int64_t *>(own.unresolved.data())));
    for (int64_t loop = 0; loop < loops; loop++) own.loops.push_back(slice_loop(slice, loop));
    return own;
}

}  // namespace detail

/// A body converts to it. Its queries are those of Context for one point or ray, and may be made from any thread.
struct Model : detail::Shared<nurbsx_model, nurbsx_model_free> {
    using Shared::Shared;
    explicit Model(const std::vector<Body> &bodies)
        : Model(detail::make<Model>(nurbsx_model_create, detail::count(bodies), detail::handles(bodies).data())) {}
    Model(const Body &body) : Model(std::vector<Body>{body}) {}

    std::vector<Body> bodies() const {
        int64_t count = 0;
        detail::check(nurbsx_model_count(get(), &count, nullptr));
        std::vector<Body> all;
        for (int64_t body = 0; body < count; body++) all.push_back(detail::make<Body>(nurbsx_model_get_body, get(), body));
        return all;
    }
    /// What of the file is left out.
    std::vector<Message> messages() const {
        int64_t count = 0;
        detail::check(nurbsx_model_count(get(), nullptr, &count));
        auto all = detail::room<Message>(count);
        for (size_t i = 0; i < all.size(); i++) {
            auto call = [&](int64_t room, int64_t *length, char *text) {
                return nurbsx_model_get_message(get(), static_cast<int64_t>(i), room, length, text, &all[i].entity, &all[i].line);
            };
            all[i].text = detail::list<char>(call).data();
        }
        return all;
    }

    Located locate(const Vec3 &point, const std::optional<Tolerance> &tolerance = {}) const {
        int32_t place = 0;
        int64_t body = -1;
        detail::check(nurbsx_model_locate(nullptr, get(), 1, point.data(), detail::if_any(tolerance), &place, &body));
        return {static_cast<nurbsx_place>(place), detail::if_any(body)};
    }
    /// Adds the hits to `hits`, and returns whether they are complete.
    bool rays(const Ray &ray, nurbsx_hits wanted, std::vector<FaceHit> &hits,
              const std::optional<Tolerance> &tolerance = {}) const {
        thread_local detail::HitColumns<detail::Many> found;
        int64_t needed = std::max<int64_t>(detail::count(found.t), 64);
        const bool is_complete = detail::with_room(needed, [&](int64_t room) {
            found.resize(static_cast<size_t>(room));
            return found.fill(nullptr, nurbsx_model_rays, nullptr, get(), 1, ray.origin.data(), ray.direction.data(),
                              &ray.limit, wanted, detail::if_any(tolerance), room, &needed);
        });
        for (size_t i = 0; i < static_cast<size_t>(needed); i++) hits.push_back(found.at(i));
        return is_complete;
    }
    Crossing track(const Ray &ray, Number inside, const std::optional<Tolerance> &tolerance = {}) const {
        detail::HitColumns<detail::One> found{};
        const int64_t body = inside.value_or(-1);
        int32_t unresolved = 0;
        detail::check(found.fill(&unresolved, nurbsx_model_track, nullptr, get(), 1, ray.origin.data(),
                                 ray.direction.data(), &ray.limit, &body, detail::if_any(tolerance)));
        return found.crossing(0, unresolved);
    }
    FacePoint closest(const Vec3 &point, const Scope &scope = {}, const std::optional<Tolerance> &tolerance = {}) const {
        detail::PointColumns<detail::One> found{};
        return found.fill(nurbsx_model_closest, nullptr, get(), 1, point.data(), scope.kind, scope.body, scope.item,
                          detail::if_any(tolerance)).at(0);
    }
    FacePoint signed_distance(const Vec3 &point, const std::optional<Tolerance> &tolerance = {}) const {
        detail::PointColumns<detail::One> found{};
        return found.fill(nurbsx_model_signed_distance, nullptr, get(), 1, point.data(), detail::if_any(tolerance)).at(0);
    }
};

// ---- Bodies against each other ----

/// A face, an edge or a vertex.
struct Stratum {
    nurbsx_stratum kind;
    int64_t index;
};

struct BodyPoint {
    Vec3 xyz;
    std::array<Stratum, 2> on;
};

struct BodyBranch {
    Spline xyz, a, b;
    std::array<int64_t, 2> vertices, faces;
    std::array<Number, 2> edges;
    nurbsx_contact contact;
    double gap;
};

/// A stretch of a piece's boundary: the `range` of an edge, a branch that it runs along forwards if `sense` is true, or both.
struct PieceEdge {
    Number edge;
    Vec2 range;
    Number branch;
    bool sense;
};

struct Piece {
    int64_t face;
    nurbsx_place place;
    Number coincident;
    bool normals_agree;
    Vec3 point;
    Vec2 parameters;
    std::vector<std::vector<PieceEdge>> loops;
};

struct UnresolvedFaces {
    std::array<Number, 2> faces;
    Box3 bounds;
    nurbsx_reason reason;
};

struct BodyIntersection : detail::Shared<nurbsx_body_intersection, nurbsx_body_intersection_free> {
    using Shared::Shared;

    bool is_complete() const { return counts().unresolved == 0; }
    std::vector<BodyPoint> points() const { return points_by(nurbsx_body_intersection_copy_points, counts().points); }
    std::vector<BodyPoint> vertices() const { return points_by(nurbsx_body_intersection_copy_vertices, counts().vertices); }
    std::vector<BodyBranch> branches() const {
        std::vector<BodyBranch> all;
        for (int64_t i = 0, end = counts().branches; i < end; i++) {
            BodyBranch &own = all.emplace_back();
            int64_t edges[2];
            int32_t contact = 0;
            detail::check(
                nurbsx_body_intersection_get_branch(get(), i, own.vertices.data(), own.faces.data(), edges, &contact, &own.gap));
            own.xyz = spline(i, NURBSX_SPACE_XYZ), own.a = spline(i, NURBSX_SPACE_A), own.b = spline(i, NURBSX_SPACE_B);
            own.edges = {detail::if_any(edges[0]), detail::if_any(edges[1])};
            own.contact = static_cast<nurbsx_contact>(contact);
        }
        return all;
    }
    Curve branch_to_curve(int64_t branch, nurbsx_space space = NURBSX_SPACE_XYZ) const {
        return detail::make<Curve>(nurbsx_body_intersection_branch_to_curve, get(), branch, space);
    }
    std::optional<Conic> conic(int64_t branch) const { return detail::conic(nurbsx_body_intersection_get_conic, get(), branch); }
    /// Those of the first body, and those of the second.
    std::array<std::vector<Piece>, 2> pieces() const {
        std::array<std::vector<Piece>, 2> all;
        for (size_t side = 0; side < 2; side++)
            for (int64_t i = 0, end = counts().pieces[side]; i < end; i++) all[side].push_back(piece(static_cast<int32_t>(side), i));
        return all;
    }
    std::vector<UnresolvedFaces> unresolved() const {
        const int64_t count = counts().unresolved;
        auto faces = detail::room<int64_t>(2 * count);
        auto bounds = detail::room<Box3>(count);
        auto reasons = detail::room<int32_t>(count);
        detail::check(nurbsx_body_intersection_copy_unresolved(get(), count, faces.data(), detail::flat(bounds.data()), reasons.data()));
        std::vector<UnresolvedFaces> all;
        for (size_t i = 0; i < bounds.size(); i++)
            all.push_back({{detail::if_any(faces[2 * i]), detail::if_any(faces[2 * i + 1])}, bounds[i],
                           static_cast<nurbsx_reason>(reasons[i])});
        return all;
    }

  private:
    struct Counts {
        int64_t points, vertices, branches, pieces[2], unresolved;
    };
    Counts counts() const {
        Counts own{};
        detail::check(nurbsx_body_intersection_count(get(), &own.points, &own.vertices, &own.branches, own.pieces, &own.unresolved));
        return own;
    }
    template <class Call> std::vector<BodyPoint> points_by(Call call, int64_t count) const {
        auto xyz = detail::room<Vec3>(count);
        auto strata = detail::room<int32_t>(2 * count);
        auto indices = detail::room<int64_t>(2 * count);
        detail::check(call(get(), count, detail::flat(xyz.data()), strata.data(), indices.data()));
        const auto on = [&](size_t i) { return Stratum{static_cast<nurbsx_stratum>(strata[i]), indices[i]}; };
        std::vector<BodyPoint> all;
        for (size_t i = 0; i < xyz.size(); i++) all.push_back({xyz[i], {on(2 * i), on(2 * i + 1)}});
        return all;
    }
    Spline spline(int64_t branch, nurbsx_space space) const {
        Spline own{};
        int64_t count = 0;
        detail::check(nurbsx_body_intersection_get_spline(get(), branch, space, &own.degree, &own.dimension, &count));
        own.knots = detail::room<double>(count + own.degree + 1);
        own.points = detail::room<double>(count * own.dimension);
        detail::check(nurbsx_body_intersection_copy_spline(get(), branch, space, count, own.knots.data(), own.points.data()));
        return own;
    }
    Piece piece(int32_t side, int64_t index) const {
        Piece own{};
        int32_t place = 0, agree = 0;
        int64_t coincident = -1, loops = 0, count = 0;
        detail::check(nurbsx_body_intersection_get_piece(get(), side, index, &own.face, &place, &coincident, &agree,
                                                         own.point.data(), own.parameters.data(), &loops, &count));
        own.place = static_cast<nurbsx_place>(place), own.coincident = detail::if_any(coincident), own.normals_agree = agree != 0;
        auto ends = detail::room<int64_t>(loops), edges = detail::room<int64_t>(count), branches = edges;
        auto ranges = detail::room<Vec2>(count);
        auto senses = detail::room<int32_t>(count);
        detail::check(nurbsx_body_intersection_copy_loops(get(), side, index, count, ends.data(), edges.data(),
                                                          detail::flat(ranges.data()), branches.data(), senses.data()));
        own.loops = detail::runs(ends, [&](size_t i) {
            return PieceEdge{detail::if_any(edges[i]), ranges[i], detail::if_any(branches[i]), senses[i] != 0};
        });
        return own;
    }
};

struct ModelIntersection {
    std::array<int64_t, 2> bodies;
    BodyIntersection intersection;
};

/// A point or a stretch of a curve that is on a face.
struct CurveContact {
    Vec2 range;
    int64_t face;
    std::array<Vec2, 2> parameters;
};

struct CurveContacts {
    std::vector<CurveContact> contacts;
    bool is_complete;
};

struct Clash {
    std::array<int64_t, 2> bodies;
    nurbsx_clash_kind kind;
    std::array<Vec3, 2> points;
    double distance;
    bool is_complete;
};

// ---- Journals ----

/// A call on a model: the number of its points, rays or planes, and its tolerance unless that was each body's own.
struct Query {
    int64_t count;
    std::optional<double> tolerance;
    std::string call_name;
};

/// The points, rays or planes whose answers in a replay are not the recorded ones.
struct Replay {
    std::vector<int64_t> differences;
    bool is_complete;
};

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
    int64_t query_count() const {
        int64_t count = 0;
        detail::check(nurbsx_journal_count_queries(get(), &count));
        return count;
    }
    Query query(int64_t number) const {
        int64_t count = 0;
        double tolerance = 0;
        char name[64];
        detail::check(nurbsx_journal_get_query(get(), number, sizeof name, &count, &tolerance, name));
        return {count, tolerance > 0 ? tolerance : std::optional<double>(), name};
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

    Body build_body(const BodyBuilder &builder, const std::optional<Tolerance> &sewing = {}) const {
        return builder.build(get(), detail::if_any(sewing));
    }
    /// A file that is read only in part does not throw: ask messages().
    Model read_model(const std::string &path, const Units &units = {}) const {
        return detail::make<Model>(nurbsx_model_read, get(), path.c_str(), units.wanted, units.in_file);
    }
    Model read_model_from_memory(std::string_view bytes, const Units &units = {}) const {
        return detail::make<Model>(nurbsx_model_read_from_memory, get(), static_cast<int64_t>(bytes.size()), bytes.data(),
                                   units.wanted, units.in_file);
    }
    Mesh mesh(const Body &body, const std::optional<Tolerance> &chord = {}) const {
        auto made = detail::make<detail::Shared<nurbsx_mesh, nurbsx_mesh_free>>(nurbsx_body_mesh, get(), body.get(),
                                                                                detail::if_any(chord));
        int64_t vertices = 0, triangles = 0;
        detail::check(nurbsx_mesh_count(made.get(), &vertices, &triangles));
        Mesh own{detail::room<Vec3>(vertices), detail::room<std::array<int64_t, 3>>(triangles),
                 detail::room<int64_t>(triangles), detail::room<std::array<Vec3, 3>>(triangles)};
        detail::check(nurbsx_mesh_copy_vertices(made.get(), vertices, detail::flat(own.vertices.data())));
        detail::check(nurbsx_mesh_copy_triangles(made.get(), triangles, reinterpret_cast<int64_t *>(own.triangles.data()),
                                                 own.faces.data(), detail::flat(own.normals.data())));
        return own;
    }

    std::vector<Located> locate(const Model &model, const std::vector<Vec3> &points,
                                const std::optional<Tolerance> &tolerance = {}) const {
        return detail::located(points.size(), nurbsx_model_locate, get(), model.get(), detail::count(points),
                               detail::flat(points.data()), detail::if_any(tolerance));
    }
    std::vector<Located> locate_grid(const Model &model, const Vec3 &origin, const Vec3 &steps,
                                     const std::array<int64_t, 3> &counts, const std::optional<Tolerance> &tolerance = {}) const {
        // Counts that are out of range are left for the call to refuse.
        double count = 1;
        for (int64_t own : counts) count *= static_cast<double>(std::max<int64_t>(own, 0));
        return detail::located(count > NURBSX_MOST_GRID_POINTS ? 0 : static_cast<size_t>(count), nurbsx_model_locate_grid, get(),
                               model.get(), origin.data(), steps.data(), counts.data(), detail::if_any(tolerance));
    }
    std::vector<RayHits> rays(const Model &model, const std::vector<Ray> &rays, nurbsx_hits wanted,
                              const std::optional<Tolerance> &tolerance = {}) const {
        const detail::RayColumns given(rays);
        detail::HitColumns<detail::Many> found;
        std::vector<int64_t> ends(rays.size());
        std::vector<int32_t> unresolved(rays.size());
        int64_t needed = wanted == NURBSX_HITS_FIRST ? detail::count(rays) : 8 * detail::count(rays);
        detail::with_room(needed, [&](int64_t room) {
            found.resize(static_cast<size_t>(room));
            nurbsx_status status =
                found.fill(unresolved.data(), nurbsx_model_rays, get(), model.get(), detail::count(rays),
                           detail::flat(given.origins.data()), detail::flat(given.directions.data()), given.limits.data(),
                           wanted, detail::if_any(tolerance), room, ends.data());
            needed = ends.empty() ? 0 : ends.back();
            return status;
        });
        std::vector<RayHits> all;
        for (auto &hits : detail::runs(ends, [&](size_t i) { return found.at(i); }))
            all.push_back({std::move(hits), !unresolved[all.size()]});
        return all;
    }
    std::vector<Crossing> track(const Model &model, const std::vector<Ray> &rays, const std::vector<Number> &inside,
                                const std::optional<Tolerance> &tolerance = {}) const {
        detail::require(inside.size() == rays.size(), "inside: there is not one for each ray");
        const detail::RayColumns given(rays);
        std::vector<int64_t> bodies;
        for (const Number &body : inside) bodies.push_back(body.value_or(-1));
        detail::HitColumns<detail::Many> found;
        found.resize(rays.size());
        std::vector<int32_t> unresolved(rays.size());
        detail::check(found.fill(unresolved.data(), nurbsx_model_track, get(), model.get(), detail::count(rays),
                                 detail::flat(given.origins.data()), detail::flat(given.directions.data()),
                                 given.limits.data(), bodies.data(), detail::if_any(tolerance)));
        std::vector<Crossing> all;
        for (size_t i = 0; i < rays.size(); i++) all.push_back(found.crossing(i, unresolved[i]));
        return all;
    }
    std::vector<FacePoint> closest(const Model &model, const std::vector<Vec3> &points, const Scope &scope = {},
                                   const std::optional<Tolerance> &tolerance = {}) const {
        return detail::face_points(points.size(), nurbsx_model_closest, get(), model.get(), detail::count(points),
                                   detail::flat(points.data()), scope.kind, scope.body, scope.item, detail::if_any(tolerance));
    }
    std::vector<FacePoint> signed_distance(const Model &model, const std::vector<Vec3> &points,
                                           const std::optional<Tolerance> &tolerance = {}) const {
        return detail::face_points(points.size(), nurbsx_model_signed_distance, get(), model.get(), detail::count(points),
                                   detail::flat(points.data()), detail::if_any(tolerance));
    }
    std::vector<Slice> slice(const Model &model, const Vec3 &normal, const std::vector<double> &heights,
                             const std::optional<Tolerance> &tolerance = {}) const {
        std::vector<nurbsx_slice *> made(heights.size());
        nurbsx_status status = nurbsx_model_slice(get(), model.get(), normal.data(), detail::count(heights), heights.data(),
                                                  detail::if_any(tolerance), made.data());
        const std::vector<detail::SharedSlice> owners(made.begin(), made.end());
        detail::check(status);
        std::vector<Slice> all;
        for (size_t i = 0; i < made.size(); i++) all.push_back(detail::slice(owners[i], heights[i]));
        return all;
    }
    BodyIntersection intersect_bodies(const Body &a, const Body &b, const std::optional<Tolerance> &tolerance = {}) const {
        return detail::make<BodyIntersection>(nurbsx_body_body_intersect, get(), a.get(), b.get(), detail::if_any(tolerance));
    }
    BodyIntersection self_intersect_body(const Body &body, const std::optional<Tolerance> &tolerance = {}) const {
        return detail::make<BodyIntersection>(nurbsx_body_self_intersect, get(), body.get(), detail::if_any(tolerance));
    }
    BodyIntersection intersect_body_surface(const Body &body, const Surface &surface,
                                            const std::optional<Tolerance> &tolerance = {}) const {
        return detail::make<BodyIntersection>(nurbsx_body_surface_intersect, get(), body.get(), surface.get(),
                                              detail::if_any(tolerance));
    }
    CurveContacts intersect_body_curve(const Body &body, const Curve &curve, const std::optional<Tolerance> &tolerance = {}) const {
        std::vector<Vec2> ranges;
        std::vector<int64_t> faces;
        std::vector<std::array<Vec2, 2>> parameters;
        int64_t count = 256;
        CurveContacts found{};
        found.is_complete = detail::with_room(count, [&](int64_t room) {
            ranges.resize(static_cast<size_t>(room)), faces.resize(ranges.size()), parameters.resize(ranges.size());
            return nurbsx_body_curve_intersect(get(), body.get(), curve.get(), detail::if_any(tolerance), room, &count,
                                               detail::flat(ranges.data()), faces.data(), detail::flat(parameters.data()));
        });
        for (size_t i = 0; i < static_cast<size_t>(count); i++) found.contacts.push_back({ranges[i], faces[i], parameters[i]});
        return found;
    }
    std::vector<ModelIntersection> intersect_models(const Model &a, const Model &b,
                                                    const std::optional<Tolerance> &tolerance = {}) const {
        auto pairs = detail::make<detail::Shared<nurbsx_model_intersection, nurbsx_model_intersection_free>>(
            nurbsx_model_model_intersect, get(), a.get(), b.get(), detail::if_any(tolerance));
        int64_t count = 0;
        detail::check(nurbsx_model_intersection_count(pairs.get(), &count));
        std::vector<ModelIntersection> all;
        for (int64_t pair = 0; pair < count; pair++) {
            std::array<int64_t, 2> bodies{};
            auto own = detail::make<BodyIntersection>(nurbsx_model_intersection_get, pairs.get(), pair, bodies.data());
            all.push_back({bodies, own});
        }
        return all;
    }
    std::vector<Clash> clash(const Model &model, double clearance = 0, const std::optional<Tolerance> &tolerance = {}) const {
        auto found = detail::make<detail::Shared<nurbsx_clashes, nurbsx_clashes_free>>(nurbsx_model_clash, get(), model.get(),
                                                                                       clearance, detail::if_any(tolerance));
        int64_t count = 0;
        detail::check(nurbsx_clashes_count(found.get(), &count));
        auto bodies = detail::room<int64_t>(2 * count);
        auto kinds = detail::room<int32_t>(count), unresolved = kinds;
        auto points = detail::room<std::array<Vec3, 2>>(count);
        auto distances = detail::room<double>(count);
        detail::check(nurbsx_clashes_copy(found.get(), count, bodies.data(), kinds.data(), detail::flat(points.data()),
                                          distances.data(), unresolved.data()));
        std::vector<Clash> all;
        for (size_t i = 0; i < kinds.size(); i++)
            all.push_back({{bodies[2 * i], bodies[2 * i + 1]}, static_cast<nurbsx_clash_kind>(kinds[i]), points[i], distances[i],
                           !unresolved[i]});
        return all;
    }
    Model model(const Journal &journal, int64_t query) const {
        return detail::make<Model>(nurbsx_journal_get_model, get(), journal.get(), query);
    }
    Replay replay_query(const Journal &journal, int64_t query, const std::optional<Tolerance> &tolerance = {}) const {
        int64_t count = journal.query(query).count;
        Replay own{detail::room<int64_t>(count), false};
        own.is_complete = detail::check(nurbsx_journal_replay_query(get(), journal.get(), query, detail::if_any(tolerance),
                                                                    count, &count, own.differences.data()));
        own.differences.resize(static_cast<size_t>(count));
        return own;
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
