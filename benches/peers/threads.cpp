// Times each batch of nurbsx on one thread and on two, and checks that the answers are the same.

#include <cstdio>
#include <thread>

#include "body_batches.hpp"
#include "printing.hpp"
#include "surface_batches.hpp"

/// The seconds for which one batch is repeated.
constexpr double BUDGET = 2;
/// The aim for what two threads gain.
constexpr double LEAST_GAIN = 1.7;

/// What a second thread gains on arithmetic that shares nothing. Well under 2, the machine is busy or lacks a core.
static double gain_of_machine() {
    constexpr int TERMS = 2000000;  // Some tens of milliseconds.
    auto work = [] {
        volatile double sum = 0;
        for (int i = 0; i < TERMS; i++) sum = sum + sin(i);
    };
    auto side_by_side = [&] {
        std::thread other(work);
        work();
        other.join();
    };
    const auto times = fastest_in_turns(BUDGET, {timed([&] { work(), work(); }), timed(side_by_side)});
    return times[0] / times[1];
}

bool print_threads() {
    nurbsx::Context one, two;
    two.set_threads(2);
    std::vector<Batch> batches = body_batches();
    for (const Batch &batch : surface_batches()) batches.push_back(batch);

    printf("nurbsx on one thread and on two; times in ms\n\n");
    printf("| work | count | one thread | two threads | ratio | answers |\n|---|---|---|---|---|---|\n");
    int short_of_aim = 0, wrong = 0;
    for (const Batch &batch : batches) {
        Run alone, shared;
        const auto times = fastest_in_turns(BUDGET, {[&] { return (alone = batch.run(one, batch.count)).seconds; },
                                                     [&] { return (shared = batch.run(two, batch.count)).seconds; }});
        const bool is_empty = alone.numbers.empty(), is_same = alone.numbers == shared.numbers;
        printf("| %s | %zu |", batch.name, batch.count);
        print_cells({1e3 * times[0], 1e3 * times[1], times[0] / times[1]});
        printf(" %s |\n", is_empty ? "none" : is_same ? "the same" : "different");
        short_of_aim += times[0] / times[1] < LEAST_GAIN, wrong += is_empty || !is_same;
    }
    printf("\n%d of %zu gain less than %.1f; plain arithmetic gains %.2f\n", short_of_aim, batches.size(), LEAST_GAIN, gain_of_machine());
    return wrong == 0;
}
