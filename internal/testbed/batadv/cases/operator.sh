#!/bin/sh
# Captures IV on a router r that is set up as Gluon does it, and that has clients:
#
#   a --- VLAN 7 on eth0 --- r --- VXLAN on eth1 --- b
set -eu
stem=$1 hop_penalty=$2 interval_ms=$3
# Standard output is for the result alone.
exec 3>&1 1>&2

on() { ip netns exec "$@"; }

add_host() {
  ip netns add "$1"
  on "$1" sh -c 'echo 0 >/proc/sys/net/ipv6/conf/default/accept_dad'
}

add_vlan() {
  ip -n "$1" link set eth0 address "$2" up
  ip -n "$1" link add eth0.7 up link eth0 type vlan id 7
}

add_vxlan() {
  ip -n "$1" link set eth1 up
  ip -n "$1" link add vx_mesh address "$2" up type vxlan id 4711 dev eth1 local "$3" \
    group ff02::15c dstport 4789 udp6zerocsumtx udp6zerocsumrx
}

start_router() {
  router=$1 primary=$2 gateway_mode=$3
  shift 3
  ip -n "$router" link add bat0 type batadv
  # Bridge loop avoidance would hold back broadcasts for the first 30 s.
  for setting in "orig_interval $interval_ms" "hop_penalty $hop_penalty" "gw_mode $gateway_mode" \
    'distributed_arp_table 1' 'bridge_loop_avoidance 0'; do
    # shellcheck disable=SC2086
    on "$router" batctl $setting
  done
  ip -n "$router" link add primary0 address "$primary" mtu 1532 type dummy
  ip -n "$router" link set primary0 addrgenmode none
  for device in primary0 "$@"; do
    ip -n "$router" link set "$device" up master bat0
  done
  ip -n "$router" link add br-client up type bridge
  ip -n "$router" link set bat0 up master br-client
}

add_client() {
  add_host "client$2"
  ip -n "$1" link add "lan$2" up master br-client type veth peer name eth0 address "02:00:00:02:00:0$2" netns "client$2"
  ip -n "client$2" address add "10.0.0.$2/24" dev eth0
  ip -n "client$2" link set eth0 up
}

# The pattern is the text SECRETPAYLOAD, which no summary of a capture may show.
ping_from() {
  client=$1
  shift
  on "client$client" ping -q -n -c 2 -i 0.5 -w 8 -p 5345435245545041594c4f4144 "$@"
}

listeners=
listen() {
  ip netns exec r tcpdump -Z root -i "$1" -w "$stem$2.pcap" 2>"/run/tcpdump.$1" &
  listeners="$listeners $!"
  until grep -qs 'listening on' "/run/tcpdump.$1"; do
    kill -0 $!
    sleep 0.2
  done
}

for host in r a b; do add_host $host; done
ip -n r link add eth0 type veth peer name eth0 netns a
ip -n r link add eth1 address 02:00:00:01:00:02 type veth peer name eth1 address 02:00:00:01:02:01 netns b
add_vlan r 02:00:00:00:00:01
add_vlan a 02:00:00:00:01:01
add_vxlan r 02:00:00:00:00:02 fe80::ff:fe01:2
add_vxlan b 02:00:00:00:02:01 fe80::ff:fe01:201

listen any ''
listen eth0 -vlan
listen eth1 -vxlan
start_router r 02:00:00:00:00:00 client eth0.7 vx_mesh
start_router a 02:00:00:00:01:00 server eth0.7
start_router b 02:00:00:00:02:00 client vx_mesh
sleep 34 &
end=$!
add_client r 1
add_client a 2
add_client b 3
sleep 10
ping_from 1 10.0.0.2
ping_from 2 10.0.0.3
# No link has room for a whole Ethernet frame and batman-adv's header.
ping_from 1 -s 1472 10.0.0.3
ping_from 2 -s 1472 10.0.0.3
on client2 sh -c 'echo 0 >/proc/sys/net/ipv4/icmp_echo_ignore_broadcasts'
ping_from 3 -b 10.0.0.255
ping_from 1 ff02::1%eth0
# The third client roams from b to a.
ip -n b link set lan3 netns a
ip -n a link set lan3 up master br-client
ping_from 3 10.0.0.1
wait $end

# The neighbours fall silent first, so that the table follows from the capture.
ip -n a link set eth0.7 down
ip -n b link set vx_mesh down
sleep 0.5
routes=$(on r batctl originators -Hn | tr -d '()[]' | while read -r best originator _ score hop _; do
  case $best$originator in
    \**:00) printf ',{"originator":"%s","next_hop":"%s","score":%d}' "$originator" "$hop" "$score" ;;
  esac
done)
# The kernel hands frames to tcpdump only once a second, so r falls silent too.
for device in eth0 eth1 vx_mesh primary0; do ip -n r link set $device down; done
sleep 2
# shellcheck disable=SC2086
kill $listeners
wait
for device in any eth0 eth1; do
  grep '^0 packets dropped by kernel' "/run/tcpdump.$device"
done

printf '{"primary": "02:00:00:00:00:00", "routes": [%s]}\n' "${routes#,}" >&3
