// peak_memory FILE COUNT: reads the STEP file of that many blocks, and queries it all over. After each of the two it
// prints the most bytes that were resident. It is a program of its own, so that those hold nothing of the other kernels.

#include <cstdio>
#include <fstream>
#include <string>

#include "block_queries.hpp"

/// Linux gives this in kibibytes. `getrusage` would count the memory of the parent too.
static double peak_bytes() {
    std::ifstream status("/proc/self/status");
    double kibibytes = NAN;
    for (std::string word; status >> word;)
        if (word == "VmHWM:") status >> kibibytes;
    return 1024 * kibibytes;
}

int main(int count, char **arguments) try {
    if (count != 3) throw std::runtime_error("usage: peak_memory FILE COUNT");
    const nurbsx::Model model = nurbsx::Context().read_model(arguments[1]);
    printf("%.0f\n", peak_bytes());
    BlockQueries queries(Blocks(std::stoi(arguments[2])), model);
    queries.cast(), queries.locate(), queries.find_closest();
    printf("%.0f\n", peak_bytes());
} catch (const std::exception &error) {
    fprintf(stderr, "%s\n", error.what());
    return 1;
}
