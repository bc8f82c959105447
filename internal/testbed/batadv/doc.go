// Package batadv measures the Linux kernel's batman-adv, so that models can be
// held against it.
//
// [Record] boots user-mode Linux, plays a [Case] on the real module in real
// time, and returns a [Recording]. The guest has no network device of the
// host's, and may write only to a temporary folder. Its first process is the
// calling program itself, which this package takes over at start-up.
//
// The interfaces are not wifi, as that kernel is built without it. Bridge loop
// avoidance, network coding and IPv6 are off, and no client sends anything.
//
// To record the cases of [Cases] again, as DIR/GROUP/NAME.N.json:
//
//	go test ./internal/testbed/batadv -run TestRecordCases -timeout 0 -parallel 20 \
//		-record 'held-out/iv-' -recordings DIR
//
// DIR should be an absolute path. With -record-file in place of -record, the case
// comes from a JSON file, and -takes sets the number of recordings of each case.
//
// [Town] is a case with Gluon's set-up and real fastd, whose recording has a
// [TownRecording]. Its group is town, and its names are those that
// [Case.WithFailure] gives, or intact:
//
//	-record 'town/(intact|node-stop-north|uplink-down-cafe|link-down-church-mill)$'
//
// docs/findings/kernel.md says how to hold an assessment against that town.
//
// A case of the group [Captures] is recorded once, as DIR/NAME.pcap.gz with
// DIR/NAME.json. It needs tcpdump. The case iv-operator also needs ip, ping and
// batctl: its script gives a router VLAN, VXLAN and clients, as a real one has.
// To record the captures that the tests replay again:
//
//	go test ./internal/testbed/batadv -run TestRecordCases -timeout 0 -parallel 6 \
//		-record captures/ -recordings $PWD/internal/study/capture/testdata
package batadv
