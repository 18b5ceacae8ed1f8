program first
  use nurbsx
  implicit none
  real(c_double) :: points(2, 3) = reshape([-1, 1, 0, -1, 1, 1], [2, 3]), xyz(3, 2)
  type(nurbsx_curve) :: parabola, line
  type(nurbsx_tolerance) :: tolerance
  type(nurbsx_result) :: found
  integer(c_int64_t) :: count

  call check(nurbsx_curve_from_arrays(2, [0d0, 0d0, 0d0, 1d0, 1d0, 1d0], points, parabola))
  call check(nurbsx_curve_create_segment([-1d0, 0.25d0, 0d0], [1d0, 0.25d0, 0d0], line))
  call check(nurbsx_tolerance_create(1d-9, tolerance))
  call check(nurbsx_curve_curve_intersect(nurbsx_context(), parabola, line, tolerance, found))
  call check(nurbsx_result_count(found, NURBSX_PART_POINTS, count))
  call check(nurbsx_result_copy_points(found, 2_c_int64_t, xyz=xyz))
  print '(i0, a, *(f7.3))', count, ' points, at x =', xyz(1, :count)

  call nurbsx_result_free(found)
  call nurbsx_tolerance_free(tolerance)
  call nurbsx_curve_free(line)
  call nurbsx_curve_free(parabola)
contains
  subroutine check(status)
    integer(c_int32_t), intent(in) :: status
    if (status < 0) error stop nurbsx_message()
  end subroutine
end program
