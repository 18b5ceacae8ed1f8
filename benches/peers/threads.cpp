// Times each batch of nurbsx on one thread and on two, and checks that the answers are the same.

#include <cstdio>
#include <future>

#include "body_batches.hpp"
#include "printing.hpp"
#include "surface_batches.hpp"

/// The seconds for which one batch is repeated.
constexpr double BUDGET = 3;
/// The aim for what two threads gain.
constexpr double LEAST_GAIN = 1.7;

/// The seconds of a batch on one thread while another thread runs it too. The two share nothing, so this is what the
/// machine can gain on that work.
static double seconds_side_by_side(const Batch &batch) {
    const nurbsx::Context own, other;
    auto beside = std::async(std::launch::async, [&] { return batch.run(other, batch.count).seconds; });
    const double seconds = batch.run(own, batch.count).seconds;
    return fmax(seconds, beside.get());
}

bool print_threads() {
    nurbsx::Context one, two;
    two.set_threads(2);
    std::vector<Batch> batches = body_batches();
    for (const Batch &batch : surface_batches()) batches.push_back(batch);

    printf("nurbsx on one thread and on two; times in ms\n\n");
    printf("| work | count | one thread | two threads | ratio | ratio of the machine | answers |\n|---|---|---|---|---|---|---|\n");
    int short_of_aim = 0, wrong = 0;
    for (const Batch &batch : batches) {
        Run alone, shared;
        const auto times = fastest_in_turns(BUDGET, {[&] { return (alone = batch.run(one, batch.count)).seconds; },
                                                     [&] { return (shared = batch.run(two, batch.count)).seconds; },
                                                     [&] { return seconds_side_by_side(batch); }});
        const bool is_empty = alone.numbers.empty(), is_same = alone.numbers == shared.numbers;
        printf("| %s | %zu |", batch.name, batch.count);
        print_cells({1e3 * times[0], 1e3 * times[1], times[0] / times[1], 2 * times[0] / times[2]});
        printf(" %s |\n", is_empty ? "none" : is_same ? "the same" : "different");
        short_of_aim += times[0] / times[1] < LEAST_GAIN, wrong += is_empty || !is_same;
    }
    printf("\n%d of %zu gain less than %.1f\n", short_of_aim, batches.size(), LEAST_GAIN);
    return wrong == 0;
}
