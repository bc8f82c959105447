#!/usr/bin/env bash
# Searches every connected network of 3 and 4 nodes for loops, from each distinct target, and prints
# on how many of these 14 cases each variant has one.
#
#   scripts/loop-hunt.sh [VARIANTS [TIMEOUT]]
#
# VARIANTS defaults to all. TIMEOUT is for one search, and defaults to 20s.
set -euo pipefail

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
go build -C "$(dirname "$0")/.." -o "$work/batlab" ./cmd/batlab

# Links as pairs of digits, then the targets that no symmetry maps to each other.
networks=(
  '01 12:0 1' '01 12 02:0'
  '01 12 23:0 1' '01 02 03:0 1' '01 12 23 03:0' '01 12 02 23:0 2 3' '01 12 23 03 02:0 1' '01 02 03 12 13 23:0'
)
conditions=(
  '--target-ogms 4'
  '--target-ogms 3 --schedule free'
  '--target-ogms 3 --losses 1'
  '--target-ogms 4 --link-failures 1'
  '--target-ogms 3 --losses 1 --link-failures 1'
  '--target-ogms 4 --losses 2'
  '--target-ogms 6 --seq-range 4 --window 2'
  '--target-ogms 6 --seq-range 4 --window 2 --link-failures 1'
  '--target-ogms 6 --seq-range 4 --window 2 --losses 2'
  '--target-ogms 4 --seq-range 4 --window 2 --schedule free'
)

# The variants that a list names, one to a line.
variants=$("$work/batlab" verify line:2 --variant "${1:-all}" --property loop-free --format csv | awk -F, 'NR > 1 {print $1}')

for condition in "${conditions[@]}"; do
  echo "$condition"
  read -ra flags <<<"$condition"
  for variant in $variants; do
    count=(0 0 0 0) first=''
    for network in "${networks[@]}"; do
      for link in ${network%:*}; do echo "${link:0:1} ${link:1}"; done >"$work/links.txt"
      for target in ${network#*:}; do
        status=0
        "$work/batlab" verify "$work/links.txt" --variant "$variant" --target "$target" --property loop-free \
          --timeout "${2:-20s}" "${flags[@]}" >/dev/null || status=$?
        ((status != 2)) || exit 2
        count[status]=$((count[status] + 1))
        ((status != 1)) || first=${first:-"; first on ${network%:*} with target $target"}
      done
    done
    printf '  %-22s %2d violated, %2d hold, %2d unknown%s\n' "$variant" "${count[1]}" "${count[0]}" "${count[3]}" "$first"
  done
done
