#!/usr/bin/env bash
# with_slurm.sh COMMAND...
# Runs COMMAND beside a one-node SLURM on 127.0.0.1, then stops and removes that cluster.
# Needs root on Debian, and installs the packages that are missing.
# ACCOUNTING=1 adds an accounting database; MIN_JOB_AGE is how long ended jobs stay listed.
# The node has CPUS processors, by default as many as the machine.
set -euo pipefail

# SLURM_CONF does not reach the srun inside a job, so the default place it has to be.
config=/etc/slurm/slurm.conf
database_config=/etc/slurm/slurmdbd.conf

refuse() {
    echo "Not starting a test cluster: $1" >&2
    exit 2
}
for existing in "$config" "$database_config" /etc/slurm-llnl/slurm.conf /usr/local/etc/slurm.conf /run/slurm/conf/slurm.conf "${SLURM_CONF:-}"; do
    if [ -e "$existing" ] || [ -L "$existing" ]; then
        refuse "this machine has a SLURM configuration of its own, $existing."
    fi
done
if grep -qsxE 'slurmctld|slurmd' /proc/[0-9]*/comm; then
    refuse "SLURM is already running here."
fi
[ "$(id -u)" = 0 ] || refuse "it needs root."

for program in slurmctld slurmd sbatch munged slurmdbd mariadbd mariadb-install-db; do
    if ! command -v "$program" >/dev/null; then
        export DEBIAN_FRONTEND=noninteractive
        apt-get update -qq
        apt-get install -y -qq --no-install-recommends slurm-wlm munge slurmdbd mariadb-server >/dev/null
    fi
done

state=$(mktemp -d /tmp/wilnet-slurm.XXXXXX)
chmod 755 "$state"
daemons=()
stop() {
    timeout 10 scancel --user=root 2>/dev/null || true
    for ((i = ${#daemons[@]} - 1; i >= 0; i--)); do
        kill "${daemons[i]}" 2>/dev/null || true
        wait "${daemons[i]}" 2>/dev/null || true
    done
    rm -rf "$config" "$database_config" "$state"
}
trap stop EXIT
trap 'exit 143' INT TERM

start_accounting() {
    local database=(--no-defaults --user=root --datadir="$state/database" --innodb-log-file-size=8M)
    mariadb-install-db "${database[@]}" >"$state/database.log" 2>&1
    mariadbd "${database[@]}" --socket="$state/database.socket" --skip-networking \
        >>"$state/database.log" 2>&1 &
    daemons+=($!)
    for _ in $(seq 300); do [ -S "$state/database.socket" ] || sleep 0.1; done
    (umask 077 && cat >"$database_config") <<CONFIG
AuthType=auth/munge
AuthInfo=socket=$state/munge.socket
CommunicationParameters=NoInAddrAny
DbdHost=localhost
DbdAddr=127.0.0.1
SlurmUser=root
PidFile=$state/slurmdbd.pid
StorageType=accounting_storage/mysql
StorageHost=localhost
StorageUser=root
CONFIG
    cat >>"$config" <<CONFIG
AccountingStorageType=accounting_storage/slurmdbd
AccountingStorageHost=127.0.0.1
AccountingStoragePass=$state/munge.socket
CONFIG
    MYSQL_UNIX_PORT="$state/database.socket" slurmdbd -D >"$state/slurmdbd.log" 2>&1 &
    daemons+=($!)
    for _ in $(seq 60); do sacctmgr list cluster >/dev/null 2>&1 && break || sleep 0.5; done
}

host=$(hostname -s)
mkdir -p /etc/slurm "$state/controller" "$state/node"
cat >"$config" <<CONFIG
# Written by wilnet's tests/cluster/with_slurm.sh, which removes it when it ends.
ClusterName=wilnet
SlurmctldHost=$host(127.0.0.1)
SlurmUser=root
AuthType=auth/munge
AuthInfo=socket=$state/munge.socket
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_Core_Memory
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
ReturnToService=2
MinJobAge=${MIN_JOB_AGE:-900}
StateSaveLocation=$state/controller
SlurmdSpoolDir=$state/node
SlurmctldPidFile=$state/slurmctld.pid
SlurmdPidFile=$state/slurmd.pid
NodeName=$host NodeAddr=127.0.0.1 CPUs=${CPUS:-$(nproc)} RealMemory=32000
PartitionName=test Nodes=ALL Default=YES MaxTime=INFINITE State=UP
CONFIG

(umask 077 && head -c 1024 /dev/urandom >"$state/munge.key")
munged --foreground --key-file="$state/munge.key" --socket="$state/munge.socket" \
    --pid-file="$state/munged.pid" --seed-file="$state/munged.seed" >"$state/munged.log" 2>&1 &
daemons+=($!)
for _ in $(seq 50); do [ -S "$state/munge.socket" ] || sleep 0.1; done
if [ -n "${ACCOUNTING:-}" ]; then
    start_accounting
fi
for daemon in slurmctld slurmd; do
    "$daemon" -D >"$state/$daemon.log" 2>&1 &
    daemons+=($!)
done

for _ in $(seq 60); do
    if [ "$(timeout 5 sinfo --noheader --format=%t 2>/dev/null)" = idle ]; then
        "$@"
        exit
    fi
    sleep 1
done
tail -n 20 "$state"/*.log >&2
refuse "its node did not come up."
