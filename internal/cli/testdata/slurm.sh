# Starts Slurm on loopback in the working folder, and runs a sweep with it and without.
# The daemons end with the process namespace that this runs in.
set -eu
root=$1
trap 'tail -n 20 ./*.log slurm-*.out' EXIT
ip link set lo up
# Slurm resolves no name, not even localhost, on a host whose only address is 127.0.0.1.
ip address add 127.0.0.2/8 dev lo
hostname localhost

head -c 128 /dev/urandom >munge.key
chmod 600 munge.key
munged --force --key-file="$PWD/munge.key" --socket="$PWD/munge" --pid-file="$PWD/munge.pid" \
  --log-file="$PWD/munge.log" --seed-file="$PWD/munge.seed"

export SLURM_CONF="$PWD/slurm.conf"
cat >"$SLURM_CONF" <<CONF
ClusterName=batlab
SlurmctldHost=localhost(127.0.0.1)
AuthInfo=socket=$PWD/munge
SlurmUser=root
StateSaveLocation=$PWD/state
SlurmdSpoolDir=$PWD/spool
SlurmctldPidFile=$PWD/slurmctld.pid
SlurmdPidFile=$PWD/slurmd.pid
SlurmctldLogFile=$PWD/slurmctld.log
SlurmdLogFile=$PWD/slurmd.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
MailProg=/bin/true
NodeName=localhost NodeAddr=127.0.0.1 CPUs=1
PartitionName=all Nodes=localhost Default=YES
CONF
mkdir state spool
slurmctld
slurmd -N localhost

study=$root/examples/interval-sweep.yaml
sbatch --wait --array=1-3 "$root/scripts/sweep.sbatch" "$study" --runs 2
batlab merge interval-sweep.*-of-3.sweep.jsonl >merged.csv
batlab sweep "$study" --runs 2 >whole.csv
