// The clock, and the fastest of several rounds.

#pragma once

#include <algorithm>
#include <chrono>
#include <cmath>
#include <functional>
#include <vector>

/// Does some work, and returns the seconds that count.
using Trial = std::function<double()>;

template <class Work> double seconds_of(Work work) {
    const auto start = std::chrono::steady_clock::now();
    work();
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

template <class Work> Trial timed(Work work) {
    return [=] { return seconds_of(work); };
}

/// The least seconds of each contender in up to 20 rounds. They take turns, so that a slow spell of the machine meets
/// them all. No turn starts once the seconds add up to the budget.
inline std::vector<double> fastest_in_turns(double budget, const std::vector<Trial> &contenders) {
    constexpr int MOST_ROUNDS = 20;
    std::vector<double> best(contenders.size(), INFINITY);
    double spent = 0;
    for (int round = 0; round < MOST_ROUNDS && spent < budget; round++)
        for (size_t i = 0; i < contenders.size(); i++) {
            const double took = contenders[i]();
            best[i] = fmin(best[i], took), spent += took;
        }
    return best;
}

inline double fastest(double budget, const Trial &round) { return fastest_in_turns(budget, {round})[0]; }

/// For work that is too short to time alone: a round repeats it for some milliseconds, and returns the mean.
template <class Work> Trial repeated(Work work) {
    constexpr double SHORTEST_ROUND = 0.003;
    return [work, repeats = 1]() mutable {
        for (;; repeats *= 2) {
            const double took = seconds_of([&] {
                for (int i = 0; i < repeats; i++) work();
            });
            if (took >= SHORTEST_ROUND) return took / repeats;
        }
    };
}
