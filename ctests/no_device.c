/* Without a device, the GPU backend is a clear error and the automatic one uses the processor. */
#include "check.h"

int main(void) {
    nurbsx_surface *field = bumps(83), *plane = level_at(0);
    nurbsx_tolerance *tolerance = tolerance_of(1e-6);
    nurbsx_context *context;
    nurbsx_result *result;
    int32_t devices = -1;
    OK(nurbsx_device_count(&devices));
    CHECK(devices == 0);
    OK(nurbsx_context_create(&context));
    REFUSED(nurbsx_context_set_backend(context, NURBSX_BACKEND_GPU), NURBSX_ERROR_DEVICE, "there is no device");
    /* The cause is the driver, the loader or the build. */
    CHECK(strstr(nurbsx_error_message(), "Vulkan") || strstr(nurbsx_error_message(), "without the gpu feature"));
    OK(nurbsx_context_set_backend(context, NURBSX_BACKEND_AUTO));
    OK(nurbsx_surface_surface_intersect(context, field, plane, tolerance, &result));
    CHECK(count_of(result, NURBSX_PART_BRANCHES) == 400);
    nurbsx_result_free(result);
    nurbsx_context_free(context);
    nurbsx_tolerance_free(tolerance);
    nurbsx_surface_free(plane);
    nurbsx_surface_free(field);
    return 0;
}
