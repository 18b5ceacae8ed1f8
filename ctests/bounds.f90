! A distance, a deviation, and the reason of an unresolved box.
program bounds_and_reasons
  use nurbsx
  implicit none
  type(nurbsx_surface) :: inner, outer
  type(nurbsx_tolerance) :: tolerance
  type(nurbsx_context) :: context
  type(nurbsx_result) :: found
  real(c_double) :: bounds(2), xyz(3, 2)
  integer(c_int64_t) :: count
  integer(c_int32_t), allocatable :: reasons(:)

  call check(nurbsx_surface_create_sphere(radius=1d0, surface_out=inner))
  call check(nurbsx_surface_create_sphere(radius=1.25d0, surface_out=outer))
  call check(nurbsx_tolerance_create(1d-6, tolerance))
  call check(nurbsx_context_create(context))

  call check(nurbsx_surface_surface_distance(context, inner, outer, tolerance, bounds, xyz))
  if (any(abs(bounds - 0.25d0) > 1d-6) .or. abs(norm2(xyz(:, 2)) - 1.25d0) > 1d-12) error stop 'distance'
  call check(nurbsx_surface_surface_deviation(context, outer, inner, tolerance, bounds))
  if (any(abs(bounds - 0.25d0) > 1d-6)) error stop 'deviation'

  call check(nurbsx_context_cancel(context))
  if (nurbsx_surface_surface_intersect(context, inner, outer, tolerance, found) /= NURBSX_PARTIAL) error stop 'cancel'
  call check(nurbsx_result_count(found, NURBSX_PART_UNRESOLVED, count))
  allocate (reasons(count))
  call check(nurbsx_result_copy_reasons(found, count, reasons))
  if (any(reasons /= NURBSX_REASON_CANCEL)) error stop 'reasons'

  call nurbsx_result_free(found)
  call nurbsx_context_free(context)
  call nurbsx_tolerance_free(tolerance)
  call nurbsx_surface_free(outer)
  call nurbsx_surface_free(inner)
contains
  subroutine check(status)
    integer(c_int32_t), intent(in) :: status
    if (status /= NURBSX_OK) error stop nurbsx_message()
  end subroutine
end program
