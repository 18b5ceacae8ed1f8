// The figures in the tables.

#pragma once

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <vector>

inline double median(std::vector<double> all) {
    std::sort(all.begin(), all.end());
    return all.empty() ? NAN : (all[all.size() / 2] + all[(all.size() - 1) / 2]) / 2;
}

/// Prints cells of about three digits. What is not a number is printed as `missing`.
inline void print_cells(const std::vector<double> &values, const char *missing = "") {
    for (double value : values) {
        if (std::isnan(value)) printf(" %s |", missing);
        else printf(" %.*f |", value < 1 ? 3 : value < 10 ? 2 : value < 100 ? 1 : 0, value);
    }
}
