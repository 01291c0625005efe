#!/bin/bash
# One shard for each element of a job array. Finish with `gridder run CARD --out GRID`.
#   qsub -V -J 1-16 -v CARD=card.yaml,GRID=grid.zarr,SHARDS=16 deploy/pbs-shards.sh
#PBS -N gridder-shard
#PBS -l select=1:ncpus=1:mem=2gb
#PBS -l walltime=01:00:00
#PBS -r y
set -eu
cd "$PBS_O_WORKDIR"
exec gridder run "$CARD" --out "$GRID" --shard "$PBS_ARRAY_INDEX/$SHARDS" --workers 1
