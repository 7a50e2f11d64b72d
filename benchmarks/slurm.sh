#!/usr/bin/env bash
# Runs the five papers on a real one-node Slurm, and compares the results as `make verify` does.
#
#   sudo benchmarks/slurm.sh
#
# Needs root, .venv from `make test`, and Debian's slurmctld, slurmd, slurm-client, munge and iproute2.
# The cluster lives in network, mount and process namespaces of its own, and leaves nothing behind.
set -euo pipefail
cd "$(dirname "$0")/.."

if [ "${1:-}" != inside ]; then
    exec unshare --net --mount --uts --pid --fork --mount-proc bash benchmarks/slurm.sh inside
fi

export PATH="${VENV:-$PWD/.venv}/bin:$PATH"
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# With loopback alone, Slurm cannot resolve even 127.0.0.1.
ip link set lo up
ip link add node type veth peer name peer
ip address add 10.77.0.1/24 dev node
ip link set node up
ip link set peer up
hostname node
echo "127.0.0.1 localhost node" > "$work/hosts"
mount --bind "$work/hosts" /etc/hosts

# Job steps lose SLURM_CONF, so the file must be in its standard place.
mkdir -p /run/munge
for folder in /etc/slurm /etc/munge /run/munge; do mount -t tmpfs -o mode=755 tmpfs "$folder"; done
mkdir "$work/state" "$work/spool"
cat > /etc/slurm/slurm.conf <<CONF
ClusterName=epirepro
SlurmctldHost=node(127.0.0.1)
SlurmUser=root
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
SlurmctldLogFile=$work/slurmctld.log
SlurmdLogFile=$work/slurmd.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SlurmdParameters=config_overrides
MinJobAge=3600
NodeName=node NodeAddr=127.0.0.1 CPUs=$(nproc) RealMemory=4000
PartitionName=main Nodes=node Default=YES MaxTime=INFINITE State=UP
CONF

mungekey --create --keyfile /etc/munge/munge.key
munged --force --log-file "$work/munged.log" --seed-file "$work/munged.seed"
slurmctld
slurmd
for _ in $(seq 30); do [ "$(sinfo --noheader --format %t 2> /dev/null)" = idle ] && break; sleep 1; done
sinfo

epirepro run --out "$work/out" --profile slurm
squeue --states all --format "%.4i %.10T %.4C %.7m %.6M %k"
[ "$(squeue --noheader --states completed | wc -l)" -ge 5 ] || { echo "the papers did not run as Slurm jobs"; exit 1; }
python -m epirepro.pipeline.verify "$work/out"
