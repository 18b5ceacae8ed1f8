! nurbsx for Fortran 2018: every function of nurbsx.h, under the same name and with the same arguments.
! SPDX-License-Identifier: MIT OR Apache-2.0
!
! nurbsx.h documents each call. Here:
! - A handle is a derived type that starts out null, so nurbsx_context() is the null context.
! - An array that C may give as null is left out. Arrays of any rank will do: points(3, n) is n points.
! - Counts and indices are integer(c_int64_t), and indices start at 0. Strings end in c_null_char.
! - A _free leaves its handle null.
module nurbsx
  use, intrinsic :: iso_c_binding, only: c_associated, c_char, c_double, c_f_pointer, c_funloc, c_funptr, c_int32_t, &
    c_int64_t, c_loc, c_null_char, c_null_funptr, c_null_ptr, c_ptr, c_sizeof
  implicit none
  private :: describe, need_shape, set_axis, set_weights

  ! A progress callback. nurbsx_context_set_progress takes its c_funloc.
  abstract interface
    function nurbsx_progress(share, user_data) bind(c) result(answer)
      import
      real(c_double), value :: share
      type(c_ptr), value :: user_data
      integer(c_int32_t) :: answer
    end function
  end interface

  ! Written from nurbsx.h: start.
  integer(c_int32_t), parameter :: NURBSX_WIDEST_GAPS = 8
  integer(c_int32_t), parameter :: NURBSX_MOST_GRID_POINTS = 268435456
  integer(c_int32_t), parameter :: NURBSX_HEADER_REVISION = 4
  integer(c_int32_t), parameter :: NURBSX_OK = 0
  integer(c_int32_t), parameter :: NURBSX_PARTIAL = 1
  integer(c_int32_t), parameter :: NURBSX_ERROR_ARGUMENT = -1
  integer(c_int32_t), parameter :: NURBSX_ERROR_TOLERANCE = -2
  integer(c_int32_t), parameter :: NURBSX_ERROR_LIMIT = -3
  integer(c_int32_t), parameter :: NURBSX_ERROR_DEVICE = -4
  integer(c_int32_t), parameter :: NURBSX_ERROR_SYSTEM = -5
  integer(c_int32_t), parameter :: NURBSX_ERROR_CAPACITY = -6
  integer(c_int32_t), parameter :: NURBSX_ERROR_INTERNAL = -7
  integer(c_int32_t), parameter :: NURBSX_BACKEND_CPU = 0
  integer(c_int32_t), parameter :: NURBSX_BACKEND_GPU = 1
  integer(c_int32_t), parameter :: NURBSX_BACKEND_AUTO = 2
  integer(c_int32_t), parameter :: NURBSX_METHOD_DEFAULT = 0
  integer(c_int32_t), parameter :: NURBSX_METHOD_BIARC = 1
  integer(c_int32_t), parameter :: NURBSX_METHOD_SUBDIVISION = 2
  integer(c_int32_t), parameter :: NURBSX_KNOTS_FULL = 0
  integer(c_int32_t), parameter :: NURBSX_KNOTS_SHORT = 1
  integer(c_int32_t), parameter :: NURBSX_KNOTS_DISTINCT = 2
  integer(c_int32_t), parameter :: NURBSX_KNOTS_PERIODIC = 3
  integer(c_int32_t), parameter :: NURBSX_WEIGHTS_NONE = 0
  integer(c_int32_t), parameter :: NURBSX_WEIGHTS_SEPARATE = 1
  integer(c_int32_t), parameter :: NURBSX_WEIGHTS_HOMOGENEOUS = 2
  integer(c_int32_t), parameter :: NURBSX_PART_POINTS = 0
  integer(c_int32_t), parameter :: NURBSX_PART_VERTICES = 1
  integer(c_int32_t), parameter :: NURBSX_PART_BRANCHES = 2
  integer(c_int32_t), parameter :: NURBSX_PART_REGIONS = 3
  integer(c_int32_t), parameter :: NURBSX_PART_UNRESOLVED = 4
  integer(c_int32_t), parameter :: NURBSX_PART_STRIP_A = 5
  integer(c_int32_t), parameter :: NURBSX_PART_STRIP_B = 6
  integer(c_int32_t), parameter :: NURBSX_PART_STRIP_POINTS = 7
  integer(c_int32_t), parameter :: NURBSX_CONTACT_TRANSVERSAL = 0
  integer(c_int32_t), parameter :: NURBSX_CONTACT_TANGENTIAL = 1
  integer(c_int32_t), parameter :: NURBSX_CONTACT_OVERLAP = 2
  integer(c_int32_t), parameter :: NURBSX_VERTEX_POLE = 0
  integer(c_int32_t), parameter :: NURBSX_VERTEX_SINGULAR = 1
  integer(c_int32_t), parameter :: NURBSX_VERTEX_BORDER = 2
  integer(c_int32_t), parameter :: NURBSX_VERTEX_SEAM = 3
  integer(c_int32_t), parameter :: NURBSX_VERTEX_CREASE = 4
  integer(c_int32_t), parameter :: NURBSX_VERTEX_ANCHOR = 5
  integer(c_int32_t), parameter :: NURBSX_VERTEX_UNRESOLVED = 6
  integer(c_int32_t), parameter :: NURBSX_SPACE_XYZ = 0
  integer(c_int32_t), parameter :: NURBSX_SPACE_A = 1
  integer(c_int32_t), parameter :: NURBSX_SPACE_B = 2
  integer(c_int32_t), parameter :: NURBSX_HITS_FIRST = 0
  integer(c_int32_t), parameter :: NURBSX_HITS_ALL = 1
  integer(c_int32_t), parameter :: NURBSX_BASIS_POWER = 0
  integer(c_int32_t), parameter :: NURBSX_BASIS_BERNSTEIN = 1
  integer(c_int32_t), parameter :: NURBSX_CERTAINTY_UNIQUE = 0
  integer(c_int32_t), parameter :: NURBSX_CERTAINTY_POSSIBLE = 1
  integer(c_int32_t), parameter :: NURBSX_CERTAINTY_UNRESOLVED = 2
  integer(c_int32_t), parameter :: NURBSX_CHARACTERISTIC_BORDER = 0
  integer(c_int32_t), parameter :: NURBSX_CHARACTERISTIC_TURNING = 1
  integer(c_int32_t), parameter :: NURBSX_CHARACTERISTIC_COLLINEAR = 2
  integer(c_int32_t), parameter :: NURBSX_PROOF_TRANSVERSAL = 0
  integer(c_int32_t), parameter :: NURBSX_PROOF_TANGENTIAL = 1
  integer(c_int32_t), parameter :: NURBSX_PROOF_SUBDIVISION = 2
  integer(c_int32_t), parameter :: NURBSX_FACT_CREATED = 0
  integer(c_int32_t), parameter :: NURBSX_FACT_RATIONAL = 1
  integer(c_int32_t), parameter :: NURBSX_FACT_CLASS = 2
  integer(c_int32_t), parameter :: NURBSX_FACT_DEVIATION = 3
  integer(c_int32_t), parameter :: NURBSX_FACT_DEGREE = 4
  integer(c_int32_t), parameter :: NURBSX_FACT_CONTINUITY = 5
  integer(c_int32_t), parameter :: NURBSX_FACT_CLOSED = 6
  integer(c_int32_t), parameter :: NURBSX_FACT_POLES = 7
  integer(c_int32_t), parameter :: NURBSX_FACT_CREASES = 8
  integer(c_int32_t), parameter :: NURBSX_FACT_STRAIGHT_PATHS = 9
  integer(c_int32_t), parameter :: NURBSX_FACT_UNEVENNESS = 10
  integer(c_int32_t), parameter :: NURBSX_FACT_BOUNDS = 11
  integer(c_int32_t), parameter :: NURBSX_FACT_LENGTH = 12
  integer(c_int32_t), parameter :: NURBSX_FACT_AREA = 13
  integer(c_int32_t), parameter :: NURBSX_FACT_CURVATURE = 14
  integer(c_int32_t), parameter :: NURBSX_CLASS_FREE_FORM = 0
  integer(c_int32_t), parameter :: NURBSX_CLASS_LINE = 1
  integer(c_int32_t), parameter :: NURBSX_CLASS_CIRCLE = 2
  integer(c_int32_t), parameter :: NURBSX_CLASS_PLANE = 3
  integer(c_int32_t), parameter :: NURBSX_CLASS_CYLINDER = 4
  integer(c_int32_t), parameter :: NURBSX_CLASS_CONE = 5
  integer(c_int32_t), parameter :: NURBSX_CLASS_SPHERE = 6
  integer(c_int32_t), parameter :: NURBSX_CLASS_TORUS = 7
  integer(c_int32_t), parameter :: NURBSX_REASON_WORK = 0
  integer(c_int32_t), parameter :: NURBSX_REASON_MEMORY = 1
  integer(c_int32_t), parameter :: NURBSX_REASON_CANCEL = 2
  integer(c_int32_t), parameter :: NURBSX_REASON_PRECISION = 3
  integer(c_int32_t), parameter :: NURBSX_REASON_TOPOLOGY = 4
  integer(c_int32_t), parameter :: NURBSX_REASON_UNKNOWN = 5
  integer(c_int32_t), parameter :: NURBSX_SURFACE_PLANE = 0
  integer(c_int32_t), parameter :: NURBSX_SURFACE_CYLINDER = 1
  integer(c_int32_t), parameter :: NURBSX_SURFACE_CONE = 2
  integer(c_int32_t), parameter :: NURBSX_SURFACE_SPHERE = 3
  integer(c_int32_t), parameter :: NURBSX_SURFACE_TORUS = 4
  integer(c_int32_t), parameter :: NURBSX_SURFACE_EXTRUSION = 5
  integer(c_int32_t), parameter :: NURBSX_SURFACE_REVOLUTION = 6
  integer(c_int32_t), parameter :: NURBSX_SURFACE_OFFSET = 7
  integer(c_int32_t), parameter :: NURBSX_SURFACE_NURBS = 8
  integer(c_int32_t), parameter :: NURBSX_PLACE_OUTSIDE = 0
  integer(c_int32_t), parameter :: NURBSX_PLACE_INSIDE = 1
  integer(c_int32_t), parameter :: NURBSX_PLACE_ON = 2
  integer(c_int32_t), parameter :: NURBSX_PLACE_UNRESOLVED = 3
  integer(c_int32_t), parameter :: NURBSX_SCOPE_MODEL = 0
  integer(c_int32_t), parameter :: NURBSX_SCOPE_FACE = 1
  integer(c_int32_t), parameter :: NURBSX_SCOPE_EDGE = 2
  integer(c_int32_t), parameter :: NURBSX_PASSAGE_ENTERS = 0
  integer(c_int32_t), parameter :: NURBSX_PASSAGE_LEAVES = 1
  integer(c_int32_t), parameter :: NURBSX_PASSAGE_TOUCHES = 2
  integer(c_int32_t), parameter :: NURBSX_PASSAGE_NONE = 3
  integer(c_int32_t), parameter :: NURBSX_STRATUM_FACE = 0
  integer(c_int32_t), parameter :: NURBSX_STRATUM_EDGE = 1
  integer(c_int32_t), parameter :: NURBSX_STRATUM_VERTEX = 2
  integer(c_int32_t), parameter :: NURBSX_CLASH_TOUCHING = 0
  integer(c_int32_t), parameter :: NURBSX_CLASH_INTERFERING = 1
  integer(c_int32_t), parameter :: NURBSX_CLASH_CONTAINED = 2
  integer(c_int32_t), parameter :: NURBSX_CLASH_CLOSE = 3
  integer(c_int32_t), parameter :: NURBSX_CONIC_NONE = 0
  integer(c_int32_t), parameter :: NURBSX_CONIC_LINE = 1
  integer(c_int32_t), parameter :: NURBSX_CONIC_CIRCLE = 2
  integer(c_int32_t), parameter :: NURBSX_CONIC_ELLIPSE = 3

  type, bind(c) :: nurbsx_body
    type(c_ptr) :: pointer = c_null_ptr
  end type

  type, bind(c) :: nurbsx_body_intersection
    type(c_ptr) :: pointer = c_null_ptr
  end type

  type, bind(c) :: nurbsx_clashes
    type(c_ptr) :: pointer = c_null_ptr
  end type

  type, bind(c) :: nurbsx_context
    type(c_ptr) :: pointer = c_null_ptr
  end type

  type, bind(c) :: nurbsx_curve
    type(c_ptr) :: pointer = c_null_ptr
  end type

  type, bind(c) :: nurbsx_enclosure
    type(c_ptr) :: pointer = c_null_ptr
  end type

  type, bind(c) :: nurbsx_face
    type(c_ptr) :: pointer = c_null_ptr
  end type

  type, bind(c) :: nurbsx_journal
    type(c_ptr) :: pointer = c_null_ptr
  end type

  type, bind(c) :: nurbsx_knowledge
    type(c_ptr) :: pointer = c_null_ptr
  end type

  type, bind(c) :: nurbsx_mesh
    type(c_ptr) :: pointer = c_null_ptr
  end type

  type, bind(c) :: nurbsx_model
    type(c_ptr) :: pointer = c_null_ptr
  end type

  type, bind(c) :: nurbsx_model_intersection
    type(c_ptr) :: pointer = c_null_ptr
  end type

  type, bind(c) :: nurbsx_pairs
    type(c_ptr) :: pointer = c_null_ptr
  end type

  type, bind(c) :: nurbsx_result
    type(c_ptr) :: pointer = c_null_ptr
  end type

  type, bind(c) :: nurbsx_slice
    type(c_ptr) :: pointer = c_null_ptr
  end type

  type, bind(c) :: nurbsx_surface
    type(c_ptr) :: pointer = c_null_ptr
  end type

  type, bind(c) :: nurbsx_tolerance
    type(c_ptr) :: pointer = c_null_ptr
  end type

  type, bind(c) :: nurbsx_descriptor
    integer(c_int64_t) :: size = 0
    integer(c_int32_t) :: dimension = 0
    integer(c_int32_t) :: weight_form = 0
    integer(c_int32_t) :: degree(2) = 0
    integer(c_int32_t) :: knot_form(2) = 0
    integer(c_int64_t) :: point_count(2) = 0
    integer(c_int64_t) :: knot_count(2) = 0
    type(c_ptr) :: knots(2) = c_null_ptr
    type(c_ptr) :: multiplicities(2) = c_null_ptr
    type(c_ptr) :: points = c_null_ptr
    integer(c_int64_t) :: point_stride(2) = 0
    integer(c_int64_t) :: coordinate_stride = 0
    type(c_ptr) :: weights = c_null_ptr
    integer(c_int64_t) :: weight_stride(2) = 0
    real(c_double) :: domain(4) = 0
  end type

  interface
    function nurbsx_body_build(context, vertex_count, points, edge_count, curves, &
        edge_vertices, coedge_count, coedge_edges, coedge_senses, paths, &
        loop_count, loop_ends, face_count, surfaces, senses, &
        face_ends, sewing, body_out) &
        bind(c) result(answer)
      import
      type(nurbsx_context), value :: context
      integer(c_int64_t), value :: vertex_count
      real(c_double), intent(in), optional :: points(*)
      integer(c_int64_t), value :: edge_count
      type(nurbsx_curve), intent(in), optional :: curves(*)
      integer(c_int64_t), intent(in), optional :: edge_vertices(*)
      integer(c_int64_t), value :: coedge_count
      integer(c_int64_t), intent(in), optional :: coedge_edges(*)
      integer(c_int32_t), intent(in), optional :: coedge_senses(*)
      type(nurbsx_curve), intent(in), optional :: paths(*)
      integer(c_int64_t), value :: loop_count
      integer(c_int64_t), intent(in), optional :: loop_ends(*)
      integer(c_int64_t), value :: face_count
      type(nurbsx_surface), intent(in), optional :: surfaces(*)
      integer(c_int32_t), intent(in), optional :: senses(*)
      integer(c_int64_t), intent(in), optional :: face_ends(*)
      type(nurbsx_tolerance), value :: sewing
      type(nurbsx_body), intent(out), optional :: body_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_body_placed(body, frame, body_out) &
        bind(c) result(answer)
      import
      type(nurbsx_body), value :: body
      real(c_double), intent(in), optional :: frame(*)
      type(nurbsx_body), intent(out), optional :: body_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_body_named(body, name, body_out) &
        bind(c) result(answer)
      import
      type(nurbsx_body), value :: body
      character(kind=c_char), intent(in), optional :: name(*)
      type(nurbsx_body), intent(out), optional :: body_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_body_get_name(body, capacity, length_out, name) &
        bind(c) result(answer)
      import
      type(nurbsx_body), value :: body
      integer(c_int64_t), value :: capacity
      integer(c_int64_t), intent(out), optional :: length_out
      character(kind=c_char), intent(inout), optional :: name(*)
      integer(c_int32_t) :: answer
    end function
    function nurbsx_body_get_measures(body, area_out, volume_out, centroid, errors, &
        has_volume_out) &
        bind(c) result(answer)
      import
      type(nurbsx_body), value :: body
      real(c_double), intent(out), optional :: area_out
      real(c_double), intent(out), optional :: volume_out
      real(c_double), intent(inout), optional :: centroid(*)
      real(c_double), intent(inout), optional :: errors(*)
      integer(c_int32_t), intent(out), optional :: has_volume_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_body_get_bounds(body, bounds) &
        bind(c) result(answer)
      import
      type(nurbsx_body), value :: body
      real(c_double), intent(inout), optional :: bounds(*)
      integer(c_int32_t) :: answer
    end function
    function nurbsx_body_get_report(body, is_closed_out, is_oriented_out, gap_count_out, edges, &
        gaps) &
        bind(c) result(answer)
      import
      type(nurbsx_body), value :: body
      integer(c_int32_t), intent(out), optional :: is_closed_out
      integer(c_int32_t), intent(out), optional :: is_oriented_out
      integer(c_int64_t), intent(out), optional :: gap_count_out
      integer(c_int64_t), intent(inout), optional :: edges(*)
      real(c_double), intent(inout), optional :: gaps(*)
      integer(c_int32_t) :: answer
    end function
    function nurbsx_body_find_free_edges(body, capacity, count_out, edges) &
        bind(c) result(answer)
      import
      type(nurbsx_body), value :: body
      integer(c_int64_t), value :: capacity
      integer(c_int64_t), intent(out), optional :: count_out
      integer(c_int64_t), intent(inout), optional :: edges(*)
      integer(c_int32_t) :: answer
    end function
    function nurbsx_body_find_turned_faces(body, capacity, count_out, faces) &
        bind(c) result(answer)
      import
      type(nurbsx_body), value :: body
      integer(c_int64_t), value :: capacity
      integer(c_int64_t), intent(out), optional :: count_out
      integer(c_int64_t), intent(inout), optional :: faces(*)
      integer(c_int32_t) :: answer
    end function
    function nurbsx_system_solve(context, unknown_count, equation_count, basis, degrees, &
        coefficients, domain, resolution, capacity, count_out, &
        ranges, certainties) &
        bind(c) result(answer)
      import
      type(nurbsx_context), value :: context
      integer(c_int32_t), value :: unknown_count
      integer(c_int32_t), value :: equation_count
      integer(c_int32_t), value :: basis
      integer(c_int32_t), intent(in), optional :: degrees(*)
      real(c_double), intent(in), optional :: coefficients(*)
      real(c_double), intent(in), optional :: domain(*)
      real(c_double), value :: resolution
      integer(c_int64_t), value :: capacity
      integer(c_int64_t), intent(out), optional :: count_out
      real(c_double), intent(inout), optional :: ranges(*)
      integer(c_int32_t), intent(inout), optional :: certainties(*)
      integer(c_int32_t) :: answer
    end function
    function nurbsx_surface_surface_characterise(context, first, second, direction, distance, &
        tolerance, capacity, counts, xyz, a, &
        b, kinds, unresolved) &
        bind(c) result(answer)
      import
      type(nurbsx_context), value :: context
      type(nurbsx_surface), value :: first
      type(nurbsx_surface), value :: second
      real(c_double), intent(in), optional :: direction(*)
      real(c_double), value :: distance
      type(nurbsx_tolerance), value :: tolerance
      integer(c_int64_t), value :: capacity
      integer(c_int64_t), intent(inout), optional :: counts(*)
      real(c_double), intent(inout), optional :: xyz(*)
      real(c_double), intent(inout), optional :: a(*)
      real(c_double), intent(inout), optional :: b(*)
      integer(c_int32_t), intent(inout), optional :: kinds(*)
      real(c_double), intent(inout), optional :: unresolved(*)
      integer(c_int32_t) :: answer
    end function
    function nurbsx_surface_surface_enclose(context, a, b, result, tolerance, &
        width, enclosure_out) &
        bind(c) result(answer)
      import
      type(nurbsx_context), value :: context
      type(nurbsx_surface), value :: a
      type(nurbsx_surface), value :: b
      type(nurbsx_result), value :: result
      type(nurbsx_tolerance), value :: tolerance
      real(c_double), value :: width
      type(nurbsx_enclosure), intent(out), optional :: enclosure_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_enclosure_count(enclosure, box_count_out, stop_count_out) &
        bind(c) result(answer)
      import
      type(nurbsx_enclosure), value :: enclosure
      integer(c_int64_t), intent(out), optional :: box_count_out
      integer(c_int64_t), intent(out), optional :: stop_count_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_enclosure_copy_boxes(enclosure, capacity, xyz, a, b, &
        proofs) &
        bind(c) result(answer)
      import
      type(nurbsx_enclosure), value :: enclosure
      integer(c_int64_t), value :: capacity
      real(c_double), intent(inout), optional :: xyz(*)
      real(c_double), intent(inout), optional :: a(*)
      real(c_double), intent(inout), optional :: b(*)
      integer(c_int32_t), intent(inout), optional :: proofs(*)
      integer(c_int32_t) :: answer
    end function
    function nurbsx_enclosure_copy_stops(enclosure, capacity, xyz, a, b) &
        bind(c) result(answer)
      import
      type(nurbsx_enclosure), value :: enclosure
      integer(c_int64_t), value :: capacity
      real(c_double), intent(inout), optional :: xyz(*)
      real(c_double), intent(inout), optional :: a(*)
      real(c_double), intent(inout), optional :: b(*)
      integer(c_int32_t) :: answer
    end function
    function nurbsx_surface_bound_derivatives(surface, bounds) &
        bind(c) result(answer)
      import
      type(nurbsx_surface), value :: surface
      real(c_double), intent(inout), optional :: bounds(*)
      integer(c_int32_t) :: answer
    end function
    function nurbsx_bound_to_model_space(surface_count, bounds, parameter_bound, model_bound_out) &
        bind(c) result(answer)
      import
      integer(c_int32_t), value :: surface_count
      real(c_double), intent(in), optional :: bounds(*)
      real(c_double), value :: parameter_bound
      real(c_double), intent(out), optional :: model_bound_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_bound_to_parameter_space(surface_count, bounds, model_bound, parameter_bound_out) &
        bind(c) result(answer)
      import
      integer(c_int32_t), value :: surface_count
      real(c_double), intent(in), optional :: bounds(*)
      real(c_double), value :: model_bound
      real(c_double), intent(out), optional :: parameter_bound_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_surface_surface_verify(context, a, b, path_a, path_b, &
        curve, tolerance, measured_out, t_out, xyz, &
        bound_out) &
        bind(c) result(answer)
      import
      type(nurbsx_context), value :: context
      type(nurbsx_surface), value :: a
      type(nurbsx_surface), value :: b
      type(nurbsx_curve), value :: path_a
      type(nurbsx_curve), value :: path_b
      type(nurbsx_curve), value :: curve
      type(nurbsx_tolerance), value :: tolerance
      real(c_double), intent(out), optional :: measured_out
      real(c_double), intent(out), optional :: t_out
      real(c_double), intent(inout), optional :: xyz(*)
      real(c_double), intent(out), optional :: bound_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_body_body_intersect(context, a, b, tolerance, intersection_out) &
        bind(c) result(answer)
      import
      type(nurbsx_context), value :: context
      type(nurbsx_body), value :: a
      type(nurbsx_body), value :: b
      type(nurbsx_tolerance), value :: tolerance
      type(nurbsx_body_intersection), intent(out), optional :: intersection_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_body_self_intersect(context, body, tolerance, intersection_out) &
        bind(c) result(answer)
      import
      type(nurbsx_context), value :: context
      type(nurbsx_body), value :: body
      type(nurbsx_tolerance), value :: tolerance
      type(nurbsx_body_intersection), intent(out), optional :: intersection_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_body_surface_intersect(context, body, surface, tolerance, intersection_out) &
        bind(c) result(answer)
      import
      type(nurbsx_context), value :: context
      type(nurbsx_body), value :: body
      type(nurbsx_surface), value :: surface
      type(nurbsx_tolerance), value :: tolerance
      type(nurbsx_body_intersection), intent(out), optional :: intersection_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_body_curve_intersect(context, body, curve, tolerance, capacity, &
        count_out, ranges, faces, parameters) &
        bind(c) result(answer)
      import
      type(nurbsx_context), value :: context
      type(nurbsx_body), value :: body
      type(nurbsx_curve), value :: curve
      type(nurbsx_tolerance), value :: tolerance
      integer(c_int64_t), value :: capacity
      integer(c_int64_t), intent(out), optional :: count_out
      real(c_double), intent(inout), optional :: ranges(*)
      integer(c_int64_t), intent(inout), optional :: faces(*)
      real(c_double), intent(inout), optional :: parameters(*)
      integer(c_int32_t) :: answer
    end function
    function nurbsx_model_model_intersect(context, a, b, tolerance, pairs_out) &
        bind(c) result(answer)
      import
      type(nurbsx_context), value :: context
      type(nurbsx_model), value :: a
      type(nurbsx_model), value :: b
      type(nurbsx_tolerance), value :: tolerance
      type(nurbsx_model_intersection), intent(out), optional :: pairs_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_model_intersection_count(pairs, count_out) &
        bind(c) result(answer)
      import
      type(nurbsx_model_intersection), value :: pairs
      integer(c_int64_t), intent(out), optional :: count_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_model_intersection_get(pairs, pair, bodies, intersection_out) &
        bind(c) result(answer)
      import
      type(nurbsx_model_intersection), value :: pairs
      integer(c_int64_t), value :: pair
      integer(c_int64_t), intent(inout), optional :: bodies(*)
      type(nurbsx_body_intersection), intent(out), optional :: intersection_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_model_clash(context, model, clearance, tolerance, clashes_out) &
        bind(c) result(answer)
      import
      type(nurbsx_context), value :: context
      type(nurbsx_model), value :: model
      real(c_double), value :: clearance
      type(nurbsx_tolerance), value :: tolerance
      type(nurbsx_clashes), intent(out), optional :: clashes_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_clashes_count(clashes, count_out) &
        bind(c) result(answer)
      import
      type(nurbsx_clashes), value :: clashes
      integer(c_int64_t), intent(out), optional :: count_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_clashes_copy(clashes, capacity, bodies, kinds, xyz, &
        distances, unresolved) &
        bind(c) result(answer)
      import
      type(nurbsx_clashes), value :: clashes
      integer(c_int64_t), value :: capacity
      integer(c_int64_t), intent(inout), optional :: bodies(*)
      integer(c_int32_t), intent(inout), optional :: kinds(*)
      real(c_double), intent(inout), optional :: xyz(*)
      real(c_double), intent(inout), optional :: distances(*)
      integer(c_int32_t), intent(inout), optional :: unresolved(*)
      integer(c_int32_t) :: answer
    end function
    function nurbsx_result_get_conic(result, branch, kind_out, origin, axes, &
        radii, range, error_bound_out) &
        bind(c) result(answer)
      import
      type(nurbsx_result), value :: result
      integer(c_int64_t), value :: branch
      integer(c_int32_t), intent(out), optional :: kind_out
      real(c_double), intent(inout), optional :: origin(*)
      real(c_double), intent(inout), optional :: axes(*)
      real(c_double), intent(inout), optional :: radii(*)
      real(c_double), intent(inout), optional :: range(*)
      real(c_double), intent(out), optional :: error_bound_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_body_intersection_get_conic(intersection, branch, kind_out, origin, axes, &
        radii, range, error_bound_out) &
        bind(c) result(answer)
      import
      type(nurbsx_body_intersection), value :: intersection
      integer(c_int64_t), value :: branch
      integer(c_int32_t), intent(out), optional :: kind_out
      real(c_double), intent(inout), optional :: origin(*)
      real(c_double), intent(inout), optional :: axes(*)
      real(c_double), intent(inout), optional :: radii(*)
      real(c_double), intent(inout), optional :: range(*)
      real(c_double), intent(out), optional :: error_bound_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_slice_get_conic(slice, loop, curve, kind_out, origin, &
        axes, radii, range, error_bound_out) &
        bind(c) result(answer)
      import
      type(nurbsx_slice), value :: slice
      integer(c_int64_t), value :: loop
      integer(c_int64_t), value :: curve
      integer(c_int32_t), intent(out), optional :: kind_out
      real(c_double), intent(inout), optional :: origin(*)
      real(c_double), intent(inout), optional :: axes(*)
      real(c_double), intent(inout), optional :: radii(*)
      real(c_double), intent(inout), optional :: range(*)
      real(c_double), intent(out), optional :: error_bound_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_tolerance_create(distance, tolerance_out) &
        bind(c) result(answer)
      import
      real(c_double), value :: distance
      type(nurbsx_tolerance), intent(out), optional :: tolerance_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_context_create(context_out) &
        bind(c) result(answer)
      import
      type(nurbsx_context), intent(out), optional :: context_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_context_set_threads(context, threads) &
        bind(c) result(answer)
      import
      type(nurbsx_context), value :: context
      integer(c_int32_t), value :: threads
      integer(c_int32_t) :: answer
    end function
    function nurbsx_context_set_backend(context, backend) &
        bind(c) result(answer)
      import
      type(nurbsx_context), value :: context
      integer(c_int32_t), value :: backend
      integer(c_int32_t) :: answer
    end function
    function nurbsx_context_set_device(context, device) &
        bind(c) result(answer)
      import
      type(nurbsx_context), value :: context
      integer(c_int32_t), value :: device
      integer(c_int32_t) :: answer
    end function
    function nurbsx_context_set_method(context, method) &
        bind(c) result(answer)
      import
      type(nurbsx_context), value :: context
      integer(c_int32_t), value :: method
      integer(c_int32_t) :: answer
    end function
    function nurbsx_context_set_resolution(context, resolution) &
        bind(c) result(answer)
      import
      type(nurbsx_context), value :: context
      integer(c_int32_t), value :: resolution
      integer(c_int32_t) :: answer
    end function
    function nurbsx_context_set_work_budget(context, units) &
        bind(c) result(answer)
      import
      type(nurbsx_context), value :: context
      integer(c_int64_t), value :: units
      integer(c_int32_t) :: answer
    end function
    function nurbsx_context_set_memory_budget(context, bytes) &
        bind(c) result(answer)
      import
      type(nurbsx_context), value :: context
      integer(c_int64_t), value :: bytes
      integer(c_int32_t) :: answer
    end function
    function nurbsx_context_set_progress(context, callback, user_data) &
        bind(c) result(answer)
      import
      type(nurbsx_context), value :: context
      type(c_funptr), value :: callback
      type(c_ptr), value :: user_data
      integer(c_int32_t) :: answer
    end function
    function nurbsx_context_cancel(context) &
        bind(c) result(answer)
      import
      type(nurbsx_context), value :: context
      integer(c_int32_t) :: answer
    end function
    function nurbsx_context_resume(context) &
        bind(c) result(answer)
      import
      type(nurbsx_context), value :: context
      integer(c_int32_t) :: answer
    end function
    function nurbsx_device_count(count_out) &
        bind(c) result(answer)
      import
      integer(c_int32_t), intent(out), optional :: count_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_device_get(device, capacity, name, is_hardware_out) &
        bind(c) result(answer)
      import
      integer(c_int32_t), value :: device
      integer(c_int64_t), value :: capacity
      character(kind=c_char), intent(inout), optional :: name(*)
      integer(c_int32_t), intent(out), optional :: is_hardware_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_body_count(body, face_count_out, edge_count_out, vertex_count_out) &
        bind(c) result(answer)
      import
      type(nurbsx_body), value :: body
      integer(c_int64_t), intent(out), optional :: face_count_out
      integer(c_int64_t), intent(out), optional :: edge_count_out
      integer(c_int64_t), intent(out), optional :: vertex_count_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_body_get_vertex(body, vertex, xyz) &
        bind(c) result(answer)
      import
      type(nurbsx_body), value :: body
      integer(c_int64_t), value :: vertex
      real(c_double), intent(inout), optional :: xyz(*)
      integer(c_int32_t) :: answer
    end function
    function nurbsx_body_get_edge(body, edge, vertices, gap_out, entity_out) &
        bind(c) result(answer)
      import
      type(nurbsx_body), value :: body
      integer(c_int64_t), value :: edge
      integer(c_int64_t), intent(inout), optional :: vertices(*)
      real(c_double), intent(out), optional :: gap_out
      integer(c_int64_t), intent(out), optional :: entity_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_body_get_edge_curve(body, edge, curve_out) &
        bind(c) result(answer)
      import
      type(nurbsx_body), value :: body
      integer(c_int64_t), value :: edge
      type(nurbsx_curve), intent(out), optional :: curve_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_body_find_faces_of_edge(body, edge, capacity, count_out, faces) &
        bind(c) result(answer)
      import
      type(nurbsx_body), value :: body
      integer(c_int64_t), value :: edge
      integer(c_int64_t), value :: capacity
      integer(c_int64_t), intent(out), optional :: count_out
      integer(c_int64_t), intent(inout), optional :: faces(*)
      integer(c_int32_t) :: answer
    end function
    function nurbsx_body_face_derivatives(body, face, u, v, order, &
        xyz) &
        bind(c) result(answer)
      import
      type(nurbsx_body), value :: body
      integer(c_int64_t), value :: face
      real(c_double), value :: u
      real(c_double), value :: v
      integer(c_int32_t), value :: order
      real(c_double), intent(inout), optional :: xyz(*)
      integer(c_int32_t) :: answer
    end function
    function nurbsx_body_get_face(body, face, face_out) &
        bind(c) result(answer)
      import
      type(nurbsx_body), value :: body
      integer(c_int64_t), value :: face
      type(nurbsx_face), intent(out), optional :: face_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_face_get(face, kind_out, sense_out, domain, entity_out, &
        frame, radii) &
        bind(c) result(answer)
      import
      type(nurbsx_face), value :: face
      integer(c_int32_t), intent(out), optional :: kind_out
      integer(c_int32_t), intent(out), optional :: sense_out
      real(c_double), intent(inout), optional :: domain(*)
      integer(c_int64_t), intent(out), optional :: entity_out
      real(c_double), intent(inout), optional :: frame(*)
      real(c_double), intent(inout), optional :: radii(*)
      integer(c_int32_t) :: answer
    end function
    function nurbsx_face_get_surface(face, surface_out) &
        bind(c) result(answer)
      import
      type(nurbsx_face), value :: face
      type(nurbsx_surface), intent(out), optional :: surface_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_face_count(face, loop_count_out, coedge_count_out, contour_count_out, path_count_out) &
        bind(c) result(answer)
      import
      type(nurbsx_face), value :: face
      integer(c_int64_t), intent(out), optional :: loop_count_out
      integer(c_int64_t), intent(out), optional :: coedge_count_out
      integer(c_int64_t), intent(out), optional :: contour_count_out
      integer(c_int64_t), intent(out), optional :: path_count_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_face_copy_loops(face, capacity, ends, edges, senses) &
        bind(c) result(answer)
      import
      type(nurbsx_face), value :: face
      integer(c_int64_t), value :: capacity
      integer(c_int64_t), intent(inout), optional :: ends(*)
      integer(c_int64_t), intent(inout), optional :: edges(*)
      integer(c_int32_t), intent(inout), optional :: senses(*)
      integer(c_int32_t) :: answer
    end function
    function nurbsx_face_copy_contours(face, capacity, ends, edges, senses) &
        bind(c) result(answer)
      import
      type(nurbsx_face), value :: face
      integer(c_int64_t), value :: capacity
      integer(c_int64_t), intent(inout), optional :: ends(*)
      integer(c_int64_t), intent(inout), optional :: edges(*)
      integer(c_int32_t), intent(inout), optional :: senses(*)
      integer(c_int32_t) :: answer
    end function
    function nurbsx_face_get_path(face, path, curve_out) &
        bind(c) result(answer)
      import
      type(nurbsx_face), value :: face
      integer(c_int64_t), value :: path
      type(nurbsx_curve), intent(out), optional :: curve_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_surface_create_implicit(count, powers, coefficients, bounds, surface_out) &
        bind(c) result(answer)
      import
      integer(c_int64_t), value :: count
      integer(c_int32_t), intent(in), optional :: powers(*)
      real(c_double), intent(in), optional :: coefficients(*)
      real(c_double), intent(in), optional :: bounds(*)
      type(nurbsx_surface), intent(out), optional :: surface_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_surface_create_implicit_plane(frame, bounds, surface_out) &
        bind(c) result(answer)
      import
      real(c_double), intent(in), optional :: frame(*)
      real(c_double), intent(in), optional :: bounds(*)
      type(nurbsx_surface), intent(out), optional :: surface_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_surface_create_implicit_quadric(frame, coefficients, bounds, surface_out) &
        bind(c) result(answer)
      import
      real(c_double), intent(in), optional :: frame(*)
      real(c_double), intent(in), optional :: coefficients(*)
      real(c_double), intent(in), optional :: bounds(*)
      type(nurbsx_surface), intent(out), optional :: surface_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_surface_create_implicit_torus(frame, major_radius, minor_radius, surface_out) &
        bind(c) result(answer)
      import
      real(c_double), intent(in), optional :: frame(*)
      real(c_double), value :: major_radius
      real(c_double), value :: minor_radius
      type(nurbsx_surface), intent(out), optional :: surface_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_curve_curve_intersect(context, a, b, tolerance, result_out) &
        bind(c) result(answer)
      import
      type(nurbsx_context), value :: context
      type(nurbsx_curve), value :: a
      type(nurbsx_curve), value :: b
      type(nurbsx_tolerance), value :: tolerance
      type(nurbsx_result), intent(out), optional :: result_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_curve_surface_intersect(context, a, b, tolerance, result_out) &
        bind(c) result(answer)
      import
      type(nurbsx_context), value :: context
      type(nurbsx_curve), value :: a
      type(nurbsx_surface), value :: b
      type(nurbsx_tolerance), value :: tolerance
      type(nurbsx_result), intent(out), optional :: result_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_surface_curve_intersect(context, a, b, tolerance, result_out) &
        bind(c) result(answer)
      import
      type(nurbsx_context), value :: context
      type(nurbsx_surface), value :: a
      type(nurbsx_curve), value :: b
      type(nurbsx_tolerance), value :: tolerance
      type(nurbsx_result), intent(out), optional :: result_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_surface_surface_intersect(context, a, b, tolerance, result_out) &
        bind(c) result(answer)
      import
      type(nurbsx_context), value :: context
      type(nurbsx_surface), value :: a
      type(nurbsx_surface), value :: b
      type(nurbsx_tolerance), value :: tolerance
      type(nurbsx_result), intent(out), optional :: result_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_curve_self_intersect(context, a, tolerance, result_out) &
        bind(c) result(answer)
      import
      type(nurbsx_context), value :: context
      type(nurbsx_curve), value :: a
      type(nurbsx_tolerance), value :: tolerance
      type(nurbsx_result), intent(out), optional :: result_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_surface_self_intersect(context, a, tolerance, result_out) &
        bind(c) result(answer)
      import
      type(nurbsx_context), value :: context
      type(nurbsx_surface), value :: a
      type(nurbsx_tolerance), value :: tolerance
      type(nurbsx_result), intent(out), optional :: result_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_curve_curve_intersect_batch(context, a, count, b, tolerance, &
        results) &
        bind(c) result(answer)
      import
      type(nurbsx_context), value :: context
      type(nurbsx_curve), value :: a
      integer(c_int64_t), value :: count
      type(nurbsx_curve), intent(in), optional :: b(*)
      type(nurbsx_tolerance), value :: tolerance
      type(nurbsx_result), intent(inout), optional :: results(*)
      integer(c_int32_t) :: answer
    end function
    function nurbsx_curve_surface_intersect_batch(context, a, count, b, tolerance, &
        results) &
        bind(c) result(answer)
      import
      type(nurbsx_context), value :: context
      type(nurbsx_curve), value :: a
      integer(c_int64_t), value :: count
      type(nurbsx_surface), intent(in), optional :: b(*)
      type(nurbsx_tolerance), value :: tolerance
      type(nurbsx_result), intent(inout), optional :: results(*)
      integer(c_int32_t) :: answer
    end function
    function nurbsx_surface_curve_intersect_batch(context, a, count, b, tolerance, &
        results) &
        bind(c) result(answer)
      import
      type(nurbsx_context), value :: context
      type(nurbsx_surface), value :: a
      integer(c_int64_t), value :: count
      type(nurbsx_curve), intent(in), optional :: b(*)
      type(nurbsx_tolerance), value :: tolerance
      type(nurbsx_result), intent(inout), optional :: results(*)
      integer(c_int32_t) :: answer
    end function
    function nurbsx_surface_surface_intersect_batch(context, a, count, b, tolerance, &
        results) &
        bind(c) result(answer)
      import
      type(nurbsx_context), value :: context
      type(nurbsx_surface), value :: a
      integer(c_int64_t), value :: count
      type(nurbsx_surface), intent(in), optional :: b(*)
      type(nurbsx_tolerance), value :: tolerance
      type(nurbsx_result), intent(inout), optional :: results(*)
      integer(c_int32_t) :: answer
    end function
    function nurbsx_surface_cut_sections(context, surface, normal, count, heights, &
        tolerance, results) &
        bind(c) result(answer)
      import
      type(nurbsx_context), value :: context
      type(nurbsx_surface), value :: surface
      real(c_double), intent(in), optional :: normal(*)
      integer(c_int64_t), value :: count
      real(c_double), intent(in), optional :: heights(*)
      type(nurbsx_tolerance), value :: tolerance
      type(nurbsx_result), intent(inout), optional :: results(*)
      integer(c_int32_t) :: answer
    end function
    function nurbsx_journal_create(journal_out) &
        bind(c) result(answer)
      import
      type(nurbsx_journal), intent(out), optional :: journal_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_journal_open(path, journal_out) &
        bind(c) result(answer)
      import
      character(kind=c_char), intent(in), optional :: path(*)
      type(nurbsx_journal), intent(out), optional :: journal_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_context_set_journal(context, journal) &
        bind(c) result(answer)
      import
      type(nurbsx_context), value :: context
      type(nurbsx_journal), value :: journal
      integer(c_int32_t) :: answer
    end function
    function nurbsx_journal_save(journal, path) &
        bind(c) result(answer)
      import
      type(nurbsx_journal), value :: journal
      character(kind=c_char), intent(in), optional :: path(*)
      integer(c_int32_t) :: answer
    end function
    function nurbsx_journal_append(journal, path) &
        bind(c) result(answer)
      import
      type(nurbsx_journal), value :: journal
      character(kind=c_char), intent(in), optional :: path(*)
      integer(c_int32_t) :: answer
    end function
    function nurbsx_journal_clear(journal) &
        bind(c) result(answer)
      import
      type(nurbsx_journal), value :: journal
      integer(c_int32_t) :: answer
    end function
    function nurbsx_journal_count(journal, record_count_out, shape_count_out) &
        bind(c) result(answer)
      import
      type(nurbsx_journal), value :: journal
      integer(c_int64_t), intent(out), optional :: record_count_out
      integer(c_int64_t), intent(out), optional :: shape_count_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_journal_get_record(journal, record, name_capacity, shapes, tolerance_out, &
        method_out, resolution_out, call_name) &
        bind(c) result(answer)
      import
      type(nurbsx_journal), value :: journal
      integer(c_int64_t), value :: record
      integer(c_int64_t), value :: name_capacity
      integer(c_int64_t), intent(inout), optional :: shapes(*)
      real(c_double), intent(out), optional :: tolerance_out
      integer(c_int32_t), intent(out), optional :: method_out
      integer(c_int32_t), intent(out), optional :: resolution_out
      character(kind=c_char), intent(inout), optional :: call_name(*)
      integer(c_int32_t) :: answer
    end function
    function nurbsx_journal_get_result(journal, record, result_out) &
        bind(c) result(answer)
      import
      type(nurbsx_journal), value :: journal
      integer(c_int64_t), value :: record
      type(nurbsx_result), intent(out), optional :: result_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_journal_is_curve(journal, shape, is_curve_out) &
        bind(c) result(answer)
      import
      type(nurbsx_journal), value :: journal
      integer(c_int64_t), value :: shape
      integer(c_int32_t), intent(out), optional :: is_curve_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_journal_get_curve(journal, shape, curve_out) &
        bind(c) result(answer)
      import
      type(nurbsx_journal), value :: journal
      integer(c_int64_t), value :: shape
      type(nurbsx_curve), intent(out), optional :: curve_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_journal_get_surface(journal, shape, surface_out) &
        bind(c) result(answer)
      import
      type(nurbsx_journal), value :: journal
      integer(c_int64_t), value :: shape
      type(nurbsx_surface), intent(out), optional :: surface_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_journal_find_curve(journal, curve, shape_out) &
        bind(c) result(answer)
      import
      type(nurbsx_journal), value :: journal
      type(nurbsx_curve), value :: curve
      integer(c_int64_t), intent(out), optional :: shape_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_journal_find_surface(journal, surface, shape_out) &
        bind(c) result(answer)
      import
      type(nurbsx_journal), value :: journal
      type(nurbsx_surface), value :: surface
      integer(c_int64_t), intent(out), optional :: shape_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_journal_find_records_of(journal, shape, capacity, count_out, records) &
        bind(c) result(answer)
      import
      type(nurbsx_journal), value :: journal
      integer(c_int64_t), value :: shape
      integer(c_int64_t), value :: capacity
      integer(c_int64_t), intent(out), optional :: count_out
      integer(c_int64_t), intent(inout), optional :: records(*)
      integer(c_int32_t) :: answer
    end function
    function nurbsx_journal_find_records_at(journal, point, distance, capacity, count_out, &
        records) &
        bind(c) result(answer)
      import
      type(nurbsx_journal), value :: journal
      real(c_double), intent(in), optional :: point(*)
      real(c_double), value :: distance
      integer(c_int64_t), value :: capacity
      integer(c_int64_t), intent(out), optional :: count_out
      integer(c_int64_t), intent(inout), optional :: records(*)
      integer(c_int32_t) :: answer
    end function
    function nurbsx_journal_replay(context, journal, record, tolerance, result_out) &
        bind(c) result(answer)
      import
      type(nurbsx_context), value :: context
      type(nurbsx_journal), value :: journal
      integer(c_int64_t), value :: record
      type(nurbsx_tolerance), value :: tolerance
      type(nurbsx_result), intent(out), optional :: result_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_curve_set_name(curve, name) &
        bind(c) result(answer)
      import
      type(nurbsx_curve), value :: curve
      character(kind=c_char), intent(in), optional :: name(*)
      integer(c_int32_t) :: answer
    end function
    function nurbsx_surface_set_name(surface, name) &
        bind(c) result(answer)
      import
      type(nurbsx_surface), value :: surface
      character(kind=c_char), intent(in), optional :: name(*)
      integer(c_int32_t) :: answer
    end function
    function nurbsx_curve_describe(curve, tolerance, knowledge_out) &
        bind(c) result(answer)
      import
      type(nurbsx_curve), value :: curve
      type(nurbsx_tolerance), value :: tolerance
      type(nurbsx_knowledge), intent(out), optional :: knowledge_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_surface_describe(surface, tolerance, knowledge_out) &
        bind(c) result(answer)
      import
      type(nurbsx_surface), value :: surface
      type(nurbsx_tolerance), value :: tolerance
      type(nurbsx_knowledge), intent(out), optional :: knowledge_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_knowledge_get(knowledge, fact, capacity, count_out, values) &
        bind(c) result(answer)
      import
      type(nurbsx_knowledge), value :: knowledge
      integer(c_int32_t), value :: fact
      integer(c_int64_t), value :: capacity
      integer(c_int64_t), intent(out), optional :: count_out
      real(c_double), intent(inout), optional :: values(*)
      integer(c_int32_t) :: answer
    end function
    function nurbsx_knowledge_get_name(knowledge, capacity, length_out, name) &
        bind(c) result(answer)
      import
      type(nurbsx_knowledge), value :: knowledge
      integer(c_int64_t), value :: capacity
      integer(c_int64_t), intent(out), optional :: length_out
      character(kind=c_char), intent(inout), optional :: name(*)
      integer(c_int32_t) :: answer
    end function
    function nurbsx_knowledge_get_origin(knowledge, capacity, length_out, origin) &
        bind(c) result(answer)
      import
      type(nurbsx_knowledge), value :: knowledge
      integer(c_int64_t), value :: capacity
      integer(c_int64_t), intent(out), optional :: length_out
      character(kind=c_char), intent(inout), optional :: origin(*)
      integer(c_int32_t) :: answer
    end function
    function nurbsx_body_intersection_count(intersection, point_count_out, vertex_count_out, branch_count_out, piece_counts, &
        unresolved_count_out) &
        bind(c) result(answer)
      import
      type(nurbsx_body_intersection), value :: intersection
      integer(c_int64_t), intent(out), optional :: point_count_out
      integer(c_int64_t), intent(out), optional :: vertex_count_out
      integer(c_int64_t), intent(out), optional :: branch_count_out
      integer(c_int64_t), intent(inout), optional :: piece_counts(*)
      integer(c_int64_t), intent(out), optional :: unresolved_count_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_body_intersection_copy_points(intersection, capacity, xyz, strata, indices) &
        bind(c) result(answer)
      import
      type(nurbsx_body_intersection), value :: intersection
      integer(c_int64_t), value :: capacity
      real(c_double), intent(inout), optional :: xyz(*)
      integer(c_int32_t), intent(inout), optional :: strata(*)
      integer(c_int64_t), intent(inout), optional :: indices(*)
      integer(c_int32_t) :: answer
    end function
    function nurbsx_body_intersection_copy_vertices(intersection, capacity, xyz, strata, indices) &
        bind(c) result(answer)
      import
      type(nurbsx_body_intersection), value :: intersection
      integer(c_int64_t), value :: capacity
      real(c_double), intent(inout), optional :: xyz(*)
      integer(c_int32_t), intent(inout), optional :: strata(*)
      integer(c_int64_t), intent(inout), optional :: indices(*)
      integer(c_int32_t) :: answer
    end function
    function nurbsx_body_intersection_get_branch(intersection, branch, vertices, faces, edges, &
        contact_out, gap_out) &
        bind(c) result(answer)
      import
      type(nurbsx_body_intersection), value :: intersection
      integer(c_int64_t), value :: branch
      integer(c_int64_t), intent(inout), optional :: vertices(*)
      integer(c_int64_t), intent(inout), optional :: faces(*)
      integer(c_int64_t), intent(inout), optional :: edges(*)
      integer(c_int32_t), intent(out), optional :: contact_out
      real(c_double), intent(out), optional :: gap_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_body_intersection_get_spline(intersection, branch, space, degree_out, dimension_out, &
        point_count_out) &
        bind(c) result(answer)
      import
      type(nurbsx_body_intersection), value :: intersection
      integer(c_int64_t), value :: branch
      integer(c_int32_t), value :: space
      integer(c_int32_t), intent(out), optional :: degree_out
      integer(c_int32_t), intent(out), optional :: dimension_out
      integer(c_int64_t), intent(out), optional :: point_count_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_body_intersection_copy_spline(intersection, branch, space, capacity, knots, &
        points) &
        bind(c) result(answer)
      import
      type(nurbsx_body_intersection), value :: intersection
      integer(c_int64_t), value :: branch
      integer(c_int32_t), value :: space
      integer(c_int64_t), value :: capacity
      real(c_double), intent(inout), optional :: knots(*)
      real(c_double), intent(inout), optional :: points(*)
      integer(c_int32_t) :: answer
    end function
    function nurbsx_body_intersection_branch_to_curve(intersection, branch, space, curve_out) &
        bind(c) result(answer)
      import
      type(nurbsx_body_intersection), value :: intersection
      integer(c_int64_t), value :: branch
      integer(c_int32_t), value :: space
      type(nurbsx_curve), intent(out), optional :: curve_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_body_intersection_get_piece(intersection, side, piece, face_out, place_out, &
        coincident_out, normals_agree_out, xyz, parameters, loop_count_out, &
        stretch_count_out) &
        bind(c) result(answer)
      import
      type(nurbsx_body_intersection), value :: intersection
      integer(c_int32_t), value :: side
      integer(c_int64_t), value :: piece
      integer(c_int64_t), intent(out), optional :: face_out
      integer(c_int32_t), intent(out), optional :: place_out
      integer(c_int64_t), intent(out), optional :: coincident_out
      integer(c_int32_t), intent(out), optional :: normals_agree_out
      real(c_double), intent(inout), optional :: xyz(*)
      real(c_double), intent(inout), optional :: parameters(*)
      integer(c_int64_t), intent(out), optional :: loop_count_out
      integer(c_int64_t), intent(out), optional :: stretch_count_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_body_intersection_copy_loops(intersection, side, piece, capacity, ends, &
        edges, ranges, branches, senses) &
        bind(c) result(answer)
      import
      type(nurbsx_body_intersection), value :: intersection
      integer(c_int32_t), value :: side
      integer(c_int64_t), value :: piece
      integer(c_int64_t), value :: capacity
      integer(c_int64_t), intent(inout), optional :: ends(*)
      integer(c_int64_t), intent(inout), optional :: edges(*)
      real(c_double), intent(inout), optional :: ranges(*)
      integer(c_int64_t), intent(inout), optional :: branches(*)
      integer(c_int32_t), intent(inout), optional :: senses(*)
      integer(c_int32_t) :: answer
    end function
    function nurbsx_body_intersection_copy_unresolved(intersection, capacity, faces, bounds, reasons) &
        bind(c) result(answer)
      import
      type(nurbsx_body_intersection), value :: intersection
      integer(c_int64_t), value :: capacity
      integer(c_int64_t), intent(inout), optional :: faces(*)
      real(c_double), intent(inout), optional :: bounds(*)
      integer(c_int32_t), intent(inout), optional :: reasons(*)
      integer(c_int32_t) :: answer
    end function
    function nurbsx_body_mesh(context, body, chord, mesh_out) &
        bind(c) result(answer)
      import
      type(nurbsx_context), value :: context
      type(nurbsx_body), value :: body
      type(nurbsx_tolerance), value :: chord
      type(nurbsx_mesh), intent(out), optional :: mesh_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_mesh_count(mesh, vertex_count_out, triangle_count_out) &
        bind(c) result(answer)
      import
      type(nurbsx_mesh), value :: mesh
      integer(c_int64_t), intent(out), optional :: vertex_count_out
      integer(c_int64_t), intent(out), optional :: triangle_count_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_mesh_copy_vertices(mesh, capacity, xyz) &
        bind(c) result(answer)
      import
      type(nurbsx_mesh), value :: mesh
      integer(c_int64_t), value :: capacity
      real(c_double), intent(inout), optional :: xyz(*)
      integer(c_int32_t) :: answer
    end function
    function nurbsx_mesh_copy_triangles(mesh, capacity, vertices, faces, normals) &
        bind(c) result(answer)
      import
      type(nurbsx_mesh), value :: mesh
      integer(c_int64_t), value :: capacity
      integer(c_int64_t), intent(inout), optional :: vertices(*)
      integer(c_int64_t), intent(inout), optional :: faces(*)
      real(c_double), intent(inout), optional :: normals(*)
      integer(c_int32_t) :: answer
    end function
    function nurbsx_model_read(context, path, unit, file_unit, model_out) &
        bind(c) result(answer)
      import
      type(nurbsx_context), value :: context
      character(kind=c_char), intent(in), optional :: path(*)
      real(c_double), value :: unit
      real(c_double), value :: file_unit
      type(nurbsx_model), intent(out), optional :: model_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_model_read_from_memory(context, byte_count, bytes, unit, file_unit, &
        model_out) &
        bind(c) result(answer)
      import
      type(nurbsx_context), value :: context
      integer(c_int64_t), value :: byte_count
      character(kind=c_char), intent(in), optional :: bytes(*)
      real(c_double), value :: unit
      real(c_double), value :: file_unit
      type(nurbsx_model), intent(out), optional :: model_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_model_create(body_count, bodies, model_out) &
        bind(c) result(answer)
      import
      integer(c_int64_t), value :: body_count
      type(nurbsx_body), intent(in), optional :: bodies(*)
      type(nurbsx_model), intent(out), optional :: model_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_model_count(model, body_count_out, message_count_out) &
        bind(c) result(answer)
      import
      type(nurbsx_model), value :: model
      integer(c_int64_t), intent(out), optional :: body_count_out
      integer(c_int64_t), intent(out), optional :: message_count_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_model_get_body(model, body, body_out) &
        bind(c) result(answer)
      import
      type(nurbsx_model), value :: model
      integer(c_int64_t), value :: body
      type(nurbsx_body), intent(out), optional :: body_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_model_get_message(model, message, capacity, length_out, text, &
        entity_out, line_out) &
        bind(c) result(answer)
      import
      type(nurbsx_model), value :: model
      integer(c_int64_t), value :: message
      integer(c_int64_t), value :: capacity
      integer(c_int64_t), intent(out), optional :: length_out
      character(kind=c_char), intent(inout), optional :: text(*)
      integer(c_int64_t), intent(out), optional :: entity_out
      integer(c_int64_t), intent(out), optional :: line_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_surface_surface_intersect_lists(context, a_count, a, b_count, b, &
        tolerance, pairs_out) &
        bind(c) result(answer)
      import
      type(nurbsx_context), value :: context
      integer(c_int64_t), value :: a_count
      type(nurbsx_surface), intent(in), optional :: a(*)
      integer(c_int64_t), value :: b_count
      type(nurbsx_surface), intent(in), optional :: b(*)
      type(nurbsx_tolerance), value :: tolerance
      type(nurbsx_pairs), intent(out), optional :: pairs_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_pairs_count(pairs, count_out) &
        bind(c) result(answer)
      import
      type(nurbsx_pairs), value :: pairs
      integer(c_int64_t), intent(out), optional :: count_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_pairs_get(pairs, pair, indices, result_out) &
        bind(c) result(answer)
      import
      type(nurbsx_pairs), value :: pairs
      integer(c_int64_t), value :: pair
      integer(c_int64_t), intent(inout), optional :: indices(*)
      type(nurbsx_result), intent(out), optional :: result_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_model_locate(context, model, count, points, tolerance, &
        places, bodies) &
        bind(c) result(answer)
      import
      type(nurbsx_context), value :: context
      type(nurbsx_model), value :: model
      integer(c_int64_t), value :: count
      real(c_double), intent(in), optional :: points(*)
      type(nurbsx_tolerance), value :: tolerance
      integer(c_int32_t), intent(inout), optional :: places(*)
      integer(c_int64_t), intent(inout), optional :: bodies(*)
      integer(c_int32_t) :: answer
    end function
    function nurbsx_model_locate_grid(context, model, origin, steps, counts, &
        tolerance, places, bodies) &
        bind(c) result(answer)
      import
      type(nurbsx_context), value :: context
      type(nurbsx_model), value :: model
      real(c_double), intent(in), optional :: origin(*)
      real(c_double), intent(in), optional :: steps(*)
      integer(c_int64_t), intent(in), optional :: counts(*)
      type(nurbsx_tolerance), value :: tolerance
      integer(c_int32_t), intent(inout), optional :: places(*)
      integer(c_int64_t), intent(inout), optional :: bodies(*)
      integer(c_int32_t) :: answer
    end function
    function nurbsx_model_closest(context, model, count, points, scope, &
        body, item, tolerance, distances, xyz, &
        normals, indices, parameters, derivatives, unresolved) &
        bind(c) result(answer)
      import
      type(nurbsx_context), value :: context
      type(nurbsx_model), value :: model
      integer(c_int64_t), value :: count
      real(c_double), intent(in), optional :: points(*)
      integer(c_int32_t), value :: scope
      integer(c_int64_t), value :: body
      integer(c_int64_t), value :: item
      type(nurbsx_tolerance), value :: tolerance
      real(c_double), intent(inout), optional :: distances(*)
      real(c_double), intent(inout), optional :: xyz(*)
      real(c_double), intent(inout), optional :: normals(*)
      integer(c_int64_t), intent(inout), optional :: indices(*)
      real(c_double), intent(inout), optional :: parameters(*)
      real(c_double), intent(inout), optional :: derivatives(*)
      integer(c_int32_t), intent(inout), optional :: unresolved(*)
      integer(c_int32_t) :: answer
    end function
    function nurbsx_model_signed_distance(context, model, count, points, tolerance, &
        distances, xyz, normals, indices, parameters, &
        derivatives, unresolved) &
        bind(c) result(answer)
      import
      type(nurbsx_context), value :: context
      type(nurbsx_model), value :: model
      integer(c_int64_t), value :: count
      real(c_double), intent(in), optional :: points(*)
      type(nurbsx_tolerance), value :: tolerance
      real(c_double), intent(inout), optional :: distances(*)
      real(c_double), intent(inout), optional :: xyz(*)
      real(c_double), intent(inout), optional :: normals(*)
      integer(c_int64_t), intent(inout), optional :: indices(*)
      real(c_double), intent(inout), optional :: parameters(*)
      real(c_double), intent(inout), optional :: derivatives(*)
      integer(c_int32_t), intent(inout), optional :: unresolved(*)
      integer(c_int32_t) :: answer
    end function
    function nurbsx_curve_find_closest(context, curve, point, tolerance, xyz, &
        parameters, distance_out) &
        bind(c) result(answer)
      import
      type(nurbsx_context), value :: context
      type(nurbsx_curve), value :: curve
      real(c_double), intent(in), optional :: point(*)
      type(nurbsx_tolerance), value :: tolerance
      real(c_double), intent(inout), optional :: xyz(*)
      real(c_double), intent(inout), optional :: parameters(*)
      real(c_double), intent(out), optional :: distance_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_surface_find_closest(context, surface, point, tolerance, xyz, &
        parameters, distance_out) &
        bind(c) result(answer)
      import
      type(nurbsx_context), value :: context
      type(nurbsx_surface), value :: surface
      real(c_double), intent(in), optional :: point(*)
      type(nurbsx_tolerance), value :: tolerance
      real(c_double), intent(inout), optional :: xyz(*)
      real(c_double), intent(inout), optional :: parameters(*)
      real(c_double), intent(out), optional :: distance_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_curve_find_closest_points(context, curve, count, points, tolerance, &
        xyz, parameters, distances, unresolved) &
        bind(c) result(answer)
      import
      type(nurbsx_context), value :: context
      type(nurbsx_curve), value :: curve
      integer(c_int64_t), value :: count
      real(c_double), intent(in), optional :: points(*)
      type(nurbsx_tolerance), value :: tolerance
      real(c_double), intent(inout), optional :: xyz(*)
      real(c_double), intent(inout), optional :: parameters(*)
      real(c_double), intent(inout), optional :: distances(*)
      integer(c_int32_t), intent(inout), optional :: unresolved(*)
      integer(c_int32_t) :: answer
    end function
    function nurbsx_surface_find_closest_points(context, surface, count, points, tolerance, &
        xyz, parameters, distances, unresolved) &
        bind(c) result(answer)
      import
      type(nurbsx_context), value :: context
      type(nurbsx_surface), value :: surface
      integer(c_int64_t), value :: count
      real(c_double), intent(in), optional :: points(*)
      type(nurbsx_tolerance), value :: tolerance
      real(c_double), intent(inout), optional :: xyz(*)
      real(c_double), intent(inout), optional :: parameters(*)
      real(c_double), intent(inout), optional :: distances(*)
      integer(c_int32_t), intent(inout), optional :: unresolved(*)
      integer(c_int32_t) :: answer
    end function
    function nurbsx_surface_cast_rays(context, surface, count, origins, directions, &
        limits, wanted, tolerance, capacity, ends, &
        t, parameters, contacts, unresolved) &
        bind(c) result(answer)
      import
      type(nurbsx_context), value :: context
      type(nurbsx_surface), value :: surface
      integer(c_int64_t), value :: count
      real(c_double), intent(in), optional :: origins(*)
      real(c_double), intent(in), optional :: directions(*)
      real(c_double), intent(in), optional :: limits(*)
      integer(c_int32_t), value :: wanted
      type(nurbsx_tolerance), value :: tolerance
      integer(c_int64_t), value :: capacity
      integer(c_int64_t), intent(inout), optional :: ends(*)
      real(c_double), intent(inout), optional :: t(*)
      real(c_double), intent(inout), optional :: parameters(*)
      integer(c_int32_t), intent(inout), optional :: contacts(*)
      integer(c_int32_t), intent(inout), optional :: unresolved(*)
      integer(c_int32_t) :: answer
    end function
    function nurbsx_curve_cast_rays(context, curve, count, origins, directions, &
        limits, wanted, tolerance, capacity, ends, &
        t, parameters, contacts, unresolved) &
        bind(c) result(answer)
      import
      type(nurbsx_context), value :: context
      type(nurbsx_curve), value :: curve
      integer(c_int64_t), value :: count
      real(c_double), intent(in), optional :: origins(*)
      real(c_double), intent(in), optional :: directions(*)
      real(c_double), intent(in), optional :: limits(*)
      integer(c_int32_t), value :: wanted
      type(nurbsx_tolerance), value :: tolerance
      integer(c_int64_t), value :: capacity
      integer(c_int64_t), intent(inout), optional :: ends(*)
      real(c_double), intent(inout), optional :: t(*)
      real(c_double), intent(inout), optional :: parameters(*)
      integer(c_int32_t), intent(inout), optional :: contacts(*)
      integer(c_int32_t), intent(inout), optional :: unresolved(*)
      integer(c_int32_t) :: answer
    end function
    function nurbsx_curve_fit_biarcs(context, curve, tolerance, capacity, count_out, &
        points, centres, ranges, is_arc) &
        bind(c) result(answer)
      import
      type(nurbsx_context), value :: context
      type(nurbsx_curve), value :: curve
      type(nurbsx_tolerance), value :: tolerance
      integer(c_int64_t), value :: capacity
      integer(c_int64_t), intent(out), optional :: count_out
      real(c_double), intent(inout), optional :: points(*)
      real(c_double), intent(inout), optional :: centres(*)
      real(c_double), intent(inout), optional :: ranges(*)
      integer(c_int32_t), intent(inout), optional :: is_arc(*)
      integer(c_int32_t) :: answer
    end function
    function nurbsx_model_rays(context, model, count, origins, directions, &
        limits, wanted, tolerance, capacity, ends, &
        t, passages, bodies, faces, parameters, &
        normals, unresolved) &
        bind(c) result(answer)
      import
      type(nurbsx_context), value :: context
      type(nurbsx_model), value :: model
      integer(c_int64_t), value :: count
      real(c_double), intent(in), optional :: origins(*)
      real(c_double), intent(in), optional :: directions(*)
      real(c_double), intent(in), optional :: limits(*)
      integer(c_int32_t), value :: wanted
      type(nurbsx_tolerance), value :: tolerance
      integer(c_int64_t), value :: capacity
      integer(c_int64_t), intent(inout), optional :: ends(*)
      real(c_double), intent(inout), optional :: t(*)
      integer(c_int32_t), intent(inout), optional :: passages(*)
      integer(c_int64_t), intent(inout), optional :: bodies(*)
      integer(c_int64_t), intent(inout), optional :: faces(*)
      real(c_double), intent(inout), optional :: parameters(*)
      real(c_double), intent(inout), optional :: normals(*)
      integer(c_int32_t), intent(inout), optional :: unresolved(*)
      integer(c_int32_t) :: answer
    end function
    function nurbsx_model_track(context, model, count, origins, directions, &
        limits, inside, tolerance, t, passages, &
        bodies, faces, parameters, normals, unresolved) &
        bind(c) result(answer)
      import
      type(nurbsx_context), value :: context
      type(nurbsx_model), value :: model
      integer(c_int64_t), value :: count
      real(c_double), intent(in), optional :: origins(*)
      real(c_double), intent(in), optional :: directions(*)
      real(c_double), intent(in), optional :: limits(*)
      integer(c_int64_t), intent(in), optional :: inside(*)
      type(nurbsx_tolerance), value :: tolerance
      real(c_double), intent(inout), optional :: t(*)
      integer(c_int32_t), intent(inout), optional :: passages(*)
      integer(c_int64_t), intent(inout), optional :: bodies(*)
      integer(c_int64_t), intent(inout), optional :: faces(*)
      real(c_double), intent(inout), optional :: parameters(*)
      real(c_double), intent(inout), optional :: normals(*)
      integer(c_int32_t), intent(inout), optional :: unresolved(*)
      integer(c_int32_t) :: answer
    end function
    function nurbsx_journal_count_queries(journal, count_out) &
        bind(c) result(answer)
      import
      type(nurbsx_journal), value :: journal
      integer(c_int64_t), intent(out), optional :: count_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_journal_get_query(journal, query, name_capacity, count_out, tolerance_out, &
        call_name) &
        bind(c) result(answer)
      import
      type(nurbsx_journal), value :: journal
      integer(c_int64_t), value :: query
      integer(c_int64_t), value :: name_capacity
      integer(c_int64_t), intent(out), optional :: count_out
      real(c_double), intent(out), optional :: tolerance_out
      character(kind=c_char), intent(inout), optional :: call_name(*)
      integer(c_int32_t) :: answer
    end function
    function nurbsx_journal_get_model(context, journal, query, model_out) &
        bind(c) result(answer)
      import
      type(nurbsx_context), value :: context
      type(nurbsx_journal), value :: journal
      integer(c_int64_t), value :: query
      type(nurbsx_model), intent(out), optional :: model_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_journal_replay_query(context, journal, query, tolerance, capacity, &
        count_out, differences) &
        bind(c) result(answer)
      import
      type(nurbsx_context), value :: context
      type(nurbsx_journal), value :: journal
      integer(c_int64_t), value :: query
      type(nurbsx_tolerance), value :: tolerance
      integer(c_int64_t), value :: capacity
      integer(c_int64_t), intent(out), optional :: count_out
      integer(c_int64_t), intent(inout), optional :: differences(*)
      integer(c_int32_t) :: answer
    end function
    function nurbsx_result_count(result, part, count_out) &
        bind(c) result(answer)
      import
      type(nurbsx_result), value :: result
      integer(c_int32_t), value :: part
      integer(c_int64_t), intent(out), optional :: count_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_result_get_error_bound(result, error_bound_out) &
        bind(c) result(answer)
      import
      type(nurbsx_result), value :: result
      real(c_double), intent(out), optional :: error_bound_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_result_copy_points(result, capacity, xyz, a, b, &
        contacts) &
        bind(c) result(answer)
      import
      type(nurbsx_result), value :: result
      integer(c_int64_t), value :: capacity
      real(c_double), intent(inout), optional :: xyz(*)
      real(c_double), intent(inout), optional :: a(*)
      real(c_double), intent(inout), optional :: b(*)
      integer(c_int32_t), intent(inout), optional :: contacts(*)
      integer(c_int32_t) :: answer
    end function
    function nurbsx_result_copy_vertices(result, capacity, xyz, a, b, &
        kinds) &
        bind(c) result(answer)
      import
      type(nurbsx_result), value :: result
      integer(c_int64_t), value :: capacity
      real(c_double), intent(inout), optional :: xyz(*)
      real(c_double), intent(inout), optional :: a(*)
      real(c_double), intent(inout), optional :: b(*)
      integer(c_int32_t), intent(inout), optional :: kinds(*)
      integer(c_int32_t) :: answer
    end function
    function nurbsx_result_get_branch(result, branch, vertices, domain, contact_out, &
        error_bound_out) &
        bind(c) result(answer)
      import
      type(nurbsx_result), value :: result
      integer(c_int64_t), value :: branch
      integer(c_int64_t), intent(inout), optional :: vertices(*)
      real(c_double), intent(inout), optional :: domain(*)
      integer(c_int32_t), intent(out), optional :: contact_out
      real(c_double), intent(out), optional :: error_bound_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_result_evaluate_branch(result, branch, t, xyz, a, &
        b) &
        bind(c) result(answer)
      import
      type(nurbsx_result), value :: result
      integer(c_int64_t), value :: branch
      real(c_double), value :: t
      real(c_double), intent(inout), optional :: xyz(*)
      real(c_double), intent(inout), optional :: a(*)
      real(c_double), intent(inout), optional :: b(*)
      integer(c_int32_t) :: answer
    end function
    function nurbsx_result_get_spline(result, branch, space, degree_out, dimension_out, &
        point_count_out) &
        bind(c) result(answer)
      import
      type(nurbsx_result), value :: result
      integer(c_int64_t), value :: branch
      integer(c_int32_t), value :: space
      integer(c_int32_t), intent(out), optional :: degree_out
      integer(c_int32_t), intent(out), optional :: dimension_out
      integer(c_int64_t), intent(out), optional :: point_count_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_result_copy_spline(result, branch, space, capacity, knots, &
        points) &
        bind(c) result(answer)
      import
      type(nurbsx_result), value :: result
      integer(c_int64_t), value :: branch
      integer(c_int32_t), value :: space
      integer(c_int64_t), value :: capacity
      real(c_double), intent(inout), optional :: knots(*)
      real(c_double), intent(inout), optional :: points(*)
      integer(c_int32_t) :: answer
    end function
    function nurbsx_result_branch_to_curve(result, branch, space, curve_out) &
        bind(c) result(answer)
      import
      type(nurbsx_result), value :: result
      integer(c_int64_t), value :: branch
      integer(c_int32_t), value :: space
      type(nurbsx_curve), intent(out), optional :: curve_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_result_branch_to_polyline(result, branch, tolerance, capacity, count_out, &
        t, xyz, a, b) &
        bind(c) result(answer)
      import
      type(nurbsx_result), value :: result
      integer(c_int64_t), value :: branch
      type(nurbsx_tolerance), value :: tolerance
      integer(c_int64_t), value :: capacity
      integer(c_int64_t), intent(out), optional :: count_out
      real(c_double), intent(inout), optional :: t(*)
      real(c_double), intent(inout), optional :: xyz(*)
      real(c_double), intent(inout), optional :: a(*)
      real(c_double), intent(inout), optional :: b(*)
      integer(c_int32_t) :: answer
    end function
    function nurbsx_result_get_region(result, region, branch_count_out, normals_agree_out) &
        bind(c) result(answer)
      import
      type(nurbsx_result), value :: result
      integer(c_int64_t), value :: region
      integer(c_int64_t), intent(out), optional :: branch_count_out
      integer(c_int32_t), intent(out), optional :: normals_agree_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_result_copy_boundary(result, region, capacity, branches) &
        bind(c) result(answer)
      import
      type(nurbsx_result), value :: result
      integer(c_int64_t), value :: region
      integer(c_int64_t), value :: capacity
      integer(c_int64_t), intent(inout), optional :: branches(*)
      integer(c_int32_t) :: answer
    end function
    function nurbsx_result_copy_unresolved(result, capacity, a, b) &
        bind(c) result(answer)
      import
      type(nurbsx_result), value :: result
      integer(c_int64_t), value :: capacity
      real(c_double), intent(inout), optional :: a(*)
      real(c_double), intent(inout), optional :: b(*)
      integer(c_int32_t) :: answer
    end function
    function nurbsx_result_copy_reasons(result, capacity, reasons) &
        bind(c) result(answer)
      import
      type(nurbsx_result), value :: result
      integer(c_int64_t), value :: capacity
      integer(c_int32_t), intent(inout), optional :: reasons(*)
      integer(c_int32_t) :: answer
    end function
    function nurbsx_result_copy_strip(result, space, capacity, cells) &
        bind(c) result(answer)
      import
      type(nurbsx_result), value :: result
      integer(c_int32_t), value :: space
      integer(c_int64_t), value :: capacity
      real(c_double), intent(inout), optional :: cells(*)
      integer(c_int32_t) :: answer
    end function
    function nurbsx_result_copy_strip_points(result, capacity, xyz, a, b) &
        bind(c) result(answer)
      import
      type(nurbsx_result), value :: result
      integer(c_int64_t), value :: capacity
      real(c_double), intent(inout), optional :: xyz(*)
      real(c_double), intent(inout), optional :: a(*)
      real(c_double), intent(inout), optional :: b(*)
      integer(c_int32_t) :: answer
    end function
    function nurbsx_curve_curve_distance(context, a, b, tolerance, bounds, &
        xyz, parameters) &
        bind(c) result(answer)
      import
      type(nurbsx_context), value :: context
      type(nurbsx_curve), value :: a
      type(nurbsx_curve), value :: b
      type(nurbsx_tolerance), value :: tolerance
      real(c_double), intent(inout), optional :: bounds(*)
      real(c_double), intent(inout), optional :: xyz(*)
      real(c_double), intent(inout), optional :: parameters(*)
      integer(c_int32_t) :: answer
    end function
    function nurbsx_curve_surface_distance(context, a, b, tolerance, bounds, &
        xyz, parameters) &
        bind(c) result(answer)
      import
      type(nurbsx_context), value :: context
      type(nurbsx_curve), value :: a
      type(nurbsx_surface), value :: b
      type(nurbsx_tolerance), value :: tolerance
      real(c_double), intent(inout), optional :: bounds(*)
      real(c_double), intent(inout), optional :: xyz(*)
      real(c_double), intent(inout), optional :: parameters(*)
      integer(c_int32_t) :: answer
    end function
    function nurbsx_surface_curve_distance(context, a, b, tolerance, bounds, &
        xyz, parameters) &
        bind(c) result(answer)
      import
      type(nurbsx_context), value :: context
      type(nurbsx_surface), value :: a
      type(nurbsx_curve), value :: b
      type(nurbsx_tolerance), value :: tolerance
      real(c_double), intent(inout), optional :: bounds(*)
      real(c_double), intent(inout), optional :: xyz(*)
      real(c_double), intent(inout), optional :: parameters(*)
      integer(c_int32_t) :: answer
    end function
    function nurbsx_surface_surface_distance(context, a, b, tolerance, bounds, &
        xyz, parameters) &
        bind(c) result(answer)
      import
      type(nurbsx_context), value :: context
      type(nurbsx_surface), value :: a
      type(nurbsx_surface), value :: b
      type(nurbsx_tolerance), value :: tolerance
      real(c_double), intent(inout), optional :: bounds(*)
      real(c_double), intent(inout), optional :: xyz(*)
      real(c_double), intent(inout), optional :: parameters(*)
      integer(c_int32_t) :: answer
    end function
    function nurbsx_curve_curve_deviation(context, a, b, tolerance, bounds, &
        xyz, parameters) &
        bind(c) result(answer)
      import
      type(nurbsx_context), value :: context
      type(nurbsx_curve), value :: a
      type(nurbsx_curve), value :: b
      type(nurbsx_tolerance), value :: tolerance
      real(c_double), intent(inout), optional :: bounds(*)
      real(c_double), intent(inout), optional :: xyz(*)
      real(c_double), intent(inout), optional :: parameters(*)
      integer(c_int32_t) :: answer
    end function
    function nurbsx_curve_surface_deviation(context, a, b, tolerance, bounds, &
        xyz, parameters) &
        bind(c) result(answer)
      import
      type(nurbsx_context), value :: context
      type(nurbsx_curve), value :: a
      type(nurbsx_surface), value :: b
      type(nurbsx_tolerance), value :: tolerance
      real(c_double), intent(inout), optional :: bounds(*)
      real(c_double), intent(inout), optional :: xyz(*)
      real(c_double), intent(inout), optional :: parameters(*)
      integer(c_int32_t) :: answer
    end function
    function nurbsx_surface_curve_deviation(context, a, b, tolerance, bounds, &
        xyz, parameters) &
        bind(c) result(answer)
      import
      type(nurbsx_context), value :: context
      type(nurbsx_surface), value :: a
      type(nurbsx_curve), value :: b
      type(nurbsx_tolerance), value :: tolerance
      real(c_double), intent(inout), optional :: bounds(*)
      real(c_double), intent(inout), optional :: xyz(*)
      real(c_double), intent(inout), optional :: parameters(*)
      integer(c_int32_t) :: answer
    end function
    function nurbsx_surface_surface_deviation(context, a, b, tolerance, bounds, &
        xyz, parameters) &
        bind(c) result(answer)
      import
      type(nurbsx_context), value :: context
      type(nurbsx_surface), value :: a
      type(nurbsx_surface), value :: b
      type(nurbsx_tolerance), value :: tolerance
      real(c_double), intent(inout), optional :: bounds(*)
      real(c_double), intent(inout), optional :: xyz(*)
      real(c_double), intent(inout), optional :: parameters(*)
      integer(c_int32_t) :: answer
    end function
    function nurbsx_curve_create(descriptor, curve_out) &
        bind(c) result(answer)
      import
      type(nurbsx_descriptor), intent(in) :: descriptor
      type(nurbsx_curve), intent(out), optional :: curve_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_curve_create_segment(start, end, curve_out) &
        bind(c) result(answer)
      import
      real(c_double), intent(in), optional :: start(*)
      real(c_double), intent(in), optional :: end(*)
      type(nurbsx_curve), intent(out), optional :: curve_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_curve_create_arc(frame, radius, start_angle, end_angle, curve_out) &
        bind(c) result(answer)
      import
      real(c_double), intent(in), optional :: frame(*)
      real(c_double), value :: radius
      real(c_double), value :: start_angle
      real(c_double), value :: end_angle
      type(nurbsx_curve), intent(out), optional :: curve_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_curve_get_domain(curve, domain) &
        bind(c) result(answer)
      import
      type(nurbsx_curve), value :: curve
      real(c_double), intent(inout), optional :: domain(*)
      integer(c_int32_t) :: answer
    end function
    function nurbsx_curve_evaluate(curve, t, order, xyz) &
        bind(c) result(answer)
      import
      type(nurbsx_curve), value :: curve
      real(c_double), value :: t
      integer(c_int32_t), value :: order
      real(c_double), intent(inout), optional :: xyz(*)
      integer(c_int32_t) :: answer
    end function
    function nurbsx_surface_create(descriptor, surface_out) &
        bind(c) result(answer)
      import
      type(nurbsx_descriptor), intent(in) :: descriptor
      type(nurbsx_surface), intent(out), optional :: surface_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_surface_create_plane(frame, domain, surface_out) &
        bind(c) result(answer)
      import
      real(c_double), intent(in), optional :: frame(*)
      real(c_double), intent(in), optional :: domain(*)
      type(nurbsx_surface), intent(out), optional :: surface_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_surface_create_cylinder(frame, radius, height, surface_out) &
        bind(c) result(answer)
      import
      real(c_double), intent(in), optional :: frame(*)
      real(c_double), value :: radius
      real(c_double), value :: height
      type(nurbsx_surface), intent(out), optional :: surface_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_surface_create_cone(frame, base_radius, top_radius, height, surface_out) &
        bind(c) result(answer)
      import
      real(c_double), intent(in), optional :: frame(*)
      real(c_double), value :: base_radius
      real(c_double), value :: top_radius
      real(c_double), value :: height
      type(nurbsx_surface), intent(out), optional :: surface_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_surface_create_sphere(frame, radius, surface_out) &
        bind(c) result(answer)
      import
      real(c_double), intent(in), optional :: frame(*)
      real(c_double), value :: radius
      type(nurbsx_surface), intent(out), optional :: surface_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_surface_create_torus(frame, major_radius, minor_radius, surface_out) &
        bind(c) result(answer)
      import
      real(c_double), intent(in), optional :: frame(*)
      real(c_double), value :: major_radius
      real(c_double), value :: minor_radius
      type(nurbsx_surface), intent(out), optional :: surface_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_surface_get_domain(surface, domain) &
        bind(c) result(answer)
      import
      type(nurbsx_surface), value :: surface
      real(c_double), intent(inout), optional :: domain(*)
      integer(c_int32_t) :: answer
    end function
    function nurbsx_surface_evaluate(surface, u, v, order, xyz) &
        bind(c) result(answer)
      import
      type(nurbsx_surface), value :: surface
      real(c_double), value :: u
      real(c_double), value :: v
      integer(c_int32_t), value :: order
      real(c_double), intent(inout), optional :: xyz(*)
      integer(c_int32_t) :: answer
    end function
    function nurbsx_surface_evaluate_normals(surface, count, parameters, normals) &
        bind(c) result(answer)
      import
      type(nurbsx_surface), value :: surface
      integer(c_int64_t), value :: count
      real(c_double), intent(in), optional :: parameters(*)
      real(c_double), intent(inout), optional :: normals(*)
      integer(c_int32_t) :: answer
    end function
    function nurbsx_surface_evaluate_implicit_normals(surface, count, points, normals) &
        bind(c) result(answer)
      import
      type(nurbsx_surface), value :: surface
      integer(c_int64_t), value :: count
      real(c_double), intent(in), optional :: points(*)
      real(c_double), intent(inout), optional :: normals(*)
      integer(c_int32_t) :: answer
    end function
    function nurbsx_surface_create_gregory(points, twins, surface_out) &
        bind(c) result(answer)
      import
      real(c_double), intent(in), optional :: points(*)
      real(c_double), intent(in), optional :: twins(*)
      type(nurbsx_surface), intent(out), optional :: surface_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_gregory_convert(points, twins, net) &
        bind(c) result(answer)
      import
      real(c_double), intent(in), optional :: points(*)
      real(c_double), intent(in), optional :: twins(*)
      real(c_double), intent(inout), optional :: net(*)
      integer(c_int32_t) :: answer
    end function
    function nurbsx_model_slice(context, model, normal, count, heights, &
        tolerance, slices) &
        bind(c) result(answer)
      import
      type(nurbsx_context), value :: context
      type(nurbsx_model), value :: model
      real(c_double), intent(in), optional :: normal(*)
      integer(c_int64_t), value :: count
      real(c_double), intent(in), optional :: heights(*)
      type(nurbsx_tolerance), value :: tolerance
      type(nurbsx_slice), intent(inout), optional :: slices(*)
      integer(c_int32_t) :: answer
    end function
    function nurbsx_slice_count(slice, loop_count_out, unresolved_count_out) &
        bind(c) result(answer)
      import
      type(nurbsx_slice), value :: slice
      integer(c_int64_t), intent(out), optional :: loop_count_out
      integer(c_int64_t), intent(out), optional :: unresolved_count_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_slice_copy_unresolved(slice, capacity, indices) &
        bind(c) result(answer)
      import
      type(nurbsx_slice), value :: slice
      integer(c_int64_t), value :: capacity
      integer(c_int64_t), intent(inout), optional :: indices(*)
      integer(c_int32_t) :: answer
    end function
    function nurbsx_slice_get_loop(slice, loop, curve_count_out, length_out, area_out, &
        is_closed_out, parent_out, body_out) &
        bind(c) result(answer)
      import
      type(nurbsx_slice), value :: slice
      integer(c_int64_t), value :: loop
      integer(c_int64_t), intent(out), optional :: curve_count_out
      real(c_double), intent(out), optional :: length_out
      real(c_double), intent(out), optional :: area_out
      integer(c_int32_t), intent(out), optional :: is_closed_out
      integer(c_int64_t), intent(out), optional :: parent_out
      integer(c_int64_t), intent(out), optional :: body_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_slice_get_curve(slice, loop, curve, face_out, degree_out, &
        point_count_out) &
        bind(c) result(answer)
      import
      type(nurbsx_slice), value :: slice
      integer(c_int64_t), value :: loop
      integer(c_int64_t), value :: curve
      integer(c_int64_t), intent(out), optional :: face_out
      integer(c_int32_t), intent(out), optional :: degree_out
      integer(c_int64_t), intent(out), optional :: point_count_out
      integer(c_int32_t) :: answer
    end function
    function nurbsx_slice_copy_curve(slice, loop, curve, capacity, knots, &
        points, weights) &
        bind(c) result(answer)
      import
      type(nurbsx_slice), value :: slice
      integer(c_int64_t), value :: loop
      integer(c_int64_t), value :: curve
      integer(c_int64_t), value :: capacity
      real(c_double), intent(inout), optional :: knots(*)
      real(c_double), intent(inout), optional :: points(*)
      real(c_double), intent(inout), optional :: weights(*)
      integer(c_int32_t) :: answer
    end function
    function nurbsx_version() &
        bind(c) result(answer)
      import
      type(c_ptr) :: answer
    end function
    function nurbsx_abi_revision() &
        bind(c) result(answer)
      import
      integer(c_int32_t) :: answer
    end function
    function nurbsx_error_message() &
        bind(c) result(answer)
      import
      type(c_ptr) :: answer
    end function
    function nurbsx_error_raise(message) &
        bind(c) result(answer)
      import
      character(kind=c_char), intent(in), optional :: message(*)
      integer(c_int32_t) :: answer
    end function
  end interface

