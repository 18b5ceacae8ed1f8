// Times nurbsx, SISL and Open CASCADE on the same NURBS, checks each answer, and prints a table in Markdown.

#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cstdio>
#include <map>
#include <string>

#include "kernels.hpp"
#include "printing.hpp"
#include "tables.hpp"
#include "timing.hpp"

/// The share by which a right length may be off.
constexpr double SLACK = 1e-2;

struct Outcome {
    double seconds;
    bool is_right;
};

/// The fastest of the runs within a second. A kernel that crashes, or takes 10 seconds, has no time.
static Outcome measure(Found (*kernel)(const Case &), const Case &own) {
    static auto *shared =
        static_cast<Outcome *>(mmap(nullptr, sizeof(Outcome), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0));
    *shared = {NAN, false};
    fflush(stdout);
    if (fork() == 0) {
        alarm(10);
        close(STDOUT_FILENO), close(STDERR_FILENO);
        Found found;
        const double best = fastest(1, [&] { return seconds_of([&] { found = kernel(own); }); });
        *shared = {best, found().matches(own.answer, SLACK)};
        _exit(0);
    }
    wait(nullptr);
    return *shared;
}

bool print_splines() {
    printf("Intersections of NURBS; times in ms\n\n");
    printf("| group | case | nurbsx | SISL | Open CASCADE | ratio |\n|---|---|---|---|---|---|\n");
    std::map<std::string, std::vector<double>> ratios;
    int wrong = 0;
    for (const Case &own : cases()) {
        const Outcome all[3] = {measure(by_nurbsx, own), measure(by_sisl, own), measure(by_occt, own)};
        printf("| %s | %s |", own.group, own.name);
        for (const Outcome &outcome : all) {
            if (outcome.is_right) printf(outcome.seconds < 0.1 ? " %.3g |" : " %.0f |", 1e3 * outcome.seconds);
            else printf(std::isnan(outcome.seconds) ? " no answer |" : " wrong |");
        }
        const double peer = fmin(all[1].is_right ? all[1].seconds : NAN, all[2].is_right ? all[2].seconds : NAN);
        if (all[0].is_right && !std::isnan(peer)) printf(" %.1f", ratios[own.group].emplace_back(peer / all[0].seconds));
        printf(" |\n");
        wrong += !all[0].is_right;
    }
    printf("\n");
    for (auto &[group, all] : ratios) printf("%s: median ratio %.1f over %zu cases\n", group.c_str(), median(all), all.size());
    return wrong == 0;
}
