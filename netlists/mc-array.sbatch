#!/bin/sh
# One Monte Carlo run as a Slurm job array, and then its merge:
#   job=$(sbatch --parsable --array=1-20 mc-array.sbatch amplifier.cir tran 1u 500u 'v(out)' 'r*=5%' runs=100k)
#   sbatch --dependency=afterok:$job --wrap "ngtopo merge mc-$job-*.shard csv=runs.csv svg=runs.svg"
# To redo shard 7 alone: SHARDS=20 NAME=mc-$job sbatch --array=7 mc-array.sbatch (the same words)
#SBATCH --job-name=ngtopo
set -eu

exec "${NGTOPO:-ngtopo}" mc "$@" "jobs=${SLURM_CPUS_PER_TASK:-1}" \
    "shard=$SLURM_ARRAY_TASK_ID/${SHARDS:-$SLURM_ARRAY_TASK_COUNT}" \
    "out=${NAME:-mc-$SLURM_ARRAY_JOB_ID}-$SLURM_ARRAY_TASK_ID.shard"
