// The network layers that pcap.ini and pcapng.ini share.
//
// `layers` goes in a window that holds one packet, after a field "link_type".
// The layers are siblings, so .tcp is the same over any link and either IP.
// A header that is unknown, malformed or cut by the snap length ends the
// decoding without a fault: "payload" has the bytes from there on.
// Fragments are not reassembled, and tunnels are not opened.
be dec

map LINK_TYPE {
  "NULL" 0  "ETHERNET" 1  "PPP" 9  "RAW" 101  "IEEE802_11" 105  "LOOP" 108  "LINUX_SLL" 113
  "IEEE802_11_RADIOTAP" 127  "IPV4" 228  "IPV6" 229  "LINUX_SLL2" 276
}
map ETHER_TYPE {
  "IPv4" 0x0800  "ARP" 0x0806  "RARP" 0x8035  "C-TAG" 0x8100  "IPv6" 0x86dd  "MPLS" 0x8847
  "S-TAG" 0x88a8  "LLDP" 0x88cc
}
map IP_PROTOCOL {
  "HOPOPT" 0  "ICMP" 1  "IGMP" 2  "TCP" 6  "UDP" 17  "IPv6-Route" 43  "IPv6-Frag" 44  "GRE" 47  "ESP" 50
  "AH" 51  "IPv6-ICMP" 58  "IPv6-NoNxt" 59  "IPv6-Opts" 60  "SCTP" 132
}
map TCP_FLAGS { "FIN" 1:.  "SYN" 2:.  "RST" 4:.  "PSH" 8:.  "ACK" 16:.  "URG" 32:.  "ECE" 64:.  "CWR" 128:. }
map SLL_PACKET_TYPE { "HOST" 0  "BROADCAST" .  "MULTICAST" .  "OTHERHOST" .  "OUTGOING" . }
map ARP_OPERATION { "request" 1  "reply" . }

// Link layers

def ETHERNET { buf 6 as mac "destination"  buf 6 as mac "source"  n16 map ETHER_TYPE "type" }

def VLAN {
  union { n16 bits 15:13 "pcp"  n16 bits 12:12 as bool "dei"  n16 bits 11:0 "vid" }
  n16 map ETHER_TYPE "type"
  expr "(type==0x8100 || type==0x88a8 || type==0x9100) && end_addr()-.>=4" suppress "tag_follows"
}

defm sll_address
  buf (address_length < 8 ? address_length : 8) "address"
endm
def SLL {
  n16 map SLL_PACKET_TYPE "packet_type"  n16 "arphrd_type"  n16 "address_length"  sll_address
  at 14  n16 map ETHER_TYPE "protocol_type"
}
def SLL2 {
  n16 map ETHER_TYPE "protocol_type"  n16 suppress "reserved"  n32 "interface_index"
  n16 "arphrd_type"  n8 map SLL_PACKET_TYPE "packet_type"  n8 "address_length"  sll_address
  at 20
}

// The order is that of the capturing host, which need not be the file's.
def LOOPBACK struct be_if "[n16;.]==0" { n32 "family" }

// Network layers

defm arp_addresses(HARDWARE, PROTOCOL)
  buf 6 as mac if "hardware_length==6" HARDWARE    buf hardware_length else HARDWARE
  buf 4 as ipv4 if "protocol_length==4" PROTOCOL   buf protocol_length else PROTOCOL
endm
def ARP {
  n16 "hardware_type"  n16 map ETHER_TYPE "protocol_type"  n8 "hardware_length"  n8 "protocol_length"
  n16 map ARP_OPERATION "operation"
  arp_addresses("sender_hardware_address", "sender_protocol_address")
  arp_addresses("target_hardware_address", "target_protocol_address")
}

