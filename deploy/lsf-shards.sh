#!/bin/bash
# One shard for each element of a job array. Finish with `gridder run CARD --out GRID`.
#   CARD=card.yaml GRID=grid.zarr SHARDS=16 bsub -J "gridder[1-16]" < deploy/lsf-shards.sh
#BSUB -n 1
#BSUB -R "rusage[mem=2GB]"
#BSUB -W 01:00
#BSUB -o gridder-%J-%I.out
#BSUB -r
set -eu
exec gridder run "$CARD" --out "$GRID" --shard "$LSB_JOBINDEX/$SHARDS" --workers 1
