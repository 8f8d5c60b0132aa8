#!/bin/bash
# Adds workers to the coordinator of study.sbatch or coordinator.sbatch, one for each element of the array.
#
#     sbatch --array 1-20 [--cpus-per-task C] workers.sbatch DIRECTORY [SECONDS]
#
# A worker gives its CPUs back after SECONDS without work, or 300. That outlasts the usual wait of a requeued job.
# At its time limit it hands its work back, and the job goes into the queue again.
#
#SBATCH --job-name=mombo-worker
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=4
#SBATCH --time=12:00:00
#SBATCH --signal=B:USR1@30
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail
unset MOMBO_TOKEN

mombo worker --coordinator "${1:?give the directory of the study or the coordinator}/cluster" \
    --name "$SLURMD_NODENAME/$SLURM_JOB_ID" --exit-when-idle "${2:-300}" &
worker=$!

hand_back() {
    kill -s TERM "$worker" 2>/dev/null || true
    wait "$worker" || true
}
trap 'hand_back; exit 0' TERM
trap 'hand_back; echo "Time is nearly up. The job goes back into the queue."; scontrol requeue "$SLURM_JOB_ID"; exit 1' USR1
wait "$worker"