def IPV4 {
  expr "." suppress "start"
  union { n8 bits 7:4 "version"  n8 bits 3:0 "ihl" }
  union { n8 bits 7:2 "dscp"  n8 bits 1:0 "ecn" }
  n16 "total_length"  n16 "identification"
  union {
    n16 bits 14:14 as bool "dont_fragment"  n16 bits 13:13 as bool "more_fragments"
    n16 bits 12:0 "fragment_offset"                               // in units of 8 bytes
  }
  n8 "ttl"  n8 map IP_PROTOCOL "protocol"  n16 "checksum"
  buf 4 as ipv4 "source"  buf 4 as ipv4 "destination"
  buf ihl*4-20 if "ihl>5" "options"
  // Not a check: where the card computes it, outgoing packets are captured without.
  expr "sum(n16 be,start,ihl*2)%0xffff==0" as bool "checksum_ok"
}

def IPV6 {
  union { n32 bits 31:28 "version"  n32 bits 27:20 "traffic_class"  n32 bits 19:0 "flow_label" }
  n16 "payload_length"  n8 map IP_PROTOCOL "next_header"  n8 "hop_limit"
  buf 16 as ipv6 "source"  buf 16 as ipv6 "destination"
}

def IPV6_OPTIONS { n8 map IP_PROTOCOL "next_header"  n8 "length"  buf length*8+6 "options" }
def IPV6_ROUTING {
  n8 map IP_PROTOCOL "next_header"  n8 "length"  n8 "routing_type"  n8 "segments_left"  buf length*8+4 "data"
}
def IPV6_FRAGMENT {
  n8 map IP_PROTOCOL "next_header"  n8 suppress "reserved"
  union { n16 bits 15:3 "fragment_offset"  n16 bits 0:0 as bool "more_fragments" }
  n32 "identification"
}

// Transport layers

def TCP {
  n16 "source_port"  n16 "destination_port"  n32 "sequence_number"  n32 "acknowledgment_number"
  union { n16 bits 15:12 "data_offset"  n16 bits 11:0 map TCP_FLAGS "flags" }
  n16 "window"  n16 "checksum"  n16 "urgent_pointer"
  expr "end_addr()-." suppress "captured"
  buf (data_offset*4-20 < captured ? data_offset*4-20 : captured) if "data_offset>5" "options"
}

def UDP { n16 "source_port"  n16 "destination_port"  n16 "length"  n16 "checksum" }

defm icmp(IS_ECHO)
  n8 "type"  n8 "code"  n16 "checksum"
  struct if IS_ECHO { n16 "identifier"  n16 "sequence_number" }
endm
def ICMP { icmp("(type==0 || type==8) && end_addr()-.>=4") }
def ICMPV6 { icmp("(type==128 || type==129) && end_addr()-.>=4") }

// The packet

// The IPv6 extension header NAME, if the field BEFORE is its NUMBER and all SIZE bytes
// are here. The field AFTER then says what follows.
defm extension(BEFORE, NUMBER, DEF, NAME, SIZE, AFTER)
  expr BEFORE concat "==" concat expr2str(NUMBER) concat " && end_addr()-.>=8 && end_addr()-.>=" concat SIZE
    suppress "has_" concat AFTER
  DEF if "has_" concat AFTER NAME
  expr "has_" concat AFTER concat " ? " concat NAME concat ".next_header : " concat BEFORE suppress AFTER
endm
$ifndef DNS UDP_PAYLOAD TCP_PAYLOAD
defm transport(PROTOCOL)
  TCP if PROTOCOL concat "==6 && end_addr()-.>=20 && [n8;.+12]>>4>=5" "tcp"
  UDP else if PROTOCOL concat "==17 && end_addr()-.>=8" "udp"
  ICMP else if PROTOCOL concat "==1 && end_addr()-.>=4" "icmp"
  ICMPV6 else if PROTOCOL concat "==58 && end_addr()-.>=4" "icmpv6"
  buf ... "payload"
