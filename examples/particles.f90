! Traces particles that bounce inside a NURBS ellipsoid.
!
! In an ellipsoid with half axes h, a particle at x with direction d keeps the value of sum(x d / h^2) from
! one bounce to the next. The program checks that, and so every hit and every normal.
program particles
  use nurbsx
  implicit none
  integer(c_int64_t), parameter :: n = 500
  real(c_double), parameter :: half(3) = [3d0, 2d0, 1.5d0]
  real(c_double) :: x(3, n), d(3, n), t(n), uv(2, n), normals(3, n), kept(n), drift
  integer(c_int64_t) :: ends(n)
  type(nurbsx_context) :: context
  type(nurbsx_tolerance) :: tolerance
  type(nurbsx_surface) :: wall
  integer :: bounce, i

  call make_ellipsoid(wall)
  call check(nurbsx_tolerance_create(1d-9, tolerance))
  call check(nurbsx_context_create(context))
  call check(nurbsx_context_set_threads(context, 2))

  do i = 1, int(n)
    x(:, i) = [0.5d0, 0.3d0, -0.2d0]
    d(:, i) = [cos(2.4d0 * i), sin(2.4d0 * i), (2d0 * i - n) / n]
    d(:, i) = d(:, i) / norm2(d(:, i))
  end do

  drift = 0
  do bounce = 1, 20
    call check(nurbsx_surface_cast_rays(context, wall, n, x, d, wanted=NURBSX_HITS_FIRST, tolerance=tolerance, &
                                        capacity=n, ends=ends, t=t, parameters=uv))
    if (ends(n) /= n) error stop 'a particle has left the body'
    call check(nurbsx_surface_evaluate_normals(wall, n, uv, normals))
    do i = 1, int(n)
      x(:, i) = x(:, i) + t(i) * d(:, i)
      if (bounce == 1) kept(i) = sum(x(:, i) * d(:, i) / half**2)
      drift = max(drift, abs(sum(x(:, i) * d(:, i) / half**2) - kept(i)))

      d(:, i) = d(:, i) - 2 * normals(:, i) * dot_product(normals(:, i), d(:, i))
      ! A step off the wall, or the next ray would meet it where it starts.
      x(:, i) = x(:, i) + 1d-6 * d(:, i)
    end do
  end do
  print '(i0, a, es8.1)', 20 * n, ' bounces; the invariant drifted by', drift
  if (drift > 1d-7) error stop 'that is too much'

  call nurbsx_context_free(context)
  call nurbsx_tolerance_free(tolerance)
  call nurbsx_surface_free(wall)

contains

  ! Half a circle, turned about z and stretched.
  subroutine make_ellipsoid(surface)
    type(nurbsx_surface), intent(out) :: surface
    real(c_double), parameter :: c(9) = [1, 1, 0, -1, -1, -1, 0, 1, 1], s(9) = [0, 1, 1, 1, 0, -1, -1, -1, 0]
    real(c_double), parameter :: knots_u(12) = [0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4], knots_v(8) = [0, 0, 0, 1, 1, 2, 2, 2]
    real(c_double) :: points(3, 9, 5), weights(9, 5)
    integer :: i, j

    do j = 1, 5
      do i = 1, 9
        points(:, i, j) = half * [c(i) * s(j), s(i) * s(j), -c(j)]
        weights(i, j) = sqrt(0.5d0)**(mod(i + 1, 2) + mod(j + 1, 2))
      end do
    end do
    call check(nurbsx_surface_from_arrays([2, 2], knots_u, knots_v, points, surface, weights))
  end subroutine

  subroutine check(status)
    integer(c_int32_t), intent(in) :: status
    if (status < 0) error stop nurbsx_message()
    if (status == NURBSX_PARTIAL) error stop 'a ray is unresolved'
  end subroutine
end program
