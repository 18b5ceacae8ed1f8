! What the Fortran module adds to the C functions: the shapes of weights, a callback, descriptors, and freeing.
module watching
  use nurbsx
  implicit none
contains
  ! Counts its calls, and says to stop.
  function stop_at_once(share, user_data) bind(c) result(answer)
    real(c_double), value :: share
    type(c_ptr), value :: user_data
    integer(c_int32_t) :: answer
    integer, pointer :: calls

    call c_f_pointer(user_data, calls)
    if (share >= 0) calls = calls + 1
    answer = 0
  end function
end module

program module_test
  use nurbsx
  use watching, only: stop_at_once
  implicit none
  real(c_double), target :: knots(6) = [0, 0, 0, 1, 1, 1], quarter(2, 3) = reshape([1, 0, 1, 1, 0, 1], [2, 3])
  real(c_double) :: weights(3, 2), wall(3, 3, 2)

  weights = spread([1d0, sqrt(0.5d0), 1d0], 2, 2)
  wall(1:2, :, :) = spread(quarter, 3, 2)
  wall(3, :, :) = spread([0d0, 1d0], 1, 3)
  call weights_of_a_curve(weights)
  call weights_of_a_surface()
  call a_descriptor()
  call a_callback()
contains
  subroutine weights_of_a_curve(unsized)
    real(c_double), intent(in) :: unsized(*)
    real(c_double) :: rows(2, 3)
    type(nurbsx_curve) :: arc

    rows = transpose(weights)
    call check(nurbsx_curve_from_arrays(2, knots, quarter, arc, rows(1, :)))
    call expect_round_curve(arc)
    call check(nurbsx_curve_from_arrays(2, knots, quarter, arc, unsized))
    call expect_round_curve(arc)
    call refused(nurbsx_curve_from_arrays(2, knots, quarter, arc, weights(:2, 1)), 'has 2 entries, and points calls for 3')
    if (c_associated(arc%pointer)) error stop 'a refused curve is not null'
  end subroutine

  subroutine expect_round_curve(arc)
    type(nurbsx_curve), intent(inout) :: arc
    real(c_double) :: xyz(3)

    call check(nurbsx_curve_evaluate(arc, 0.3d0, 0, xyz))
    if (abs(norm2(xyz) - 1) > 1d-15) error stop 'the curve is not round'
    call nurbsx_curve_free(arc)
    if (c_associated(arc%pointer)) error stop 'a freed handle is not null'
    call nurbsx_curve_free(arc)
  end subroutine

  subroutine weights_of_a_surface()
    real(c_double), parameter :: along_v(4) = [0, 0, 1, 1]
    type(nurbsx_surface) :: pipe

    call check(nurbsx_surface_from_arrays([2, 1], knots, along_v, wall, pipe, weights))
    call expect_round_surface(pipe)
    call check(nurbsx_surface_from_arrays([2, 1], knots, along_v, wall, pipe, [weights]))
    call expect_round_surface(pipe)
    call refused(nurbsx_surface_from_arrays([2, 1], knots, along_v, wall, pipe, transpose(weights)), &
                 'weights has 2 x 3 entries, and points calls for 3 x 2')
    call refused(nurbsx_surface_from_arrays([2, 1], knots, along_v, wall, pipe, weights(:, :1)), 'has 3 x 1 entries')
  end subroutine

  subroutine expect_round_surface(pipe)
    type(nurbsx_surface), intent(in) :: pipe
    real(c_double) :: xyz(3)

    call check(nurbsx_surface_evaluate(pipe, 0.3d0, 0.6d0, 0, xyz))
    if (abs(norm2(xyz(:2)) - 1) > 1d-15) error stop 'the surface is not round'
    call nurbsx_surface_free(pipe)
  end subroutine

  subroutine a_descriptor()
    type(nurbsx_descriptor) :: net
    type(nurbsx_curve) :: parabola
    real(c_double) :: xyz(3)

    net = nurbsx_descriptor(size=c_sizeof(net), dimension=2, degree=[2, 0], point_count=[3, 0], knot_count=[6, 0], &
                            knots=[c_loc(knots), c_null_ptr], points=c_loc(quarter))
    call check(nurbsx_curve_create(net, parabola))
    call check(nurbsx_curve_evaluate(parabola, 0.5d0, 0, xyz))
    if (any(abs(xyz(:2) - 0.75d0) > 1d-15)) error stop 'descriptor'
    call nurbsx_curve_free(parabola)
  end subroutine

  subroutine a_callback()
    procedure(nurbsx_progress), pointer :: callback
    integer, target, volatile :: calls
    type(nurbsx_context) :: context
    type(nurbsx_tolerance) :: tolerance
    type(nurbsx_surface) :: ball
    type(nurbsx_result) :: found

    calls = 0
    callback => stop_at_once
    call check(nurbsx_context_create(context))
    call check(nurbsx_context_set_progress(context, c_funloc(callback), c_loc(calls)))
    call check(nurbsx_tolerance_create(1d-6, tolerance))
    call check(nurbsx_surface_create_sphere(radius=1d0, surface_out=ball))
    if (nurbsx_surface_surface_intersect(context, ball, ball, tolerance, found) /= NURBSX_PARTIAL) error stop 'no stop'
    if (calls == 0) error stop 'no call'
    call check(nurbsx_context_set_progress(context, c_null_funptr, c_null_ptr))

    call nurbsx_result_free(found)
    call nurbsx_surface_free(ball)
    call nurbsx_tolerance_free(tolerance)
    call nurbsx_context_free(context)
    call nurbsx_context_free(nurbsx_context())
  end subroutine

  subroutine check(status)
    integer(c_int32_t), intent(in) :: status
    if (status /= NURBSX_OK) error stop nurbsx_message()
  end subroutine

  subroutine refused(status, words)
    integer(c_int32_t), intent(in) :: status
    character(len=*), intent(in) :: words
    if (status /= NURBSX_ERROR_ARGUMENT) error stop words
    if (index(nurbsx_message(), words) == 0) error stop nurbsx_message()
  end subroutine
end program