endm
$endif
defm layers
  expr "end_addr()-." suppress "size"
  expr "link_type==1 && size>=14" suppress "is_ethernet"
  expr "link_type==113 && size>=16" suppress "is_sll"
  expr "link_type==276 && size>=20" suppress "is_sll2"
  expr "(link_type==0 || link_type==108) && size>=4" suppress "is_loopback"
  ETHERNET if "is_ethernet" "ethernet"
  SLL else if "is_sll" "sll"
  SLL2 else if "is_sll2" "sll2"
  LOOPBACK else if "is_loopback" "loopback"

  // Every link's own way to name the next layer, as an EtherType. The BSDs differ on AF_INET6,
  // and some systems write raw IP as 12 or 14.
  expr "is_ethernet ? ethernet.type : is_sll ? sll.protocol_type : is_sll2 ? sll2.protocol_type : \
        is_loopback ? (loopback.family==2 ? 0x0800 : \
          loopback.family==24 || loopback.family==28 || loopback.family==30 ? 0x86dd : 0) : \
        link_type==228 ? 0x0800 : link_type==229 ? 0x86dd : \
        (link_type==101 || link_type==12 || link_type==14) && size ? ([n8;.]>>4==6 ? 0x86dd : 0x0800) : 0"
    suppress "outer_type"
  expr "(outer_type==0x8100 || outer_type==0x88a8 || outer_type==0x9100) && end_addr()-.>=4" suppress "tagged"
  ... VLAN if "tagged" until "!tag_follows" "vlan"
  expr "tagged ? [n16 be;.-2] : outer_type" suppress "ether_type"
  expr "end_addr()-." suppress "left"

  // The length in an IP header leaves the link's padding outside. Segmentation offload makes it 0.
  struct if "ether_type==0x0800 && left>=20 && [n8;.]>=0x45 && [n8;.]<=0x4f && left>=([n8;.]&15)*4" {
    IPV4 "ipv4"
    expr "ipv4.total_length>=ipv4.ihl*4 && ipv4.total_length<left ? ipv4.total_length : left" suppress "ipv4_size"
    expr "ipv4.fragment_offset ? 59 : ipv4.protocol" suppress "over_ipv4"
    struct within ipv4_size-ipv4.ihl*4 { transport("over_ipv4") }
    buf ... if "ipv4_size<left" "trailer"
  }
  struct else if "ether_type==0x86dd && left>=40 && [n8;.]>>4==6" {
    IPV6 "ipv6"
    expr "(ipv6.payload_length || ipv6.next_header==59) && ipv6.payload_length+40<left ? ipv6.payload_length+40 : left"
      suppress "ipv6_size"
    struct within ipv6_size-40 {
      // In the order that RFC 8200 recommends. One that is out of order is left in "payload".
      extension("ipv6.next_header", 0, IPV6_OPTIONS, "hop_by_hop", "[n8;.+1]*8+8", "next1")
      extension("next1", 60, IPV6_OPTIONS, "destination_options", "[n8;.+1]*8+8", "next2")
      extension("next2", 43, IPV6_ROUTING, "routing", "[n8;.+1]*8+8", "next3")
      extension("next3", 44, IPV6_FRAGMENT, "fragment", "8", "next4")
      expr "has_next4 && fragment.fragment_offset ? 59 : next4" suppress "next5"
      extension("next5", 60, IPV6_OPTIONS, "final_destination_options", "[n8;.+1]*8+8", "over_ipv6")
      transport("over_ipv6")
    }
    buf ... if "ipv6_size<left" "trailer"
  }
  struct else if "(ether_type==0x0806 || ether_type==0x8035) && left>=8 && left>=8+2*([n8;.+4]+[n8;.+5])" {
    ARP "arp"
    buf ... if "end_addr()>." "trailer"
  }
  buf ... else "payload"
endm

// With any of these, `transport` goes on into the payload. Without, that file is not even read.
$ifndef DNS UDP_PAYLOAD TCP_PAYLOAD
$else
include "payload.inc"
$endif
