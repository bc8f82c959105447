#!/usr/bin/env bash
# Times the verifier: unreduced against Spin, on two cores against one, and with the reduction.
#
#   scripts/bench-verify.sh [MODEL.pml]
#
# Spin runs the model that batlab exports. MODEL.pml is one more model of ring:5 to compare with,
# such as one written for rings alone; Spin gets -DN=5 -DROUNDS=1 for it. Compilation is not timed.
# Each figure is from the fastest of RUNS runs (default 5). Needs go, spin, cc and GNU time.
set -euo pipefail
export LC_ALL=C

other=${1:+$(realpath -e -- "$1")}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
go build -C "$(dirname "$0")/.." -o "$work/batlab" ./cmd/batlab
cd "$work"

# measure LABEL COMMAND... prints a row, and leaves its figures in seconds and megabytes.
measure() {
  local label=$1 run start status cpu states
  shift
  : >runs
  for ((run = 0; run < ${RUNS:-5}; run++)); do
    start=$EPOCHREALTIME status=0
    env time -q -f '%U %S %M' -o usage "$@" >output || status=$?
    # Status 1 is a violated property.
    ((status <= 1)) || { cat output >&2; exit "$status"; }
    awk -v start="$start" -v end="$EPOCHREALTIME" '{print end - start, $1 + $2, $3 * 1024 / 1e6}' usage >>runs
  done
  read -r seconds cpu megabytes < <(sort -g runs)
  states=$(awk '/states, stored/ {print $1} /^states / {gsub(",", ""); for (i = 2; i <= NF; i++) n += $i; print n}' output)
  printf '%-44s %9d %8.3f %8.2f %8.0f\n' "$label" "$states" "$seconds" "$cpu" "$megabytes"
}

ratio() { awk -v a="$1" -v b="$2" 'BEGIN {printf "%.2f", a / b}'; }

# against_spin LABEL MODEL SPIN_FLAGS...
against_spin() {
  spin "${@:3}" -a "$2" >/dev/null
  cc -w -O2 -DSAFETY -DNOREDUCE -DVECTORSZ=2048 -o pan pan.c
  measure "$1" ./pan -E
  echo "  batlab is $(ratio "$seconds" "$our_seconds") times as fast, in $(ratio "$our_megabytes" "$megabytes") of the memory"
}

printf '%-44s %9s %8s %8s %8s\n' '' states 'wall s' 'CPU s' MB
unreduced=(./batlab verify --variant literal --reduce=false)
measure 'ring:5, unreduced, one core' env GOMAXPROCS=1 "${unreduced[@]}" ring:5
our_seconds=$seconds our_megabytes=$megabytes

# No queue of ring:5 gets longer than this, and Spin stores every slot of one.
./batlab export promela ring:5 --variant literal --buffer 10 >exported.pml
against_spin 'ring:5, Spin on the exported model' exported.pml
if [[ -n $other ]]; then
  cp -- "$other" other.pml
  against_spin "ring:5, Spin on $(basename -- "$other")" other.pml -DN=5 -DROUNDS=1
fi

measure 'ring:6, unreduced, one core' env GOMAXPROCS=1 "${unreduced[@]}" ring:6
one_core=$seconds
measure 'ring:6, unreduced, two cores' env GOMAXPROCS=2 "${unreduced[@]}" ring:6
echo "  two cores are $(ratio "$one_core" "$seconds") times as fast"

for model in 'wheel:5' 'ring:8 --target-ogms 4' 'grid:3x3 --target-ogms 4'; do
  read -ra args <<<"$model"
  measure "$model, both variants" ./batlab verify "${args[@]}"
done
