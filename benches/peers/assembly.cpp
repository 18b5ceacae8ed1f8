// Times nurbsx on an assembly of distinct parts and on one of ten times as many, and measures its memory.

#include <cstdio>
#include <filesystem>
#include <optional>

#include "block_file.hpp"
#include "block_queries.hpp"
#include "printing.hpp"
#include "tables.hpp"
#include "timing.hpp"

constexpr int PART_COUNTS[2] = {100, 1000};
/// The seconds for which one piece of work is repeated on the two.
constexpr double BUDGET = 3;

/// The aims: what ten times the faces may multiply a time by, and the memory that a file may take.
constexpr double MOST_QUERY_GROWTH = 2, MOST_READING_GROWTH = 12;
static double most_megabytes(double of_file) { return 10 * of_file + 32; }

/// A file beside the programs, for as long as this lives.
struct BlockFile {
    const Blocks blocks;
    const std::string path = std::filesystem::path(PEAK_MEMORY).replace_filename(std::to_string(blocks.all.size()) + "-blocks.step");

    explicit BlockFile(int count) : blocks(count) { write_step(blocks, path); }
    ~BlockFile() { std::remove(path.c_str()); }

    double megabytes() const { return 1e-6 * std::filesystem::file_size(path); }
    /// After reading, and after the queries.
    std::array<double, 2> peak_megabytes() const {
        const std::string command = "'" PEAK_MEMORY "' '" + path + "' " + std::to_string(blocks.all.size());
        FILE *output = popen(command.c_str(), "r");
        double bytes[2] = {};
        const bool has_printed = output && fscanf(output, "%lf %lf", &bytes[0], &bytes[1]) == 2;
        if (!output || pclose(output) != 0 || !has_printed) throw std::runtime_error("this failed: " + command);
        return {1e-6 * bytes[0], 1e-6 * bytes[1]};
    }
    nurbsx::Model read() const { return nurbsx::Context().read_model(path); }
    double seconds_to_read() const {
        std::optional<nurbsx::Model> kept;  // It is freed after the clock stops.
        return seconds_of([&] { kept = read(); });
    }
};

static void print_row(const char *name, double small, double large, double most_growth = NAN) {
    printf("| %s |", name);
    print_cells({small, large, large / small, most_growth});
    printf("\n");
}

bool print_assembly() {
    const BlockFile small(PART_COUNTS[0]), large(PART_COUNTS[1]);
    BlockQueries on_small(small.blocks, small.read()), on_large(large.blocks, large.read());
    auto print_query = [&](const char *name, void (BlockQueries::*query)()) {
        const auto times = fastest_in_turns(BUDGET, {timed([&] { (on_small.*query)(); }), timed([&] { (on_large.*query)(); })});
        print_row(name, 1e6 * times[0] / BlockQueries::COUNT, 1e6 * times[1] / BlockQueries::COUNT, MOST_QUERY_GROWTH);
    };

    printf("Assemblies of distinct drilled blocks, by nurbsx on one thread\n\n");
    printf("| | %d parts | %d parts | ratio | aim, at most |\n|---|---|---|---|---|\n", PART_COUNTS[0], PART_COUNTS[1]);
    print_row("faces", on_small.face_count(), on_large.face_count());
    const auto reading = fastest_in_turns(BUDGET, {[&] { return small.seconds_to_read(); }, [&] { return large.seconds_to_read(); }});
    print_row("reading, ms", 1e3 * reading[0], 1e3 * reading[1], MOST_READING_GROWTH);
    print_query("a ray's first hit, µs", &BlockQueries::cast);
    print_query("a point inside or outside, µs", &BlockQueries::locate);
    print_query("a closest point, µs", &BlockQueries::find_closest);
    print_row("file, MB", small.megabytes(), large.megabytes());
    const auto small_peaks = small.peak_megabytes(), large_peaks = large.peak_megabytes();
    print_row("peak memory of a process that reads it, MB", small_peaks[0], large_peaks[0]);
    print_row("the same with those queries and their arrays, MB", small_peaks[1], large_peaks[1]);
    printf("| aim for memory, at most |");
    print_cells({most_megabytes(small.megabytes()), most_megabytes(large.megabytes()), NAN, NAN});

    const size_t right[2] = {on_small.right_count(), on_large.right_count()};
    printf("\n| right answers, of %zu | %zu | %zu | | |\n", BlockQueries::COUNT, right[0], right[1]);
    return right[0] == BlockQueries::COUNT && right[1] == BlockQueries::COUNT;
}
