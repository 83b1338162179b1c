#!/usr/bin/env bash
# Start a one-node Slurm on loopback, run array.sh on it, compare with a single run, and stop it.
#
# It needs root, motifscan on the PATH, and Debian's slurmctld, slurmd, slurm-client and munge.
# All of the cluster's files are in a temporary directory; an installed Slurm is not touched.
set -euo pipefail

# Slurm listens on the address of the host's name, so the test runs under the name localhost.
if [[ $(uname -n) != localhost ]]; then
    exec unshare --uts bash -c 'hostname localhost && exec bash "$@"' - "$0"
fi

PATH=$PATH:/usr/sbin
for program in motifscan munged slurmctld slurmd sbatch; do
    command -v "$program" >/dev/null || { echo "$program is not installed" >&2 && exit 1; }
done

here=$(cd "$(dirname "$0")" && pwd)
genome=$here/../../testdata/fasta/lambda.fa
work=$(mktemp -d)
daemons=()
stop() {
    status=$?
    [[ $status -eq 0 ]] || tail -n 20 "$work"/*.log "$work"/*/*.log >&2 || true
    timeout 10 scancel --me 2>/dev/null || true
    kill "${daemons[@]}" 2>/dev/null || true
    wait
    rm -rf "$work"
    exit "$status"
}
trap stop EXIT
cd "$work"
chmod 755 .

export SLURM_CONF=$work/slurm.conf
port=$((20000 + RANDOM % 10000))
cat >"$SLURM_CONF" <<CONF
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=$port
SlurmdPort=$((port + 1))
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthInfo=socket=$work/munge.socket
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2
PartitionName=test Nodes=localhost Default=YES State=UP
CONF

await() {
    local deadline=$((SECONDS + 120))
    while ((SECONDS < deadline)) && kill -0 "${daemons[@]}"; do
        if "$@" &>/dev/null; then return; fi
        sleep 0.5
    done
    echo "timed out: $*" >&2
    return 1
}
is_idle() { [[ $(sinfo --noheader --format=%T) == idle ]]; }
is_done() { queue=$(squeue --noheader) && [[ -z $queue ]]; }

mungekey --create --keyfile="$work/munge.key"
munged --foreground --force --key-file="$work/munge.key" --socket="$work/munge.socket" \
    --pid-file="$work/munge.pid" --seed-file="$work/munge.seed" &>munge.log &
daemons+=($!)
await test -S munge.socket
slurmctld -D &>slurmctld.log &
daemons+=($!)
slurmd -D -N localhost &>slurmd.log &
daemons+=($!)
await is_idle

arguments=(-p 'Hinf I=GANTC' -p GGATGAC -k 1 "$genome")
"$here/array.sh" 4 array.tsv "${arguments[@]}" >/dev/null
await is_done
motifscan "${arguments[@]}" -o single.tsv
cmp array.tsv single.tsv
echo "Slurm: the $(wc -l <array.tsv) lines of 4 shards are those of a single run"
