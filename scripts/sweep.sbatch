#!/bin/sh
# Runs one shard of a sweep for each task of a Slurm job array:
#
#   sbatch --wait --array=1-16 --cpus-per-task=4 scripts/sweep.sbatch study.yaml [flags of batlab sweep]
#   batlab merge study.*-of-16.sweep.jsonl > study.csv
#
# A task that is requeued, or submitted again, goes on where it stopped. To repeat only some tasks,
# give the full number of shards: SHARDS=16 sbatch --array=3,7 ...
# BATLAB names the binary, if it is not on the PATH.
#SBATCH --job-name=batlab-sweep
#SBATCH --requeue
set -eu
: "${1:?name a scenario file}" "${SLURM_ARRAY_TASK_ID:?submit this with sbatch --array=1-N}"

exec "${BATLAB:-batlab}" sweep "$@" \
  --shard "$SLURM_ARRAY_TASK_ID/${SHARDS:-$SLURM_ARRAY_TASK_MAX}" \
  --jobs "${SLURM_CPUS_PER_TASK:-1}" >/dev/null
