/* nurbsx in a host's process on Linux: its threads, a fork, left-over drafts, and a file system without locks. */
#define _GNU_SOURCE
#include <dirent.h>
#include <errno.h>
#include <sys/file.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include "check.h"

static nurbsx_surface *field, *plane;
static nurbsx_tolerance *tolerance;

static uint64_t solve(const nurbsx_context *context) {
    nurbsx_result *result;
    OK(nurbsx_surface_surface_intersect(context, field, plane, tolerance, &result));
    uint64_t hash = hash_of(result);
    nurbsx_result_free(result);
    return hash;
}

/* A thread that has been joined may still be listed, but then the kernel has marked it as exiting. */
static int running_threads(void) {
    enum { PF_EXITING = 4 };
    int count = 0;
    DIR *tasks = opendir("/proc/self/task");
    CHECK(tasks != NULL);
    for (struct dirent *task; (task = readdir(tasks));) {
        char path[300];
        unsigned flags;
        snprintf(path, sizeof path, "/proc/self/task/%s/stat", task->d_name);
        FILE *file = task->d_name[0] == '.' ? NULL : fopen(path, "r");
        if (!file) continue;
        count += fscanf(file, "%*d (%*[^)]) %*c %*d %*d %*d %*d %*d %u", &flags) == 1 && !(flags & PF_EXITING);
        fclose(file);
    }
    closedir(tasks);
    return count;
}

static void threads_end_with_their_context(void) {
    for (int round = 0; round < 20; round++) {
        nurbsx_context *context;
        OK(nurbsx_context_create(&context));
        OK(nurbsx_context_set_threads(context, 16));
        OK(nurbsx_context_set_threads(context, 8));
        CHECK(running_threads() == 9);
        nurbsx_context_free(context);
        CHECK(running_threads() == 1);
    }
}

static void a_child_works_without_the_threads(void) {
    nurbsx_context *context;
    int status;
    OK(nurbsx_context_create(&context));
    OK(nurbsx_context_set_threads(context, 3));
    uint64_t wanted = solve(context);
    for (int wants_threads = 0; wants_threads < 2; wants_threads++) {
        pid_t child = fork();
        if (child == 0) {
            alarm(60);
            if (wants_threads) OK(nurbsx_context_set_threads(context, 2));
            CHECK(solve(context) == wanted && running_threads() == 1 + 2 * wants_threads);
            nurbsx_context_free(context);
            _exit(0);
        }
        CHECK(waitpid(child, &status, 0) == child && status == 0);
    }
    CHECK(solve(context) == wanted);
    nurbsx_context_free(context);
}

static int has_locks = 1;

int flock(int file, int operation) {
    if (has_locks) return (int)syscall(SYS_flock, file, operation);
    errno = ENOLCK;
    return -1;
}

static void left_over_drafts_are_passed_by(const nurbsx_journal *journal, const char *path) {
    char drafts[3][64];
    for (int i = 0; i < 3; i++) {
        snprintf(drafts[i], sizeof drafts[i], ".nurbsx-%d-%d.tmp", (int)getpid(), i);
        FILE *file = fopen(drafts[i], "w");
        CHECK(file != NULL && fclose(file) == 0);
    }
    OK(nurbsx_journal_save(journal, path));
    for (int i = 0; i < 3; i++) CHECK(remove(drafts[i]) == 0);
}

static void appending_needs_a_lock(const nurbsx_journal *journal, const char *path) {
    has_locks = 0;
    REFUSED(nurbsx_journal_append(journal, path), NURBSX_ERROR_SYSTEM, "cannot be locked against other writers");
    OK(nurbsx_journal_save(journal, path));
    has_locks = 1;
    OK(nurbsx_journal_append(journal, path));
}

/* An argument from 0 to 3 runs one part alone. */
int main(int count, char **arguments) {
    const char *path = "processes.journal";
    const int part = count > 1 ? atoi(arguments[1]) : -1;
    nurbsx_journal *journal;
    field = bumps(11), plane = level_at(0), tolerance = tolerance_of(1e-6);
    OK(nurbsx_journal_create(&journal));
    remove(path);
    if (part < 0 || part == 0) threads_end_with_their_context();
    if (part < 0 || part == 1) a_child_works_without_the_threads();
    if (part < 0 || part == 2) left_over_drafts_are_passed_by(journal, path);
    if (part < 0 || part == 3) appending_needs_a_lock(journal, path);
    remove(path);
    return 0;
}
