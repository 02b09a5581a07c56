#!/usr/bin/env bash
# Starts a one-node Slurm on loopback, builds the default example through it, compares the bytes with a local build,
# and stops it. Run it by hand, as root, on a Debian machine that has no Slurm configuration of its own.
set -euo pipefail
cd "$(dirname "$0")/.."

config=/etc/slurm/slurm.conf
[ "$(id -u)" = 0 ] || { echo "Run this as root." >&2; exit 2; }
[ ! -e "$config" ] || { echo "$config exists, and is left alone. Use a machine without Slurm." >&2; exit 2; }

if ! command -v slurmctld >/dev/null; then
  apt-get update -qq
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq slurmctld slurmd slurm-client munge >/dev/null
fi
make -s .venv/has-base
.venv/bin/python -m pip install --quiet --constraint requirements.lock --editable '.[slurm]'
ratereport=$PWD/.venv/bin/ratereport

state=$(mktemp -d)
chmod 755 "$state"
started=()
stop() {
  [ ${#started[@]} = 0 ] || kill "${started[@]}" 2>/dev/null || true
  wait
  rm -rf "$config" "$state"
}
trap stop EXIT

node=$(hostname -s)
mkdir "$state/controller" "$state/node"
cat > "$config" <<CONF
ClusterName=loopback
SlurmctldHost=$node(127.0.0.1)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthInfo=socket=$state/munge.socket
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_Core_Memory
ReturnToService=2
StateSaveLocation=$state/controller
SlurmdSpoolDir=$state/node
SlurmctldPidFile=$state/slurmctld.pid
SlurmdPidFile=$state/slurmd.pid
SlurmdParameters=config_overrides
NodeName=$node NodeAddr=127.0.0.1 CPUs=$(nproc) RealMemory=$(free -m | awk '/^Mem/ {print int($2 * 0.9)}')
PartitionName=main Nodes=$node Default=YES State=UP
CONF

mungekey --create --keyfile "$state/munge.key"
munged --foreground --force --key-file "$state/munge.key" --socket "$state/munge.socket" \
  --pid-file "$state/munged.pid" --seed-file "$state/munged.seed" 2>"$state/munged.log" &
started+=($!)
sleep 1
slurmctld -D >"$state/slurmctld.log" 2>&1 &
started+=($!)
slurmd -D >"$state/slurmd.log" 2>&1 &
started+=($!)
for _ in $(seq 30); do
  [ "$(sinfo --noheader --format=%t 2>/dev/null)" = idle ] && break
  sleep 1
done
[ "$(sinfo --noheader --format=%t)" = idle ] || { tail "$state"/*.log; exit 1; }

for place in local cluster; do
  "$ratereport" init "$state/$place" >/dev/null
  echo "shards: 2" >> "$state/$place/config.yaml"
done
"$ratereport" run "$state/local" >/dev/null
"$ratereport" run "$state/cluster" --slurm
jobs=$(grep -c "submitted with SLURM jobid" "$state/cluster/results/work/logs/snakemake.log")
diff -r "$state/local/results/report" "$state/cluster/results/report"
echo "$jobs jobs ran through Slurm, and the report is identical to the local one."
