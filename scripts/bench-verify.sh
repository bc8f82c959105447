#!/usr/bin/env bash
# Times the verifier: unreduced against Spin, on two cores against one, with the reduction, and
# on the models that need the symbolic search.
#
#   scripts/bench-verify.sh [MODEL.pml]
#
# Spin runs the model that batlab exports. MODEL.pml is one more model of ring:5 to compare with,
# such as one written for rings alone; Spin gets -DN=5 -DROUNDS=1 for it. Compilation is not timed.
# Each figure is from the fastest of RUNS runs (default 5). The largest models run once each, for
# at most LIMIT (default 5m). Needs go, spin, cc and GNU time.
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
    env time -q -f '%U %S %M' -o usage "$@" >output 2>warnings || status=$?
    # Status 1 is a violated property, and 3 a limit.
    ((status <= 1 || status == 3)) || { cat output warnings >&2; exit "$status"; }
    awk -v start="$start" -v end="$EPOCHREALTIME" '{print end - start, $1 + $2, $3 * 1024 / 1e6}' usage >>runs
  done
  read -r seconds cpu megabytes < <(sort -g runs)
  states=$(awk '/states, stored/ {print $1} /^states / {gsub(",", ""); for (i = 2; i <= NF; i++) n += $i; printf "%.0f\n", n}' output)
  printf '%-56s %13d %8.3f %8.2f %8.0f\n' "$label" "$states" "$seconds" "$cpu" "$megabytes"
}

ratio() { awk -v a="$1" -v b="$2" 'BEGIN {printf "%.2f", a / b}'; }

# against_spin LABEL MODEL SPIN_FLAGS...
against_spin() {
  spin "${@:3}" -a "$2" >/dev/null
  cc -w -O2 -DSAFETY -DNOREDUCE -DVECTORSZ=2048 -o pan pan.c
  measure "$1" ./pan -E
  echo "  batlab is $(ratio "$seconds" "$our_seconds") times as fast, in $(ratio "$our_megabytes" "$megabytes") of the memory"
}

printf '%-56s %13s %8s %8s %8s\n' '' states 'wall s' 'CPU s' MB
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

# decide MODEL... times each model in 2 GB, and shows its verdicts and how far it got.
decide() {
  local model args
  for model in "$@"; do
    read -ra args <<<"$model"
    measure "$model" ./batlab verify "${args[@]}" --max-memory 2GB --timeout "${LIMIT:-5m}"
    awk '/^[a-z-]+ +(holds|violated|unknown)$/ {printf "  %s %s", $1, $2} END {print ""}' output
    tr '\n' ' ' <output | grep -oE 'All states were checked up to its OGM number [0-9]+' | sed 's/^/  /' || true
  done
}

decide 'paper --variant alternative --target-ogms 6' 'paper --variant literal --target-ogms 5'
decide {ring:4,ring:5,wheel:5}' --unbounded --variant '{literal,alternative}
RUNS=1 decide 'paper --variant '{'literal --target-ogms 6','alternative --target-ogms 7','alternative --target-ogms 6 --losses 1'} \
  'paper --variant '{iv,loopfree}' --buffer 128' 'complete:4 --variant loopfree --restarts 2 --property loop-free'
