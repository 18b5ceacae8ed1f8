! Bodies through the Fortran module: half a ball of radius 2 on its base, with floating-point traps on.
program module_bodies
  use nurbsx
  implicit none
  integer, parameter :: long = c_int64_t
  real(c_double), parameter :: pi = acos(-1d0)
  type(nurbsx_context) :: none
  type(nurbsx_tolerance) :: usual
  type(nurbsx_surface) :: surfaces(2)
  type(nurbsx_curve) :: rim(1)
  type(nurbsx_body) :: built, dome(1)
  type(nurbsx_model) :: model
  type(nurbsx_slice) :: slices(2)
  type(nurbsx_mesh) :: mesh
  real(c_double) :: area, volume, centroid(3), points(3, 2), t(4), distances(2), normals(3, 4), axes(3, 2), radii(2), range(2)
  integer(c_int32_t) :: places(2), passages(4), grid(5, 1, 3), kinds(2)
  integer(long) :: ends(2), indices(4, 2), vertices, triangles, curve

  call check(nurbsx_surface_create_sphere(radius=2d0, surface_out=surfaces(1)))
  call check(nurbsx_surface_create_plane(domain=[-3d0, 3d0, -3d0, 3d0], surface_out=surfaces(2)))
  call check(nurbsx_curve_create_arc(radius=2d0, start_angle=0d0, end_angle=2 * pi, curve_out=rim(1)))
  call check(nurbsx_body_from_arrays(surfaces, built, senses=[1, 0], face_ends=[1_long, 2_long], loop_ends=[1_long, 2_long], &
                                     coedge_edges=[0_long, 0_long], coedge_senses=[1, 0], curves=rim))
  call check(nurbsx_body_named(built, 'dome' // c_null_char, dome(1)))
  call check(nurbsx_body_get_measures(dome(1), area, volume, centroid))
  call near([area, volume, centroid], [12 * pi, 16 * pi / 3, 0d0, 0d0, 0.75d0], 'measures')
  if (nurbsx_body_name(dome(1)) /= 'dome') error stop 'the name'
  if (len(nurbsx_body_name(built)) /= 0) error stop 'no name'
  call check(nurbsx_body_mesh(none, built, usual, mesh))
  call check(nurbsx_mesh_count(mesh, vertices, triangles))
  if (triangles /= 2 * vertices - 4) error stop 'the mesh is not closed'
  call nurbsx_body_free(built)

  call check(nurbsx_model_create(1_long, dome, model))
  points = reshape([0d0, 0d0, 1.5d0, -5d0, 0d0, -4d0], [3, 2])
  call check(nurbsx_model_locate(none, model, 2_long, points, usual, places))
  if (any(places /= [NURBSX_PLACE_INSIDE, NURBSX_PLACE_OUTSIDE])) error stop 'places'
  call check(nurbsx_model_locate_grid(none, model, [-2d0, 0d0, 0.5d0], [1d0, 1d0, 1d0], shape(grid, long), usual, grid))
  if (any(count(grid(:, 1, :) == NURBSX_PLACE_INSIDE, 1) /= [3, 3, 0])) error stop 'the grid'
  call check(nurbsx_model_signed_distance(none, model, 2_long, points, usual, distances, indices=indices))
  call near(distances, [-0.5d0, 5d0], 'distances')
  if (any(indices(3, :) /= [-1, 0])) error stop 'edges'
  call check(nurbsx_model_rays(none, model, 1_long, [1.2d0, 0d0, -1d0], [0d0, 0d0, 1d0], wanted=NURBSX_HITS_ALL, &
                               tolerance=usual, capacity=4_long, ends=ends, t=t, passages=passages, normals=normals))
  if (ends(1) /= 2 .or. any(passages(:2) /= [NURBSX_PASSAGE_ENTERS, NURBSX_PASSAGE_LEAVES])) error stop 'passages'
  call near([t(:2), normals(:, 2)], [1d0, 2.6d0, 0.6d0, 0d0, 0.8d0], 'hits')
  call check(nurbsx_model_slice(none, model, [1d0, 0d0, 0d0], 2_long, [0d0, 1d0], usual, slices))
  call check(nurbsx_slice_get_loop(slices(2), 0_long, area_out=area))
  call near([area], [1.5d0 * pi], 'the slice')
  do curve = 0, 1
    call check(nurbsx_slice_get_conic(slices(2), 0_long, curve, kinds(curve + 1), centroid, axes, radii, range))
    if (kinds(curve + 1) == NURBSX_CONIC_LINE) then
      call near([axes(:, 1), range], [0d0, 1d0, 0d0, 0d0, sqrt(12d0)], 'the line')
    else
      call near([centroid, radii, axes(:, 2), range], [1d0, 0d0, 0d0, sqrt(3d0), sqrt(3d0), 0d0, 0d0, 1d0, 0d0, pi], 'the arc')
    end if
  end do
  if (count(kinds == NURBSX_CONIC_LINE) /= 1 .or. count(kinds == NURBSX_CONIC_CIRCLE) /= 1) error stop 'the conics'

  call refused(nurbsx_body_from_arrays(surfaces, built, senses=[1]), 'senses has 1 entries, and needs 2')
  call refused(nurbsx_body_from_arrays(surfaces, built, points=points(:2, :)), 'points has 2 x 2 entries, and needs 3 x 2')
  call refused(nurbsx_body_from_arrays(surfaces, built, loop_ends=[1_long]), 'loop_ends[0] = 1')
  if (len(nurbsx_model_message(model, 0_long)) /= 0) error stop 'a message of nothing'
  call nurbsx_model_free(model)
  call refused(nurbsx_model_from_file('none.step   ', model), 'none.step: ')

  call nurbsx_slice_free(slices(1)); call nurbsx_slice_free(slices(2))
  call nurbsx_surface_free(surfaces(1)); call nurbsx_surface_free(surfaces(2))
  call nurbsx_curve_free(rim(1)); call nurbsx_body_free(dome(1)); call nurbsx_mesh_free(mesh)
contains
  subroutine check(status)
    integer(c_int32_t), intent(in) :: status
    if (status /= NURBSX_OK) error stop nurbsx_message()
  end subroutine

  subroutine refused(status, words)
    integer(c_int32_t), intent(in) :: status
    character(len=*), intent(in) :: words
    if (index(nurbsx_message(), words) == 0 .or. status >= 0) error stop words
  end subroutine

  subroutine near(values, wanted, what)
    real(c_double), intent(in) :: values(:), wanted(:)
    character(len=*), intent(in) :: what
    if (.not. all(abs(values - wanted) < 1d-6)) error stop what
  end subroutine
end program
