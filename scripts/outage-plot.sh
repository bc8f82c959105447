#!/usr/bin/env bash
# Simulates one cut for each variant and interval, and draws docs/findings/outage.svg with gnuplot.
#
# It renews the simulated rows of docs/findings/outage.csv, and keeps the measured ones, which come from:
#
#   go test ./internal/daemon -run Contest -contest ring:9 -timeout 20m -v
set -euo pipefail

cd "$(dirname "$0")/.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
go build -o "$work/batlab" ./cmd/batlab

# alternative-verbatim never recovers.
variants=literal,alternative,iv,adv-iv,adv-v,loopfree
grep -v ',simulated,' docs/findings/outage.csv >"$work/outage.csv"
for network in 'ring:9 0 1' 'grid:4x4 5 6'; do
  read -r topology a b <<<"$network"
  for tenths in 5 10 20 40; do
    # The cut comes after 70 intervals, and the run ends 70 later.
    cat >"$work/cut.yaml" <<EOF
topology: $topology
settings: {preset: mesh, runs: 10, interval: ${tenths}e-1, delay-max: ${tenths}e-2, forget: $((20 * tenths)),
  warmup: $((7 * tenths)), until: $((14 * tenths))}
events: [{at: $((7 * tenths)), link-down: [$a, $b]}]
EOF
    "$work/batlab" simulate --scenario "$work/cut.yaml" --variant $variants --format csv |
      awk -F, -v topology="$topology" -v tenths="$tenths" '
        $2 == "wire_bytes_per_node_second" { bytes[$1] = $6 }
        $2 == "recovery_time" { outage[$1] = $6 }
        END { for (v in outage) printf "%s,%s,simulated,%g,%.0f,%.2f,,\n", topology, v, tenths / 10, bytes[v], outage[v] }' |
      sort >>"$work/outage.csv"
  done
done
cp "$work/outage.csv" docs/findings/outage.csv

gnuplot <<EOF
set terminal svg size 900,430 font "sans-serif,13" background "white"
set output "docs/findings/outage.svg"
set datafile separator ","
set multiplot layout 1,2 margins 0.09,0.98,0.26,0.92 spacing 0.07
set logscale xy 2
set xrange [50:2400]
set yrange [0.7:300]
set grid
set xlabel "wire bytes per node and second"
set ylabel "outage, s"
set key at screen 0.5,0.01 center bottom vertical maxrows 2
rows(network, name, kind) = sprintf("< grep '^%s,%s,%s,' docs/findings/outage.csv", network, name, kind)
simulated = "${variants//,/ }"
colours = "#999999 #cc79a7 #e69f00 #56b4e9 #009e73 #0033aa"
do for [network in "ring:9 grid:4x4"] {
  set title network
  plot for [i=1:6] rows(network, word(simulated, i), "simulated") using 5:6 with lines lw 2 lc rgb word(colours, i) title word(simulated, i), \
    rows(network, "loopfree", "measured") using 5:6:7:8 with yerrorbars pt 7 lc rgb "#0033aa" title "loopfree, real", \
    rows(network, "babeld", "measured") using 5:6:7:8 with yerrorbars pt 5 lc rgb "#d55e00" title "babeld, real"
  unset key
  unset ylabel
}
EOF
