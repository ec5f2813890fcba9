#!/bin/bash
# Runs the cluster of slurm.conf in the folder $1. conftest.py starts this as the first process of
# new namespaces, where there is no network but loopback and nothing outlives it.
set -eu
[ $$ = 1 ] || { echo 'This must run in namespaces of its own.' >&2; exit 1; }
sed "s|@|$1|g" "$(dirname "$0")/slurm.conf" > "$1/slurm.conf"
cd "$1"

ip link set lo up
ip address add 127.0.0.2/8 dev lo  # getaddrinfo finds nothing on a host with 127.0.0.1 alone
hostname head
echo '127.0.0.1 localhost head n1 n2' > hosts
mount --bind hosts /etc/hosts

mkdir state spool-n1 spool-n2
ln -s /dev/null gpu0
ln -s /dev/zero gpu1
echo "Name=gpu Type=a100 Flags=nvidia_gpu_env File=$1/gpu[0-1]" > gres.conf
(umask 077; head -c 128 /dev/urandom > munge.key)

munged --foreground --force --key-file "$1/munge.key" --socket "$1/munge.sock" \
  --pid-file "$1/munge.pid" --seed-file "$1/munge.seed" &
until [ -S munge.sock ]; do kill -0 $!; sleep 0.1; done
slurmctld -D -c &
until scontrol ping | grep -q UP; do kill -0 $!; sleep 0.1; done
slurmd -D -N n1 &
slurmd -D -N n2 &
wait -n  # the end of any daemon ends them all
