! The recipes of docs/cookbook.md, on a ball of radius 1 that a plane cuts at z = 0.6.
program cookbook
  use nurbsx
  implicit none
  integer(c_int64_t), parameter :: first = 0, two = 2
  type(nurbsx_context) :: context
  type(nurbsx_surface) :: ball, plane
  type(nurbsx_tolerance) :: tolerance
  type(nurbsx_result) :: found

  call check(nurbsx_surface_create_sphere(radius=1d0, surface_out=ball))
  call check(nurbsx_surface_create_plane([0d0, 0d0, 0.6d0, 0d0, 0d0, 1d0, 1d0, 0d0, 0d0], [-2d0, 2d0, -2d0, 2d0], plane))
  call check(nurbsx_tolerance_create(1d-6, tolerance))
  call check(nurbsx_surface_surface_intersect(context, ball, plane, tolerance, found))

  call read_branches()
  call make_a_polyline()
  call make_a_curve()
  call cast_rays()
  call find_closest_points()
  call cut_sections()

  call nurbsx_result_free(found)
  call nurbsx_tolerance_free(tolerance)
  call nurbsx_surface_free(plane)
  call nurbsx_surface_free(ball)
contains
  subroutine read_branches()
    integer(c_int64_t) :: branches, vertices(2), i
    real(c_double) :: domain(2), xyz(3)

    call check(nurbsx_result_count(found, NURBSX_PART_BRANCHES, branches))
    do i = 0, branches - 1
      call check(nurbsx_result_get_branch(found, i, vertices, domain))
      call check(nurbsx_result_evaluate_branch(found, i, sum(domain) / 2, xyz))
      print '(3a, f5.3)', 'the branch is ', trim(merge('a loop', 'open  ', vertices(1) == vertices(2))), &
        ', and halfway at z = ', xyz(3)
    end do
  end subroutine

  subroutine make_a_polyline()
    type(nurbsx_tolerance) :: chord
    integer(c_int64_t) :: n
    real(c_double), allocatable :: xyz(:, :)

    call check(nurbsx_tolerance_create(1d-4, chord))
    call check(nurbsx_result_branch_to_polyline(found, first, chord, 0_c_int64_t, n))
    allocate (xyz(3, n))
    call check(nurbsx_result_branch_to_polyline(found, first, chord, n, xyz=xyz))
    print '(a, f4.2, a)', 'its polyline is ', sum(norm2(xyz(:, 2:) - xyz(:, :n - 1), 1)), ' long'
    call nurbsx_tolerance_free(chord)
  end subroutine

  subroutine make_a_curve()
    type(nurbsx_curve) :: rim
    real(c_double) :: distance

    call check(nurbsx_result_branch_to_curve(found, first, NURBSX_SPACE_XYZ, rim))
    call check(nurbsx_curve_find_closest(context, rim, [0d0, 0d0, 0d0], tolerance, distance_out=distance))
    print '(a, f5.3, a)', 'its curve is ', distance, ' from the centre'
    call nurbsx_curve_free(rim)
  end subroutine

  subroutine cast_rays()
    real(c_double), parameter :: origins(3, 2) = reshape([0.6d0, 0d0, 2d0, 0d0, 0d0, 2d0], [3, 2])
    real(c_double) :: t(2), parameters(2, 2), normals(3, 2)
    integer(c_int64_t) :: ends(0:2), ray, hit

    ends(0) = 0
    call check(nurbsx_surface_cast_rays(context, ball, two, origins, spread([0d0, 0d0, -1d0], 2, 2), &
                                        wanted=NURBSX_HITS_FIRST, tolerance=tolerance, capacity=two, ends=ends(1:), &
                                        t=t, parameters=parameters))
    call check(nurbsx_surface_evaluate_normals(ball, ends(2), parameters, normals))
    do ray = 0, 1
      do hit = ends(ray) + 1, ends(ray + 1)
        print '(a, i0, 2(a, f5.3))', 'ray ', ray, ' hits at t = ', t(hit), ', where the normal has z = ', normals(3, hit)
      end do
    end do
  end subroutine

  subroutine find_closest_points()
    real(c_double), parameter :: points(3, 2) = reshape([3d0, 4d0, 0d0, 0d0, 0.3d0, 0.4d0], [3, 2])
    real(c_double) :: distances(2)
    integer :: i

    call check(nurbsx_surface_find_closest_points(context, ball, two, points, tolerance, distances=distances))
    print '(a, i0, a, f5.3, a)', ('point ', i - 1, ' is ', distances(i), ' from the ball', i = 1, 2)
  end subroutine

  subroutine cut_sections()
    type(nurbsx_result) :: sections(2)
    integer(c_int64_t) :: branches
    integer :: i

    call check(nurbsx_surface_cut_sections(context, ball, [0d0, 0d0, 1d0], two, [0.5d0, 1.5d0], tolerance, sections))
    do i = 1, 2
      call check(nurbsx_result_count(sections(i), NURBSX_PART_BRANCHES, branches))
      print '(2(a, i0), a)', 'section ', i - 1, ' has ', branches, ' branches'
      call nurbsx_result_free(sections(i))
    end do
  end subroutine

  subroutine check(status)
    integer(c_int32_t), intent(in) :: status
    if (status < 0) error stop nurbsx_message()
    if (status == NURBSX_PARTIAL) error stop 'the answer is partial'
  end subroutine
end program
