! The four gg -> Hg helicity amplitudes, looked up by invariants in units of the squared top mass.
!
!     echo S T U | amplitudes ST_GRID TU_GRID
program amplitudes
  use, intrinsic :: iso_fortran_env, only: error_unit, real64
  use gridder
  implicit none
  real(real64), parameter :: higgs = 13.0_real64/25
  type(gridder_grid) :: grids(2)
  character(4096) :: path
  real(real64) :: s, t, u
  complex(real64) :: st(4), su(4), tu(4)  ! A4, A2_s12, A2_s13 and A2_s23 of each ordering
  integer :: i, status

  do i = 1, 2
    call get_command_argument(i, path)
    call check(gridder_open(path, grids(i)))
    if (gridder_size(grids(i)) /= size(st)) error stop "this is not a grid of the amplitude"
  end do
  do
    read (*, *, iostat=status) s, t, u
    if (status /= 0) exit
    call check(gridder_eval_invariants(grids(1), [s, higgs, t], st))
    call check(gridder_eval_invariants(grids(1), [s, higgs, u], su))
    call check(gridder_eval_invariants(grids(2), [t, higgs, u], tu))
    print "(8es25.16)", st + su([1, 2, 4, 3]) + tu([1, 4, 2, 3])
  end do
  do i = 1, 2
    call gridder_close(grids(i))
  end do

contains

  subroutine check(outcome)
    integer, intent(in) :: outcome
    if (outcome == GRIDDER_OK) return
    write (error_unit, "(a)") gridder_message(outcome)
    stop 1
  end subroutine
end program
