// The transport layer of net.inc, for when something is decoded above UDP or TCP.
//
// A schema that defines UDP_PAYLOAD has a macro `udp_payload`, whose items follow the UDP
// header, and likewise for TCP. "payload" has the bytes that they leave.
$ifdef DNS
include "dns.inc"
$endif

defm transport(PROTOCOL)
  struct if PROTOCOL concat "==6 && end_addr()-.>=20 && [n8;.+12]>>4>=5" {
    be  TCP "tcp"
$ifdef TCP_PAYLOAD
    struct { tcp_payload }
$endif
$ifdef DNS
    dns_over_tcp
$endif
  }
  struct else if PROTOCOL concat "==17 && end_addr()-.>=8" {
    be  UDP "udp"
$ifdef UDP_PAYLOAD
    struct { udp_payload }
$endif
$ifdef DNS
    dns_over_udp
$endif
  }
  ICMP else if PROTOCOL concat "==1 && end_addr()-.>=4" "icmp"
  ICMPV6 else if PROTOCOL concat "==58 && end_addr()-.>=4" "icmpv6"
  buf ... "payload"
endm
