package packet

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"
)

// file yields the records of a pcap or pcapng file.
type file struct {
	next func() ([]byte, gopacket.CaptureInfo, error)
	// linkType is that of a pcap file. In pcapng, each record has its own.
	linkType layers.LinkType
}

const bufferBytes = 1 << 16

var errNoCapture = errors.New("this is no pcap or pcapng file: write one with tcpdump -w FILE")

func openFile(r io.Reader) (f file, err error) {
	const gzipMagic, pcapngMagic = "\x1f\x8b", "\n\r\r\n"
	input := bufio.NewReaderSize(r, bufferBytes)
	start, err := input.Peek(len(pcapngMagic))
	if bytes.HasPrefix(start, []byte(gzipMagic)) {
		var unpacked *gzip.Reader
		if unpacked, err = gzip.NewReader(input); err == nil {
			input = bufio.NewReaderSize(unpacked, bufferBytes)
			start, err = input.Peek(len(pcapngMagic))
		}
	}
	switch {
	case errors.Is(err, io.EOF) && len(start) == 0:
		return f, errors.New("the capture is empty")
	case errors.Is(err, io.EOF):
		return f, errNoCapture
	case err != nil:
		return f, err
	case string(start) == pcapngMagic:
		reader, err := pcapgo.NewNgReader(input, pcapgo.NgReaderOptions{WantMixedLinkType: true})
		if err != nil {
			return f, fmt.Errorf("the header of this pcapng file is damaged: %w", err)
		}
		return file{next: reader.ZeroCopyReadPacketData}, nil
	}
	reader, err := pcapgo.NewReader(input)
	if err != nil {
		return f, errNoCapture
	}
	// The reader would take as much memory as a damaged header and record ask for.
	reader.SetSnaplen(1 << 18)
	if !isKnown(reader.LinkType()) {
		return f, linkTypeError(reader.LinkType())
	}
	return file{reader.ZeroCopyReadPacketData, reader.LinkType()}, nil
}

func (f file) linkTypeOf(info gopacket.CaptureInfo) layers.LinkType {
	if len(info.AncillaryData) > 0 {
		return info.AncillaryData[0].(layers.LinkType)
	}
	return f.linkType
}

func linkTypeError(t layers.LinkType) error {
	name := t.String()
	switch t {
	case layers.LinkTypeIEEE80211Radio:
		name = "802.11 with radiotap, from monitor mode"
	case layers.LinkTypeRaw:
		name = "raw IP"
	}
	return fmt.Errorf("the capture has the link type %d (%s): capture on a mesh interface, or with tcpdump -i any", int(t), name)
}
