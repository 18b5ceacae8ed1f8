/* The GPU backend behind a shim in front of the Vulkan loader: what it asks of a discrete GPU, a lost one, and a fork. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <sys/wait.h>
#include <unistd.h>

#include "check.h"
#include "vulkan_shim.h"

static struct shim *shim;
static nurbsx_surface *field, *plane;
static nurbsx_tolerance *tolerance;

/* The resolution is enough for the automatic backend to take a device, and for several submissions. */
static nurbsx_context *context_on(int32_t backend) {
    nurbsx_context *context;
    OK(nurbsx_context_create(&context));
    OK(nurbsx_context_set_method(context, NURBSX_METHOD_SUBDIVISION));
    OK(nurbsx_context_set_resolution(context, 4096));
    OK(nurbsx_context_set_backend(context, backend));
    return context;
}

static uint64_t solve(const nurbsx_context *context) {
    nurbsx_result *result;
    OK(nurbsx_surface_surface_intersect(context, field, plane, tolerance, &result));
    CHECK(count_of(result, NURBSX_PART_BRANCHES) == 1);
    uint64_t hash = hash_of(result);
    nurbsx_result_free(result);
    return hash;
}

static void refuses(const nurbsx_context *context, const char *cause) {
    nurbsx_result *result;
    REFUSED(nurbsx_surface_surface_intersect(context, field, plane, tolerance, &result), NURBSX_ERROR_DEVICE, cause);
}

static void it_asks_only_what_vulkan_promises(void) {
    nurbsx_context *context = context_on(NURBSX_BACKEND_GPU);
    solve(context);
    nurbsx_context_free(context);
    CHECK(shim->submissions > 1 && shim->unseen_by_host == 0 && shim->most_storage_buffers <= 4);
    /* Twelve levels are six passes. */
    CHECK(shim->most_indirect_dispatches == 6 && shim->sized_across_the_bus == 0);
}

static void a_lost_device_is_dropped(enum fault fault, int delay, const char *cause, uint64_t on_processor) {
    nurbsx_context *context = context_on(NURBSX_BACKEND_GPU);
    shim->fault = fault, shim->delay = delay;
    refuses(context, cause);
    CHECK(shim->devices_alive == 0 && shim->allocations_alive == 0);
    if (delay == 0) {
        solve(context);
        CHECK(shim->devices_alive == 1);
    }
    nurbsx_context_free(context);

    context = context_on(NURBSX_BACKEND_AUTO);
    int opened = shim->devices_opened;
    shim->delay = delay;
    CHECK(solve(context) == on_processor && shim->delay < 0 && shim->devices_alive == 0);
    CHECK(delay > 0 || solve(context) == on_processor);
    CHECK(shim->devices_opened == opened + 1);
    nurbsx_context_free(context);
}

static void a_device_that_does_not_open_leaves_nothing(void) {
    nurbsx_context *context = context_on(NURBSX_BACKEND_CPU);
    shim->fault = NO_MEMORY, shim->delay = 2;
    REFUSED(nurbsx_context_set_backend(context, NURBSX_BACKEND_GPU), NURBSX_ERROR_DEVICE,
            "vkAllocateMemory gave VK_ERROR_OUT_OF_DEVICE_MEMORY");
    CHECK(shim->devices_alive == 0 && shim->allocations_alive == 0);
    nurbsx_context_free(context);
}

static void a_child_leaves_the_device_alone(int32_t backend, uint64_t on_processor) {
    nurbsx_context *context = context_on(backend);
    uint64_t on_device = solve(context);
    int submissions = shim->submissions, status;
    pid_t child = fork();
    if (child == 0) {
        alarm(300);
        if (backend == NURBSX_BACKEND_GPU) refuses(context, "before a fork");
        else CHECK(solve(context) == on_processor);
        nurbsx_context_free(context);
        _exit(shim->submissions != submissions || shim->devices_alive != 1);
    }
    CHECK(waitpid(child, &status, 0) == child && status == 0 && solve(context) == on_device);
    nurbsx_context_free(context);
}

int main(void) {
    /* From here on, this is the library that has the loader's name. */
    void *library = dlopen(SHIM, RTLD_NOW | RTLD_LOCAL);
    CHECK(library != NULL && (shim = dlsym(library, "shim")) != NULL);
    field = bumps(7), plane = level_at(0), tolerance = tolerance_of(1e-6);
    nurbsx_context *context = context_on(NURBSX_BACKEND_CPU);
    uint64_t on_processor = solve(context);
    nurbsx_context_free(context);

    it_asks_only_what_vulkan_promises();
    for (int delay = 0; delay < 2; delay++) {
        a_lost_device_is_dropped(LOST_AT_SUBMIT, delay, "vkQueueSubmit gave VK_ERROR_DEVICE_LOST", on_processor);
        a_lost_device_is_dropped(LOST_AT_WAIT, delay, "vkWaitForFences gave VK_ERROR_DEVICE_LOST", on_processor);
        a_lost_device_is_dropped(LOST_IN_SILENCE, delay, "did not do the work", on_processor);
    }
    a_device_that_does_not_open_leaves_nothing();
    a_child_leaves_the_device_alone(NURBSX_BACKEND_GPU, on_processor);
    a_child_leaves_the_device_alone(NURBSX_BACKEND_AUTO, on_processor);
    CHECK(shim->devices_alive == 0 && shim->allocations_alive == 0);
    return 0;
}
