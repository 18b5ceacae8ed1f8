// A call of nurbsx that shares its work among a context's threads, and the ways to time one.

#pragma once

#include <functional>

#include "samples.hpp"
#include "status.hpp"
#include "timing.hpp"

/// The seconds of a call, and numbers from its answers.
struct Run {
    double seconds = 0;
    std::vector<double> numbers;
};

/// Its count gives one thread some tens of milliseconds of work.
struct Batch {
    const char *name;
    size_t count;
    std::function<Run(const nurbsx::Context &, size_t count)> run;
};

/// Times a C call that fills an array of `count`, which is made beforehand.
template <class Item, class Call> Run filling(size_t count, Call call) {
    std::vector<Item> items(count);
    const double seconds = seconds_of([&] { require_complete(call(items.data())); });
    return {seconds, {items.begin(), items.end()}};
}

inline void append(std::vector<double> &numbers, const std::vector<double> &more) { numbers.insert(numbers.end(), more.begin(), more.end()); }
inline void append(std::vector<double> &numbers, const nurbsx::Result &result) {
    for (const nurbsx::Point &point : result.points()) numbers.insert(numbers.end(), point.xyz.begin(), point.xyz.end());
    for (const nurbsx::Branch &branch : result.branches()) append(numbers, branch.spline(NURBSX_SPACE_XYZ).points);
}
inline void append(std::vector<double> &numbers, const nurbsx::BodyIntersection &result) {
    for (const nurbsx::BodyBranch &branch : result.branches()) append(numbers, branch.xyz.points);
}
inline void append(std::vector<double> &numbers, const nurbsx::ListedResult &pair) { append(numbers, pair.result); }
inline void append(std::vector<double> &numbers, const nurbsx::ModelIntersection &pair) { append(numbers, pair.intersection); }
inline void append(std::vector<double> &numbers, const nurbsx::Clash &clash) {
    for (const Vec3 &point : clash.points) numbers.insert(numbers.end(), point.begin(), point.end());
}

/// Times a C++ call that returns a list of results.
template <class Call> Run listing(Call call) {
    decltype(call()) results;
    Run run{seconds_of([&] { results = call(); }), {}};
    for (const auto &result : results) append(run.numbers, result);
    return run;
}

/// Evenly between two values, and at neither.
inline std::vector<double> spread(double low, double high, size_t count) {
    std::vector<double> values;
    for (size_t i = 0; i < count; i++) values.push_back(low + (high - low) * (i + 0.5) / count);
    return values;
}
