#!/bin/bash
# Runs a coordinator alone, for `mombo submit --coordinator DIRECTORY/cluster`, until it is cancelled.
#
#     sbatch coordinator.sbatch DIRECTORY
#
#SBATCH --job-name=mombo-coordinator
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=2
#SBATCH --time=24:00:00
#SBATCH --signal=B:USR1@30
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail
unset MOMBO_TOKEN

shared=${1:?give a directory that the nodes share}/cluster
exec mombo coordinator --listen :0 --http :0 --state "$shared/state" --announce "$shared"
