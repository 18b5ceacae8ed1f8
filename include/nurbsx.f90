! nurbsx for Fortran 2018: every function of nurbsx.h, under the same name and with the same arguments.
! SPDX-License-Identifier: MIT OR Apache-2.0
!
! nurbsx.h documents each call. Here:
! - A handle is a derived type that starts out null, so nurbsx_context() is the null context.
! - An array that C may give as null is left out. Arrays of any rank will do: points(3, n) is n points.
! - Counts and indices are integer(c_int64_t), and indices start at 0. Strings end in c_null_char.
module nurbsx
  use, intrinsic :: iso_c_binding, only: c_char, c_double, c_f_pointer, c_funptr, c_int32_t, c_int64_t, c_loc, &
    c_null_char, c_null_ptr, c_ptr, c_sizeof
  implicit none
  private :: c_f_pointer, c_loc, c_sizeof, describe, set_axis

  ! Written from nurbsx.h: start.
  ! Written from nurbsx.h: end.

contains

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

  ! Makes a curve from its full knots and points(2 or 3, n).
  function nurbsx_curve_from_arrays(degree, knots, points, curve_out, weights) result(status)
    integer, intent(in) :: degree
    real(c_double), intent(in), target, contiguous :: knots(:), points(:, :)
    type(nurbsx_curve), intent(out) :: curve_out
    real(c_double), intent(in), target, optional :: weights(size(points, 2))
    integer(c_int32_t) :: status
    type(nurbsx_descriptor) :: net

    call describe(net, size(points, 1), c_loc(points))
    call set_axis(net, 1, degree, size(points, 2), size(knots), c_loc(knots), 1)
    if (present(weights)) net%weight_form = NURBSX_WEIGHTS_SEPARATE
    if (present(weights)) net%weights = c_loc(weights)
    status = nurbsx_curve_create(net, curve_out)
  end function

  ! Makes a surface from its full knots and points(3, along u, along v).
  function nurbsx_surface_from_arrays(degree, knots_u, knots_v, points, surface_out, weights) result(status)
    integer, intent(in) :: degree(2)
    real(c_double), intent(in), target, contiguous :: knots_u(:), knots_v(:), points(:, :, :)
    type(nurbsx_surface), intent(out) :: surface_out
    real(c_double), intent(in), target, optional :: weights(size(points, 2), size(points, 3))
    integer(c_int32_t) :: status
    type(nurbsx_descriptor) :: net

    call describe(net, size(points, 1), c_loc(points))
    call set_axis(net, 1, degree(1), size(points, 2), size(knots_u), c_loc(knots_u), 1)
    call set_axis(net, 2, degree(2), size(points, 3), size(knots_v), c_loc(knots_v), size(points, 2))
    if (present(weights)) net%weight_form = NURBSX_WEIGHTS_SEPARATE
    if (present(weights)) net%weights = c_loc(weights)
    status = nurbsx_surface_create(net, surface_out)
  end function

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
end module
