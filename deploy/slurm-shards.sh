#!/bin/bash
# One shard for each element of a job array. The second job finishes and checks the grid.
#   array=$(sbatch --parsable --array=1-16 deploy/slurm-shards.sh CARD GRID 16)
#   sbatch --dependency=afterany:$array deploy/slurm-run.sh CARD GRID
#SBATCH --job-name=gridder-shard
#SBATCH --cpus-per-task=1
#SBATCH --mem-per-cpu=2G
#SBATCH --time=01:00:00
#SBATCH --requeue
set -eu
exec gridder run "$1" --out "$2" --shard "$SLURM_ARRAY_TASK_ID/$3" --workers "$SLURM_CPUS_PER_TASK"
