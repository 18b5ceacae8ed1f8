#include <nurbsx.h>
#include <stdio.h>

int main(void) {
    const double across[9] = {0, -2, 1, /* axis */ 0, 1, 0, /* angle zero */ 1, 0, 0};
    nurbsx_surface *pipe = NULL, *branch = NULL;
    nurbsx_tolerance *tolerance = NULL;
    nurbsx_result *result = NULL;
    int64_t curves = 0;

    if (nurbsx_surface_create_cylinder(NULL, 1.0, 2.0, &pipe) < 0 ||
        nurbsx_surface_create_cylinder(across, 0.6, 4.0, &branch) < 0 ||
        nurbsx_tolerance_create(1e-6, &tolerance) < 0 ||
        nurbsx_surface_surface_intersect(NULL, pipe, branch, tolerance, &result) < 0)
        fprintf(stderr, "%s\n", nurbsx_error_message());
    else if (nurbsx_result_count(result, NURBSX_PART_BRANCHES, &curves) == NURBSX_OK)
        printf("%d curves\n", (int)curves);

    nurbsx_result_free(result);
    nurbsx_tolerance_free(tolerance);
    nurbsx_surface_free(branch);
    nurbsx_surface_free(pipe);
    return curves == 0;
}
