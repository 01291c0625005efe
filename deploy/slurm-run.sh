#!/bin/bash
# A whole grid on one node, then its check. Submitting it again resumes; after shards it fills their gaps.
#   sbatch deploy/slurm-run.sh CARD GRID
#SBATCH --job-name=gridder
#SBATCH --cpus-per-task=8
#SBATCH --mem-per-cpu=2G
#SBATCH --time=01:00:00
#SBATCH --requeue
set -eu
gridder run "$1" --out "$2" --workers "$SLURM_CPUS_PER_TASK"
gridder verify "$2"