contains

  ! The handles have no intent, and a null one is not written, so a constant or an intent(in) may be freed.
  subroutine nurbsx_body_free(body)
    type(nurbsx_body) :: body
    interface
      subroutine free_body(handle) bind(c, name='nurbsx_body_free')
        import
        type(nurbsx_body), value :: handle
      end subroutine
    end interface

    if (.not. c_associated(body%pointer)) return
    call free_body(body)
    body%pointer = c_null_ptr
  end subroutine

  subroutine nurbsx_enclosure_free(enclosure)
    type(nurbsx_enclosure) :: enclosure
    interface
      subroutine free_enclosure(handle) bind(c, name='nurbsx_enclosure_free')
        import
        type(nurbsx_enclosure), value :: handle
      end subroutine
    end interface

    if (.not. c_associated(enclosure%pointer)) return
    call free_enclosure(enclosure)
    enclosure%pointer = c_null_ptr
  end subroutine

  subroutine nurbsx_model_intersection_free(pairs)
    type(nurbsx_model_intersection) :: pairs
    interface
      subroutine free_pairs(handle) bind(c, name='nurbsx_model_intersection_free')
        import
        type(nurbsx_model_intersection), value :: handle
      end subroutine
    end interface

    if (.not. c_associated(pairs%pointer)) return
    call free_pairs(pairs)
    pairs%pointer = c_null_ptr
  end subroutine

  subroutine nurbsx_clashes_free(clashes)
    type(nurbsx_clashes) :: clashes
    interface
      subroutine free_clashes(handle) bind(c, name='nurbsx_clashes_free')
        import
        type(nurbsx_clashes), value :: handle
      end subroutine
    end interface

    if (.not. c_associated(clashes%pointer)) return
    call free_clashes(clashes)
    clashes%pointer = c_null_ptr
  end subroutine

  subroutine nurbsx_tolerance_free(tolerance)
    type(nurbsx_tolerance) :: tolerance
    interface
      subroutine free_tolerance(handle) bind(c, name='nurbsx_tolerance_free')
        import
        type(nurbsx_tolerance), value :: handle
      end subroutine
    end interface

    if (.not. c_associated(tolerance%pointer)) return
    call free_tolerance(tolerance)
    tolerance%pointer = c_null_ptr
  end subroutine

  subroutine nurbsx_context_free(context)
    type(nurbsx_context) :: context
    interface
      subroutine free_context(handle) bind(c, name='nurbsx_context_free')
        import
        type(nurbsx_context), value :: handle
      end subroutine
    end interface

    if (.not. c_associated(context%pointer)) return
    call free_context(context)
    context%pointer = c_null_ptr
  end subroutine

  subroutine nurbsx_face_free(face)
    type(nurbsx_face) :: face
    interface
      subroutine free_face(handle) bind(c, name='nurbsx_face_free')
        import
        type(nurbsx_face), value :: handle
      end subroutine
    end interface

    if (.not. c_associated(face%pointer)) return
    call free_face(face)
    face%pointer = c_null_ptr
  end subroutine

  subroutine nurbsx_journal_free(journal)
    type(nurbsx_journal) :: journal
    interface
      subroutine free_journal(handle) bind(c, name='nurbsx_journal_free')
        import
        type(nurbsx_journal), value :: handle
      end subroutine
    end interface

    if (.not. c_associated(journal%pointer)) return
    call free_journal(journal)
    journal%pointer = c_null_ptr
  end subroutine

  subroutine nurbsx_knowledge_free(knowledge)
    type(nurbsx_knowledge) :: knowledge
    interface
      subroutine free_knowledge(handle) bind(c, name='nurbsx_knowledge_free')
        import
        type(nurbsx_knowledge), value :: handle
      end subroutine
    end interface

    if (.not. c_associated(knowledge%pointer)) return
    call free_knowledge(knowledge)
    knowledge%pointer = c_null_ptr
  end subroutine

  subroutine nurbsx_body_intersection_free(intersection)
    type(nurbsx_body_intersection) :: intersection
    interface
      subroutine free_intersection(handle) bind(c, name='nurbsx_body_intersection_free')
        import
        type(nurbsx_body_intersection), value :: handle
      end subroutine
    end interface

    if (.not. c_associated(intersection%pointer)) return
    call free_intersection(intersection)
    intersection%pointer = c_null_ptr
  end subroutine

  subroutine nurbsx_mesh_free(mesh)
    type(nurbsx_mesh) :: mesh
    interface
      subroutine free_mesh(handle) bind(c, name='nurbsx_mesh_free')
        import
        type(nurbsx_mesh), value :: handle
      end subroutine
    end interface

    if (.not. c_associated(mesh%pointer)) return
    call free_mesh(mesh)
    mesh%pointer = c_null_ptr
  end subroutine

  subroutine nurbsx_model_free(model)
    type(nurbsx_model) :: model
    interface
      subroutine free_model(handle) bind(c, name='nurbsx_model_free')
        import
        type(nurbsx_model), value :: handle
      end subroutine
    end interface

    if (.not. c_associated(model%pointer)) return
    call free_model(model)
    model%pointer = c_null_ptr
  end subroutine

  subroutine nurbsx_pairs_free(pairs)
    type(nurbsx_pairs) :: pairs
    interface
      subroutine free_pairs(handle) bind(c, name='nurbsx_pairs_free')
        import
        type(nurbsx_pairs), value :: handle
      end subroutine
    end interface

    if (.not. c_associated(pairs%pointer)) return
    call free_pairs(pairs)
    pairs%pointer = c_null_ptr
  end subroutine

  subroutine nurbsx_result_free(result)
    type(nurbsx_result) :: result
    interface
      subroutine free_result(handle) bind(c, name='nurbsx_result_free')
        import
        type(nurbsx_result), value :: handle
      end subroutine
    end interface

    if (.not. c_associated(result%pointer)) return
    call free_result(result)
    result%pointer = c_null_ptr
  end subroutine

  subroutine nurbsx_curve_free(curve)
    type(nurbsx_curve) :: curve
    interface
      subroutine free_curve(handle) bind(c, name='nurbsx_curve_free')
        import
        type(nurbsx_curve), value :: handle
      end subroutine
    end interface

    if (.not. c_associated(curve%pointer)) return
    call free_curve(curve)
    curve%pointer = c_null_ptr
  end subroutine

  subroutine nurbsx_surface_free(surface)
    type(nurbsx_surface) :: surface
    interface
      subroutine free_surface(handle) bind(c, name='nurbsx_surface_free')
        import
        type(nurbsx_surface), value :: handle
      end subroutine
    end interface

    if (.not. c_associated(surface%pointer)) return
    call free_surface(surface)
    surface%pointer = c_null_ptr
  end subroutine

  subroutine nurbsx_slice_free(slice)
    type(nurbsx_slice) :: slice
    interface
      subroutine free_slice(handle) bind(c, name='nurbsx_slice_free')
        import
        type(nurbsx_slice), value :: handle
      end subroutine
    end interface

    if (.not. c_associated(slice%pointer)) return
    call free_slice(slice)
    slice%pointer = c_null_ptr
  end subroutine
  ! Written from nurbsx.h: end.

  ! A string of nurbsx, such as that of nurbsx_version().
  function nurbsx_string(pointer) result(text)
    type(c_ptr), intent(in) :: pointer
    character(len=:), allocatable :: text
    character(kind=c_char), pointer :: letters(:)
    integer :: length

    length = 0
    do
      call c_f_pointer(pointer, letters, [length + 1])
      if (letters(length + 1) == c_null_char) exit
      length = length + 1
    end do
    allocate (character(len=length) :: text)
    if (length > 0) text = transfer(letters(:length), text)
  end function

  ! The argument and the cause of this thread's last failure.
  function nurbsx_message() result(text)
    character(len=:), allocatable :: text

    text = nurbsx_string(nurbsx_error_message())
  end function

  ! Makes a curve from its full knots and points(2 or 3, n), with weights(n) if it is rational.
  function nurbsx_curve_from_arrays(degree, knots, points, curve_out, weights) result(status)
    integer, intent(in) :: degree
    real(c_double), intent(in), target, contiguous :: knots(:), points(:, :)
    type(nurbsx_curve), intent(out) :: curve_out
    real(c_double), intent(in), target, contiguous, optional :: weights(..)
    integer(c_int32_t) :: status
    type(nurbsx_descriptor) :: net

    call describe(net, size(points, 1), c_loc(points))
    call set_axis(net, 1, degree, size(points, 2), size(knots), c_loc(knots), 1)
    status = NURBSX_OK
    if (present(weights)) call set_weights(net, weights, [size(points, 2)], status)
    if (status == NURBSX_OK) status = nurbsx_curve_create(net, curve_out)
  end function

  ! Makes a surface from its full knots and points(3, along u, along v), with weights(along u, along v) if it is rational.
  function nurbsx_surface_from_arrays(degree, knots_u, knots_v, points, surface_out, weights) result(status)
    integer, intent(in) :: degree(2)
    real(c_double), intent(in), target, contiguous :: knots_u(:), knots_v(:), points(:, :, :)
    type(nurbsx_surface), intent(out) :: surface_out
    real(c_double), intent(in), target, contiguous, optional :: weights(..)
    integer(c_int32_t) :: status
    type(nurbsx_descriptor) :: net

    call describe(net, size(points, 1), c_loc(points))
    call set_axis(net, 1, degree(1), size(points, 2), size(knots_u), c_loc(knots_u), 1)
    call set_axis(net, 2, degree(2), size(points, 3), size(knots_v), c_loc(knots_v), size(points, 2))
    status = NURBSX_OK
    if (present(weights)) call set_weights(net, weights, [size(points, 2), size(points, 3)], status)
    if (status == NURBSX_OK) status = nurbsx_surface_create(net, surface_out)
  end function

  ! Reads a STEP or an IGES file. The path needs no c_null_char, and trailing blanks do not count.
  function nurbsx_model_from_file(path, model_out, unit, file_unit, context) result(status)
    character(len=*), intent(in) :: path
    type(nurbsx_model), intent(out) :: model_out
    real(c_double), intent(in), optional :: unit, file_unit
    type(nurbsx_context), intent(in), optional :: context
    integer(c_int32_t) :: status
    real(c_double) :: units(2)
    type(nurbsx_context) :: own

    units = 0
    if (present(unit)) units(1) = unit
    if (present(file_unit)) units(2) = file_unit
    if (present(context)) own = context
    status = nurbsx_model_read(own, trim(path) // c_null_char, units(1), units(2), model_out)
  end function

  ! Builds a body as nurbsx_body_build does, with the counts taken from the arrays. Those that are left out are empty or null.
  function nurbsx_body_from_arrays(surfaces, body_out, senses, face_ends, loop_ends, coedge_edges, coedge_senses, paths, &
                                   curves, edge_vertices, points, sewing, context) result(status)
    type(nurbsx_surface), intent(in) :: surfaces(:)
    type(nurbsx_body), intent(out) :: body_out
    integer(c_int32_t), intent(in), contiguous, optional :: senses(:), coedge_senses(:)
    integer(c_int64_t), intent(in), contiguous, optional :: face_ends(:), loop_ends(:), coedge_edges(:), edge_vertices(:, :)
    type(nurbsx_curve), intent(in), contiguous, optional :: paths(:), curves(:)
    real(c_double), intent(in), contiguous, optional :: points(:, :)
    type(nurbsx_tolerance), intent(in), optional :: sewing
    type(nurbsx_context), intent(in), optional :: context
    integer(c_int32_t) :: status
    integer(c_int64_t) :: vertices, edges, coedges, loops, faces
    type(nurbsx_tolerance) :: own_sewing
    type(nurbsx_context) :: own_context

    vertices = 0; edges = 0; coedges = 0; loops = 0; faces = size(surfaces)
    if (present(points)) vertices = size(points, 2)
    if (present(curves)) edges = size(curves)
    if (present(coedge_edges)) coedges = size(coedge_edges)
    if (present(loop_ends)) loops = size(loop_ends)
    if (present(sewing)) own_sewing = sewing
    if (present(context)) own_context = context

    status = NURBSX_OK
    if (present(points)) call need_shape('points', shape(points), [3_c_int64_t, vertices], status)
    if (present(edge_vertices)) call need_shape('edge_vertices', shape(edge_vertices), [2_c_int64_t, edges], status)
    if (present(coedge_senses)) call need_shape('coedge_senses', shape(coedge_senses), [coedges], status)
    if (present(paths)) call need_shape('paths', shape(paths), [coedges], status)
    if (present(senses)) call need_shape('senses', shape(senses), [faces], status)
    if (present(face_ends)) call need_shape('face_ends', shape(face_ends), [faces], status)
    if (status /= NURBSX_OK) return
    status = nurbsx_body_build(own_context, vertices, points, edges, curves, edge_vertices, coedges, coedge_edges, &
                               coedge_senses, paths, loops, loop_ends, faces, surfaces, senses, face_ends, own_sewing, body_out)
  end function

  ! A body's name; empty if the handle is null.
  function nurbsx_body_name(body) result(name)
    type(nurbsx_body), intent(in) :: body
    character(len=:), allocatable :: name
    integer(c_int64_t) :: length

    if (nurbsx_body_get_name(body, 0_c_int64_t, length) < 0) length = 1
    allocate (character(len=length) :: name)
    if (nurbsx_body_get_name(body, length, name=name) < 0) length = 1
    name = name(:length - 1)
  end function

  ! The text of a model's message; empty if there is no such message.
  function nurbsx_model_message(model, message) result(text)
    type(nurbsx_model), intent(in) :: model
    integer(c_int64_t), intent(in) :: message
    character(len=:), allocatable :: text
    integer(c_int64_t) :: length

    if (nurbsx_model_get_message(model, message, 0_c_int64_t, length) < 0) length = 1
    allocate (character(len=length) :: text)
    if (nurbsx_model_get_message(model, message, length, text=text) < 0) length = 1
    text = text(:length - 1)
  end function

  subroutine need_shape(name, given, wanted, status)
    character(len=*), intent(in) :: name
    integer, intent(in) :: given(:)
    integer(c_int64_t), intent(in) :: wanted(:)
    integer(c_int32_t), intent(inout) :: status
    character(len=200) :: has, needs

    if (all(given == wanted)) return
    write (has, '(*(i0, :, " x "))') given
    write (needs, '(*(i0, :, " x "))') wanted
    status = nurbsx_error_raise(name // ' has ' // trim(has) // ' entries, and needs ' // trim(needs) // c_null_char)
  end subroutine

  subroutine describe(net, coordinates, points)
    type(nurbsx_descriptor), intent(out) :: net
    integer, intent(in) :: coordinates
    type(c_ptr), intent(in) :: points

    net%size = c_sizeof(net)
    net%dimension = coordinates
    net%points = points
  end subroutine

  ! Neighbours along this parameter are `step` points apart.
  subroutine set_axis(net, axis, degree, point_count, knot_count, knots, step)
    type(nurbsx_descriptor), intent(inout) :: net
    integer, intent(in) :: axis, degree, point_count, knot_count, step
    type(c_ptr), intent(in) :: knots

    net%degree(axis) = degree
    net%point_count(axis) = point_count
    net%knot_count(axis) = knot_count
    net%knots(axis) = knots
    net%weight_stride(axis) = step
    net%point_stride(axis) = net%weight_stride(axis) * net%dimension
  end subroutine

  ! The weights are read in the order of their elements. They are refused if there are too few, or if the columns of a
  ! grid have another length than those of the points.
  subroutine set_weights(net, weights, wanted, status)
    type(nurbsx_descriptor), intent(inout) :: net
    real(c_double), intent(in), target, contiguous :: weights(..)
    integer, intent(in) :: wanted(:)
    integer(c_int32_t), intent(inout) :: status
    character(len=200) :: given, needed
    logical :: fits

    ! An array of assumed size, or one that is given by its first element, does not tell its length.
    fits = rank(weights) == 0 .or. any(shape(weights) < 0) .or. size(weights) >= product(wanted)
    if (rank(weights) == 2 .and. size(wanted) == 2) fits = fits .and. size(weights, 1) == wanted(1)
    if (fits) then
      net%weight_form = NURBSX_WEIGHTS_SEPARATE
      net%weights = c_loc(weights)
    else
      write (given, '(*(i0, :, " x "))') shape(weights)
      write (needed, '(*(i0, :, " x "))') wanted
      status = nurbsx_error_raise('weights has ' // trim(given) // ' entries, and points calls for ' // trim(needed) &
                                  // c_null_char)
    end if
  end subroutine
end module
