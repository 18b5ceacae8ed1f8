/* Each unresolved box says which limit left it. */

#include "check.h"

int main(void) {
    nurbsx_surface *field = bumps(20), *plane = level_at(0);
    nurbsx_tolerance *tolerance = tolerance_of(1e-6);

    for (int32_t wanted = NURBSX_REASON_WORK; wanted <= NURBSX_REASON_CANCEL; wanted++) {
        nurbsx_context *context;
        nurbsx_result *result;
        OK(nurbsx_context_create(&context));
        if (wanted == NURBSX_REASON_WORK) OK(nurbsx_context_set_work_budget(context, 30));
        if (wanted == NURBSX_REASON_MEMORY) OK(nurbsx_context_set_memory_budget(context, 100));
        if (wanted == NURBSX_REASON_CANCEL) OK(nurbsx_context_cancel(context));
        CHECK(nurbsx_surface_surface_intersect(context, field, plane, tolerance, &result) == NURBSX_PARTIAL);

        int64_t count = count_of(result, NURBSX_PART_UNRESOLVED);
        int32_t *reasons = malloc(sizeof(int32_t) * (size_t)count);
        CHECK(count > 0 && nurbsx_result_copy_reasons(result, count - 1, reasons) == NURBSX_ERROR_CAPACITY);
        OK(nurbsx_result_copy_reasons(result, count, reasons));
        for (int64_t i = 0; i < count; i++) CHECK(reasons[i] == wanted);
        free(reasons);
        nurbsx_result_free(result);
        nurbsx_context_free(context);
    }
    nurbsx_tolerance_free(tolerance);
    nurbsx_surface_free(plane);
    nurbsx_surface_free(field);
    return 0;
}
