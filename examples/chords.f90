! Tracks a million particles through the body of a STEP or IGES file, one query at a time, on OpenMP's threads.
!
! In a uniform, isotropic flux, the mean length of a chord is 4 V / S, whatever the shape (Cauchy). A particle that
! missed a face, or met one twice, would spoil that mean.
program chords
  use nurbsx
  implicit none
  integer, parameter :: batches = 100, batch = 10000
  type(nurbsx_model) :: model
  type(nurbsx_body) :: body
  real(c_double) :: area, volume, box(3, 2), random(4, batch), means(batches), length, mean, error
  integer :: lost = 0, chord_count, b, i, seeds
  character(len=4096) :: path

  call get_command_argument(1, path)
  if (nurbsx_model_from_file(path, model) < 0) error stop nurbsx_message()
  if (nurbsx_model_get_body(model, 0_c_int64_t, body) < 0) error stop nurbsx_message()
  if (nurbsx_body_get_measures(body, area, volume) < 0) error stop nurbsx_message()
  if (nurbsx_body_get_bounds(body, box) < 0) error stop nurbsx_message()
  call nurbsx_model_free(model)
  if (nurbsx_model_create(1_c_int64_t, [body], model) < 0) error stop nurbsx_message()

  call random_seed(size=seeds)
  call random_seed(put=[(i, i=1, seeds)])
  do b = 1, batches
    call random_number(random)
    length = 0; chord_count = 0
    !$omp parallel do schedule(dynamic, 100) reduction(+: length, chord_count, lost)
    do i = 1, batch
      call fly(on_sphere(random(1:2, i)), on_sphere(random(3:4, i)), length, chord_count, lost)
    end do
    means(b) = length / chord_count
  end do

  mean = sum(means) / batches
  error = norm2(means - mean) / sqrt(batches * (batches - 1d0))
  print '(i0, a, i0, a)', batches * batch, ' particles, ', lost, ' lost'
  print '(3(a, f0.4))', 'mean chord ', mean, ' +- ', error, ', and 4 V / S = ', 4 * volume / area
  if (lost > 0 .or. abs(mean - 4 * volume / area) > 4 * error) error stop 'that is wrong'
  call nurbsx_model_free(model)
  call nurbsx_body_free(body)

contains

  ! The line through two random points of a sphere round the body is a line of that flux.
  function on_sphere(random) result(x)
    real(c_double), intent(in) :: random(2)
    real(c_double) :: x(3), z, angle

    z = 2 * random(1) - 1; angle = 2 * acos(-1d0) * random(2)
    x = sum(box, 2) / 2 + norm2(box(:, 2) - box(:, 1)) / 2 * [sqrt(1 - z**2) * [cos(angle), sin(angle)], z]
  end function

  subroutine fly(from, towards, length, chord_count, lost)
    real(c_double), intent(in) :: from(3), towards(3)
    real(c_double), intent(inout) :: length
    integer, intent(inout) :: chord_count, lost
    real(c_double) :: x(3), d(3), t(1)
    integer(c_int64_t) :: inside(1), met(1)
    integer :: crossing

    x = from; d = (towards - from) / norm2(towards - from); inside = -1
    do crossing = 1, 1000
      if (nurbsx_model_track(nurbsx_context(), model, 1_c_int64_t, x, d, inside=inside, tolerance=nurbsx_tolerance(), &
                             t=t, bodies=met) /= NURBSX_OK) exit
      if (met(1) < 0 .and. inside(1) < 0) return
      ! On a straight line, a hit at t = 0 says that the particle is not where it was taken to be.
      if (met(1) < 0 .or. t(1) <= 0) exit
      if (inside(1) >= 0) length = length + t(1)
      if (inside(1) >= 0) chord_count = chord_count + 1
      ! It goes on from the very hit, with no step off the face.
      x = x + t(1) * d
      inside = merge(met, -1_c_int64_t, inside < 0)
    end do
    lost = lost + 1
  end subroutine
end program
