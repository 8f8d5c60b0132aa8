#!/bin/bash
# Runs a study on the job's nodes: a coordinator, a worker for each task, and then the report.
#
#     sbatch [--ntasks N --cpus-per-task C] study.sbatch DIRECTORY [flags of mombo study]
#
# DIRECTORY must be on a file system that the nodes share. The same command goes on with an unfinished study.
#
# There is no --no-kill: with it, Slurm would not requeue the job when the coordinator's node is lost.
#
#SBATCH --job-name=mombo-study
#SBATCH --ntasks=4
#SBATCH --cpus-per-task=4
#SBATCH --time=12:00:00
#SBATCH --signal=B:USR1@60
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail

# A run that is longer than the time limit would otherwise be requeued for ever.
most_requeues=20

if [[ $# -eq 0 || $1 == -* ]]; then
    echo "usage: sbatch study.sbatch DIRECTORY [flags of mombo study]" >&2
    exit 2
fi
directory=$1
shared=$directory/cluster
shift
# Every job takes the generated token from the shared directory, whichever shell submitted it.
unset MOMBO_TOKEN

# Signals a process, and gives it 15 seconds to end. Slurm removes whatever outlives the job.
stop() {
    if [[ -n $2 ]] && kill -s "$1" "$2" 2>/dev/null; then
        timeout 15 tail --pid="$2" --sleep-interval=0.1 --follow /dev/null || true
    fi
}

# The coordinator goes last, to take the workers' last reports. srun passes USR1 on, and would turn TERM into KILL.
stop_all() {
    stop USR1 "${workers-}"
    stop TERM "${study-}"
    stop TERM "${coordinator-}"
}

requeue() {
    stop_all
    if ((${SLURM_RESTART_COUNT:-0} < most_requeues)); then
        echo "Time is nearly up. The job goes back into the queue, and will go on from here."
        scontrol requeue "$SLURM_JOB_ID"
    else
        echo "Time is nearly up, after $most_requeues requeues. Submit the same command to go on."
    fi
    exit 1
}

give_up() {
    echo "error: $1" >&2
    echo "help: its own message is above. The same command goes on from the runs that have ended." >&2
    exit 1
}

if ! command -v mombo >/dev/null; then
    echo "error: mombo is not on this job's PATH" >&2
    echo "help: submit with --export=PATH, or install it where the nodes look" >&2
    exit 2
fi
# A mistake in the flags ends the job before anything is started.
mombo study "$@" --output "$directory" --dry-run >/dev/null

trap stop_all EXIT
trap requeue USR1

exec 3< <(exec mombo coordinator --listen :0 --http :0 --state "$shared/state" --announce "$shared")
coordinator=$!
{ read -r address && read -r page; } <&3 || give_up "the coordinator did not start"
echo "The coordinator is at $address. Its live page is $page/cluster, and the password is in $shared/token."

# After `sbatch --export=NONE`, srun would give its tasks no PATH.
srun --export=ALL --cpus-per-task="${SLURM_CPUS_PER_TASK:-1}" --kill-on-bad-exit=0 --wait=0 \
    mombo worker --coordinator "$shared" &
workers=$!

mombo study "$@" --coordinator "$shared" --output "$directory" &
study=$!

# Without either of the others, the study would wait until the time limit.
while kill -0 "$study" 2>/dev/null; do
    kill -0 "$workers" 2>/dev/null || give_up "srun has ended, so this job has no workers"
    kill -0 "$coordinator" 2>/dev/null || give_up "the coordinator has ended"
    sleep 1
done
wait "$study"
