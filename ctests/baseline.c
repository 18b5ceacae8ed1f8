/*
 * The ABI that programs rely on. This stops compiling or linking if a symbol, a signature, an enum value or the
 * layout of a struct changes. Add to it with each release; never change a line.
 */

#include <nurbsx.h>
#include <stddef.h>

#define VALUE(name, value) _Static_assert(name == value, #name)
#define FIELD(name, offset, size) \
    _Static_assert(sizeof(void *) != 8 || (offsetof(nurbsx_descriptor, name) == offset && \
                                           sizeof(((nurbsx_descriptor *)0)->name) == size), #name)
/* A pointer of the recorded type, which must accept the function and makes the linker find it. */
#define FUNCTION(answer, name, ...) answer (*volatile pointer_to_##name)(__VA_ARGS__) = name

_Static_assert(sizeof(nurbsx_status) == 4, "nurbsx_status");
_Static_assert(sizeof(void *) != 8 || sizeof(nurbsx_descriptor) == 184, "nurbsx_descriptor");
_Static_assert(_Generic((nurbsx_progress)0, int32_t (*)(double, void *): 1, default: 0), "nurbsx_progress");
FIELD(size, 0, 8);
FIELD(dimension, 8, 4);
FIELD(weight_form, 12, 4);
FIELD(degree, 16, 8);
FIELD(knot_form, 24, 8);
FIELD(point_count, 32, 16);
FIELD(knot_count, 48, 16);
FIELD(knots, 64, 16);
FIELD(multiplicities, 80, 16);
FIELD(points, 96, 8);
FIELD(point_stride, 104, 16);
FIELD(coordinate_stride, 120, 8);
FIELD(weights, 128, 8);
FIELD(weight_stride, 136, 16);
FIELD(domain, 152, 32);

VALUE(NURBSX_OK, 0);
VALUE(NURBSX_PARTIAL, 1);
VALUE(NURBSX_ERROR_ARGUMENT, -1);
VALUE(NURBSX_ERROR_TOLERANCE, -2);
VALUE(NURBSX_ERROR_LIMIT, -3);
VALUE(NURBSX_ERROR_DEVICE, -4);
VALUE(NURBSX_ERROR_SYSTEM, -5);
VALUE(NURBSX_ERROR_CAPACITY, -6);
VALUE(NURBSX_ERROR_INTERNAL, -7);
VALUE(NURBSX_BACKEND_CPU, 0);
VALUE(NURBSX_BACKEND_GPU, 1);
VALUE(NURBSX_BACKEND_AUTO, 2);
VALUE(NURBSX_METHOD_DEFAULT, 0);
VALUE(NURBSX_METHOD_BIARC, 1);
VALUE(NURBSX_METHOD_SUBDIVISION, 2);
VALUE(NURBSX_KNOTS_FULL, 0);
VALUE(NURBSX_KNOTS_SHORT, 1);
VALUE(NURBSX_KNOTS_DISTINCT, 2);
VALUE(NURBSX_KNOTS_PERIODIC, 3);
VALUE(NURBSX_WEIGHTS_NONE, 0);
VALUE(NURBSX_WEIGHTS_SEPARATE, 1);
VALUE(NURBSX_WEIGHTS_HOMOGENEOUS, 2);
VALUE(NURBSX_PART_POINTS, 0);
VALUE(NURBSX_PART_VERTICES, 1);
VALUE(NURBSX_PART_BRANCHES, 2);
VALUE(NURBSX_PART_REGIONS, 3);
VALUE(NURBSX_PART_UNRESOLVED, 4);
VALUE(NURBSX_PART_STRIP_A, 5);
VALUE(NURBSX_PART_STRIP_B, 6);
VALUE(NURBSX_PART_STRIP_POINTS, 7);
VALUE(NURBSX_CONTACT_TRANSVERSAL, 0);
VALUE(NURBSX_CONTACT_TANGENTIAL, 1);
VALUE(NURBSX_CONTACT_OVERLAP, 2);
VALUE(NURBSX_VERTEX_POLE, 0);
VALUE(NURBSX_VERTEX_SINGULAR, 1);
VALUE(NURBSX_VERTEX_BORDER, 2);
VALUE(NURBSX_VERTEX_SEAM, 3);
VALUE(NURBSX_VERTEX_CREASE, 4);
VALUE(NURBSX_VERTEX_ANCHOR, 5);
VALUE(NURBSX_SPACE_XYZ, 0);
VALUE(NURBSX_SPACE_A, 1);
VALUE(NURBSX_SPACE_B, 2);
VALUE(NURBSX_HITS_FIRST, 0);
VALUE(NURBSX_HITS_ALL, 1);
VALUE(NURBSX_BASIS_POWER, 0);
VALUE(NURBSX_BASIS_BERNSTEIN, 1);
VALUE(NURBSX_CERTAINTY_UNIQUE, 0);
VALUE(NURBSX_CERTAINTY_POSSIBLE, 1);
VALUE(NURBSX_CERTAINTY_UNRESOLVED, 2);
VALUE(NURBSX_CHARACTERISTIC_BORDER, 0);
VALUE(NURBSX_CHARACTERISTIC_TURNING, 1);
VALUE(NURBSX_CHARACTERISTIC_COLLINEAR, 2);
VALUE(NURBSX_PROOF_TRANSVERSAL, 0);
VALUE(NURBSX_PROOF_TANGENTIAL, 1);
VALUE(NURBSX_PROOF_SUBDIVISION, 2);
VALUE(NURBSX_FACT_CREATED, 0);
VALUE(NURBSX_FACT_RATIONAL, 1);
VALUE(NURBSX_FACT_CLASS, 2);
VALUE(NURBSX_FACT_DEVIATION, 3);
VALUE(NURBSX_FACT_DEGREE, 4);
VALUE(NURBSX_FACT_CONTINUITY, 5);
VALUE(NURBSX_FACT_CLOSED, 6);
VALUE(NURBSX_FACT_POLES, 7);
VALUE(NURBSX_FACT_CREASES, 8);
VALUE(NURBSX_FACT_STRAIGHT_PATHS, 9);
VALUE(NURBSX_FACT_UNEVENNESS, 10);
VALUE(NURBSX_FACT_BOUNDS, 11);
VALUE(NURBSX_FACT_LENGTH, 12);
VALUE(NURBSX_FACT_AREA, 13);
VALUE(NURBSX_FACT_CURVATURE, 14);
VALUE(NURBSX_CLASS_FREE_FORM, 0);
VALUE(NURBSX_CLASS_LINE, 1);
VALUE(NURBSX_CLASS_CIRCLE, 2);
VALUE(NURBSX_CLASS_PLANE, 3);
VALUE(NURBSX_CLASS_CYLINDER, 4);
VALUE(NURBSX_CLASS_CONE, 5);
VALUE(NURBSX_CLASS_SPHERE, 6);
VALUE(NURBSX_CLASS_TORUS, 7);

FUNCTION(nurbsx_status, nurbsx_system_solve, const nurbsx_context *, int32_t, int32_t, int32_t, const int32_t *,
         const double *, const double *, double, int64_t, int64_t *, double *, int32_t *);
FUNCTION(nurbsx_status, nurbsx_surface_surface_characterise, const nurbsx_context *, const nurbsx_surface *,
         const nurbsx_surface *, const double *, double, const nurbsx_tolerance *, int64_t, int64_t *, double *,
         double *, double *, int32_t *, double *);
FUNCTION(nurbsx_status, nurbsx_surface_surface_enclose, const nurbsx_context *, const nurbsx_surface *,
         const nurbsx_surface *, const nurbsx_result *, const nurbsx_tolerance *, double, nurbsx_enclosure **);
FUNCTION(void, nurbsx_enclosure_free, nurbsx_enclosure *);
FUNCTION(nurbsx_status, nurbsx_enclosure_count, const nurbsx_enclosure *, int64_t *, int64_t *);
FUNCTION(nurbsx_status, nurbsx_enclosure_copy_boxes, const nurbsx_enclosure *, int64_t, double *, double *, double *,
         int32_t *);
FUNCTION(nurbsx_status, nurbsx_enclosure_copy_stops, const nurbsx_enclosure *, int64_t, double *, double *, double *);
FUNCTION(nurbsx_status, nurbsx_surface_bound_derivatives, const nurbsx_surface *, double *);
FUNCTION(nurbsx_status, nurbsx_bound_to_model_space, int32_t, const double *, double, double *);
FUNCTION(nurbsx_status, nurbsx_bound_to_parameter_space, int32_t, const double *, double, double *);
FUNCTION(nurbsx_status, nurbsx_surface_surface_verify, const nurbsx_context *, const nurbsx_surface *,
         const nurbsx_surface *, const nurbsx_curve *, const nurbsx_curve *, const nurbsx_curve *,
         const nurbsx_tolerance *, double *, double *, double *, double *);
FUNCTION(nurbsx_status, nurbsx_tolerance_create, double, nurbsx_tolerance **);
FUNCTION(void, nurbsx_tolerance_free, nurbsx_tolerance *);
FUNCTION(nurbsx_status, nurbsx_context_create, nurbsx_context **);
FUNCTION(void, nurbsx_context_free, nurbsx_context *);
FUNCTION(nurbsx_status, nurbsx_context_set_threads, nurbsx_context *, int32_t);
FUNCTION(nurbsx_status, nurbsx_context_set_backend, nurbsx_context *, int32_t);
FUNCTION(nurbsx_status, nurbsx_context_set_device, nurbsx_context *, int32_t);
FUNCTION(nurbsx_status, nurbsx_context_set_method, nurbsx_context *, int32_t);
FUNCTION(nurbsx_status, nurbsx_context_set_resolution, nurbsx_context *, int32_t);
FUNCTION(nurbsx_status, nurbsx_context_set_work_budget, nurbsx_context *, int64_t);
FUNCTION(nurbsx_status, nurbsx_context_set_memory_budget, nurbsx_context *, int64_t);
FUNCTION(nurbsx_status, nurbsx_context_set_progress, nurbsx_context *, nurbsx_progress, void *);
FUNCTION(nurbsx_status, nurbsx_context_cancel, const nurbsx_context *);
FUNCTION(nurbsx_status, nurbsx_context_resume, const nurbsx_context *);
FUNCTION(nurbsx_status, nurbsx_device_count, int32_t *);
FUNCTION(nurbsx_status, nurbsx_device_get, int32_t, int64_t, char *, int32_t *);
FUNCTION(nurbsx_status, nurbsx_surface_create_implicit, int64_t, const int32_t *, const double *, const double *,
         nurbsx_surface **);
FUNCTION(nurbsx_status, nurbsx_surface_create_implicit_plane, const double *, const double *, nurbsx_surface **);
FUNCTION(nurbsx_status, nurbsx_surface_create_implicit_quadric, const double *, const double *, const double *,
         nurbsx_surface **);
FUNCTION(nurbsx_status, nurbsx_surface_create_implicit_torus, const double *, double, double, nurbsx_surface **);
FUNCTION(nurbsx_status, nurbsx_curve_curve_intersect, const nurbsx_context *, const nurbsx_curve *,
         const nurbsx_curve *, const nurbsx_tolerance *, nurbsx_result **);
FUNCTION(nurbsx_status, nurbsx_curve_surface_intersect, const nurbsx_context *, const nurbsx_curve *,
         const nurbsx_surface *, const nurbsx_tolerance *, nurbsx_result **);
FUNCTION(nurbsx_status, nurbsx_surface_surface_intersect, const nurbsx_context *, const nurbsx_surface *,
         const nurbsx_surface *, const nurbsx_tolerance *, nurbsx_result **);
FUNCTION(nurbsx_status, nurbsx_curve_self_intersect, const nurbsx_context *, const nurbsx_curve *,
         const nurbsx_tolerance *, nurbsx_result **);
FUNCTION(nurbsx_status, nurbsx_surface_self_intersect, const nurbsx_context *, const nurbsx_surface *,
         const nurbsx_tolerance *, nurbsx_result **);
FUNCTION(nurbsx_status, nurbsx_curve_curve_intersect_batch, const nurbsx_context *, const nurbsx_curve *, int64_t,
         const nurbsx_curve *const *, const nurbsx_tolerance *, nurbsx_result **);
FUNCTION(nurbsx_status, nurbsx_curve_surface_intersect_batch, const nurbsx_context *, const nurbsx_curve *, int64_t,
         const nurbsx_surface *const *, const nurbsx_tolerance *, nurbsx_result **);
FUNCTION(nurbsx_status, nurbsx_surface_curve_intersect_batch, const nurbsx_context *, const nurbsx_surface *, int64_t,
         const nurbsx_curve *const *, const nurbsx_tolerance *, nurbsx_result **);
FUNCTION(nurbsx_status, nurbsx_surface_surface_intersect_batch, const nurbsx_context *, const nurbsx_surface *, int64_t,
         const nurbsx_surface *const *, const nurbsx_tolerance *, nurbsx_result **);
FUNCTION(nurbsx_status, nurbsx_surface_cut_sections, const nurbsx_context *, const nurbsx_surface *, const double *,
         int64_t, const double *, const nurbsx_tolerance *, nurbsx_result **);
FUNCTION(nurbsx_status, nurbsx_journal_create, nurbsx_journal **);
FUNCTION(nurbsx_status, nurbsx_journal_open, const char *, nurbsx_journal **);
FUNCTION(void, nurbsx_journal_free, nurbsx_journal *);
FUNCTION(nurbsx_status, nurbsx_context_set_journal, nurbsx_context *, const nurbsx_journal *);
FUNCTION(nurbsx_status, nurbsx_journal_save, const nurbsx_journal *, const char *);
FUNCTION(nurbsx_status, nurbsx_journal_append, const nurbsx_journal *, const char *);
FUNCTION(nurbsx_status, nurbsx_journal_clear, const nurbsx_journal *);
FUNCTION(nurbsx_status, nurbsx_journal_count, const nurbsx_journal *, int64_t *, int64_t *);
FUNCTION(nurbsx_status, nurbsx_journal_get_record, const nurbsx_journal *, int64_t, int64_t, int64_t *, double *,
         int32_t *, int32_t *, char *);
FUNCTION(nurbsx_status, nurbsx_journal_get_result, const nurbsx_journal *, int64_t, nurbsx_result **);
FUNCTION(nurbsx_status, nurbsx_journal_is_curve, const nurbsx_journal *, int64_t, int32_t *);
FUNCTION(nurbsx_status, nurbsx_journal_get_curve, const nurbsx_journal *, int64_t, nurbsx_curve **);
FUNCTION(nurbsx_status, nurbsx_journal_get_surface, const nurbsx_journal *, int64_t, nurbsx_surface **);
FUNCTION(nurbsx_status, nurbsx_journal_find_curve, const nurbsx_journal *, const nurbsx_curve *, int64_t *);
FUNCTION(nurbsx_status, nurbsx_journal_find_surface, const nurbsx_journal *, const nurbsx_surface *, int64_t *);
FUNCTION(nurbsx_status, nurbsx_journal_find_records_of, const nurbsx_journal *, int64_t, int64_t, int64_t *, int64_t *);
FUNCTION(nurbsx_status, nurbsx_journal_find_records_at, const nurbsx_journal *, const double *, double, int64_t,
         int64_t *, int64_t *);
FUNCTION(nurbsx_status, nurbsx_journal_replay, const nurbsx_context *, const nurbsx_journal *, int64_t,
         const nurbsx_tolerance *, nurbsx_result **);
FUNCTION(nurbsx_status, nurbsx_curve_set_name, const nurbsx_curve *, const char *);
FUNCTION(nurbsx_status, nurbsx_surface_set_name, const nurbsx_surface *, const char *);
FUNCTION(nurbsx_status, nurbsx_curve_describe, const nurbsx_curve *, const nurbsx_tolerance *, nurbsx_knowledge **);
FUNCTION(nurbsx_status, nurbsx_surface_describe, const nurbsx_surface *, const nurbsx_tolerance *, nurbsx_knowledge **);
FUNCTION(void, nurbsx_knowledge_free, nurbsx_knowledge *);
FUNCTION(nurbsx_status, nurbsx_knowledge_get, const nurbsx_knowledge *, int32_t, int64_t, int64_t *, double *);
FUNCTION(nurbsx_status, nurbsx_knowledge_get_name, const nurbsx_knowledge *, int64_t, int64_t *, char *);
FUNCTION(nurbsx_status, nurbsx_knowledge_get_origin, const nurbsx_knowledge *, int64_t, int64_t *, char *);
FUNCTION(nurbsx_status, nurbsx_surface_surface_intersect_lists, const nurbsx_context *, int64_t,
         const nurbsx_surface *const *, int64_t, const nurbsx_surface *const *, const nurbsx_tolerance *,
         nurbsx_pairs **);
FUNCTION(void, nurbsx_pairs_free, nurbsx_pairs *);
FUNCTION(nurbsx_status, nurbsx_pairs_count, const nurbsx_pairs *, int64_t *);
FUNCTION(nurbsx_status, nurbsx_pairs_get, const nurbsx_pairs *, int64_t, int64_t *, nurbsx_result **);
FUNCTION(nurbsx_status, nurbsx_curve_find_closest, const nurbsx_context *, const nurbsx_curve *, const double *,
         const nurbsx_tolerance *, double *, double *, double *);
FUNCTION(nurbsx_status, nurbsx_surface_find_closest, const nurbsx_context *, const nurbsx_surface *, const double *,
         const nurbsx_tolerance *, double *, double *, double *);
FUNCTION(nurbsx_status, nurbsx_surface_cast_rays, const nurbsx_context *, const nurbsx_surface *, int64_t,
         const double *, const double *, const double *, int32_t, const nurbsx_tolerance *, int64_t, int64_t *,
         double *, double *, int32_t *, int32_t *);
FUNCTION(nurbsx_status, nurbsx_curve_cast_rays, const nurbsx_context *, const nurbsx_curve *, int64_t, const double *,
         const double *, const double *, int32_t, const nurbsx_tolerance *, int64_t, int64_t *, double *, double *,
         int32_t *, int32_t *);
FUNCTION(nurbsx_status, nurbsx_curve_fit_biarcs, const nurbsx_context *, const nurbsx_curve *, const nurbsx_tolerance *,
         int64_t, int64_t *, double *, double *, double *, int32_t *);
FUNCTION(void, nurbsx_result_free, nurbsx_result *);
FUNCTION(nurbsx_status, nurbsx_result_count, const nurbsx_result *, int32_t, int64_t *);
FUNCTION(nurbsx_status, nurbsx_result_get_error_bound, const nurbsx_result *, double *);
FUNCTION(nurbsx_status, nurbsx_result_copy_points, const nurbsx_result *, int64_t, double *, double *, double *,
         int32_t *);
FUNCTION(nurbsx_status, nurbsx_result_copy_vertices, const nurbsx_result *, int64_t, double *, double *, double *,
         int32_t *);
FUNCTION(nurbsx_status, nurbsx_result_get_branch, const nurbsx_result *, int64_t, int64_t *, double *, int32_t *,
         double *);
FUNCTION(nurbsx_status, nurbsx_result_evaluate_branch, const nurbsx_result *, int64_t, double, double *, double *,
         double *);
FUNCTION(nurbsx_status, nurbsx_result_get_spline, const nurbsx_result *, int64_t, int32_t, int32_t *, int32_t *,
         int64_t *);
FUNCTION(nurbsx_status, nurbsx_result_copy_spline, const nurbsx_result *, int64_t, int32_t, int64_t, double *,
         double *);
FUNCTION(nurbsx_status, nurbsx_result_get_region, const nurbsx_result *, int64_t, int64_t *, int32_t *);
FUNCTION(nurbsx_status, nurbsx_result_copy_boundary, const nurbsx_result *, int64_t, int64_t, int64_t *);
FUNCTION(nurbsx_status, nurbsx_result_copy_unresolved, const nurbsx_result *, int64_t, double *, double *);
FUNCTION(nurbsx_status, nurbsx_result_copy_strip, const nurbsx_result *, int32_t, int64_t, double *);
FUNCTION(nurbsx_status, nurbsx_result_copy_strip_points, const nurbsx_result *, int64_t, double *, double *, double *);
FUNCTION(nurbsx_status, nurbsx_curve_create, const nurbsx_descriptor *, nurbsx_curve **);
FUNCTION(nurbsx_status, nurbsx_curve_create_segment, const double *, const double *, nurbsx_curve **);
FUNCTION(nurbsx_status, nurbsx_curve_create_arc, const double *, double, double, double, nurbsx_curve **);
FUNCTION(void, nurbsx_curve_free, nurbsx_curve *);
FUNCTION(nurbsx_status, nurbsx_curve_get_domain, const nurbsx_curve *, double *);
FUNCTION(nurbsx_status, nurbsx_curve_evaluate, const nurbsx_curve *, double, int32_t, double *);
FUNCTION(nurbsx_status, nurbsx_surface_create, const nurbsx_descriptor *, nurbsx_surface **);
FUNCTION(nurbsx_status, nurbsx_surface_create_plane, const double *, const double *, nurbsx_surface **);
FUNCTION(nurbsx_status, nurbsx_surface_create_cylinder, const double *, double, double, nurbsx_surface **);
FUNCTION(nurbsx_status, nurbsx_surface_create_cone, const double *, double, double, double, nurbsx_surface **);
FUNCTION(nurbsx_status, nurbsx_surface_create_sphere, const double *, double, nurbsx_surface **);
FUNCTION(nurbsx_status, nurbsx_surface_create_torus, const double *, double, double, nurbsx_surface **);
FUNCTION(void, nurbsx_surface_free, nurbsx_surface *);
FUNCTION(nurbsx_status, nurbsx_surface_get_domain, const nurbsx_surface *, double *);
FUNCTION(nurbsx_status, nurbsx_surface_evaluate, const nurbsx_surface *, double, double, int32_t, double *);
FUNCTION(nurbsx_status, nurbsx_surface_create_gregory, const double *, const double *, nurbsx_surface **);
FUNCTION(nurbsx_status, nurbsx_gregory_convert, const double *, const double *, double *);
FUNCTION(const char *, nurbsx_version, void);
FUNCTION(int32_t, nurbsx_abi_revision, void);
FUNCTION(const char *, nurbsx_error_message, void);

int main(void) { return nurbsx_abi_revision() >= 1 ? 0 : 1; }
