// DNS messages, which pcap.ini and pcapng.ini decode under -D DNS.
//
// A name is dotted text with no last dot, so the root is "". --all shows its labels and pointers.
// A message that is not all in its packet stays in "payload", and is no fault.
be dec typed

map DNS_TYPE {
  "A" 1  "NS" 2  "CNAME" 5  "SOA" 6  "PTR" 12  "HINFO" 13  "MX" 15  "TXT" 16  "AAAA" 28  "SRV" 33  "NAPTR" 35
  "DNAME" 39  "OPT" 41  "DS" 43  "SSHFP" 44  "RRSIG" 46  "NSEC" 47  "DNSKEY" 48  "NSEC3" 50  "TLSA" 52
  "SVCB" 64  "HTTPS" 65  "SPF" 99  "TSIG" 250  "IXFR" 251  "AXFR" 252  "ANY" 255  "CAA" 257
}
// Multicast DNS takes the top bit for a flag.
map DNS_CLASS { "IN" 1:0x7fff  "CH" 3:0x7fff  "HS" 4:0x7fff  "NONE" 254:0x7fff  "ANY" 255:0x7fff }
map DNS_OPCODE { "QUERY" 0  "IQUERY" 1  "STATUS" 2  "NOTIFY" 4  "UPDATE" 5 }
map DNS_RCODE {
  "NOERROR" 0  "FORMERR" .  "SERVFAIL" .  "NXDOMAIN" .  "NOTIMP" .  "REFUSED" .  "YXDOMAIN" .  "YXRRSET" .
  "NXRRSET" .  "NOTAUTH" .  "NOTZONE" .
}

// The rest of a name: a pointer to more, a label and more, or the end.
//
// A pointer must lead to before "labels_start", where the labels that it ends begin, so pointers
// cannot loop. Until this definition sets that or "name_bytes", they are those of the one around it.
def DNS_LABELS {
  n8 "head"                     // a label's length, or the top of a pointer
  struct if "head>=0xc0" {
    n8 "low"
    expr "." hidden "after"
    expr "message_start+((head&0x3f)<<8|low)" hidden "target"
    require "target<labels_start" "a pointer in a name does not lead to an earlier name"
    at target;
    expr "." hidden "labels_start"
    DNS_LABELS "rest"
    require ".<=after" "a pointer in a name leads to labels that run on past it"
  }
  struct else if "head>0" {
    require "head<64" "a label is longer than 63 bytes"
    expr "name_bytes+head+1" hidden "name_bytes"
    require "name_bytes<=255" "a name is longer than 255 bytes"
    buf head asc "label"
    DNS_LABELS "rest"
  }
  expr "head==0 ? '' : head>=0xc0 ? rest.text : rest.text=='' ? label : label+'.'+rest.text" hidden "text"
}
def DNS_NAME { expr "." hidden "labels_start"  expr "1" hidden "name_bytes"  DNS_LABELS "labels" }

defm dns_name(NAME)
  DNS_NAME suppress NAME concat "_stored"
  expr NAME concat "_stored.labels.text" NAME
endm

def DNS_STRING { n8 suppress "length"  buf length asc "text" }
def DNS_OPTION { n16 "code"  n16 suppress "length"  buf length "value" }

def DNS_QUESTION { dns_name("name")  n16 map DNS_TYPE "type"  n16 map DNS_CLASS "class" }

def DNS_RECORD {
  dns_name("name")
  n16 map DNS_TYPE "type"
  struct if "type==41" {
    n16 "udp_payload_size"  n8 "extended_rcode"  n8 "version"
    union { n16 bits 15:15 as bool "dnssec_ok"  n16 bits 14:0 suppress "reserved" }
  }
  struct else { n16 map DNS_CLASS "class"  n32 "ttl" }
  n16 "data_length"
  struct within data_length {
    // An update deletes a record by naming it with no data.
    struct if "data_length==0 && type!=41" { }
    buf 4 as ipv4 else if "type==1 && data_length==4" "address"
    buf 16 as ipv6 else if "type==28 && data_length==16" "address"
    struct else if "type==2 || type==5 || type==12 || type==39" { dns_name("target") }
    struct else if "type==6" {
      dns_name("primary")  dns_name("mailbox")
      n32 "serial"  n32 "refresh"  n32 "retry"  n32 "expire"  n32 "minimum"
    }
    struct else if "type==15" { n16 "preference"  dns_name("target") }
    ... DNS_STRING else if "type==13 || type==16 || type==99" "strings"
    struct else if "type==33" { n16 "priority"  n16 "weight"  n16 "port"  dns_name("target") }
    struct else if "type==35" {
      n16 "order"  n16 "preference"  DNS_STRING "flags"  DNS_STRING "service"  DNS_STRING "regexp"  dns_name("target")
    }
    ... DNS_OPTION else if "type==41" "options"
    struct else if "type==43" { n16 "key_tag"  n8 "algorithm"  n8 "digest_type"  buf ... "digest" }
    struct else if "type==46" {
      n16 map DNS_TYPE "type_covered"  n8 "algorithm"  n8 "labels"  n32 "original_ttl"
      n32 time "expiration"  n32 time "inception"  n16 "key_tag"  dns_name("signer")  buf ... "signature"
    }
    struct else if "type==47" { dns_name("target")  buf ... "type_bitmaps" }
    struct else if "type==48" { n16 "key_flags"  n8 "protocol"  n8 "algorithm"  buf ... "public_key" }
    struct else if "type==64 || type==65" { n16 "priority"  dns_name("target")  ... DNS_OPTION "parameters" }
    struct else if "type==257" { n8 "caa_flags"  n8 suppress "tag_length"  buf tag_length asc "tag"  buf ... asc "value" }
    buf ... if "end_addr()>." "data"
  }
}

def DNS {
  expr "." hidden "message_start"
  n16 "id"
  union {
    n16 bits 15:15 as bool "response"  n16 bits 14:11 map DNS_OPCODE "opcode"
    n16 bits 10:10 as bool "authoritative"  n16 bits 9:9 as bool "truncated"
    n16 bits 8:8 as bool "recursion_desired"  n16 bits 7:7 as bool "recursion_available"
    n16 bits 6:6 suppress "reserved"
    n16 bits 5:5 as bool "authentic_data"  n16 bits 4:4 as bool "checking_disabled"
    n16 bits 3:0 map DNS_RCODE "rcode"
  }
  n16 "question_count"  n16 "answer_count"  n16 "authority_count"  n16 "additional_count"
  question_count DNS_QUESTION "questions"
  answer_count DNS_RECORD "answers"
  authority_count DNS_RECORD "authorities"
  additional_count DNS_RECORD "additionals"
  buf ... if "end_addr()>." "trailer"
}

defm dns_over_udp
  DNS within udp.length-8
    if "(udp.source_port==53 || udp.destination_port==53 || udp.source_port==5353 || udp.destination_port==5353) && \
        udp.length>=20 && udp.length-8<=end_addr()-." "dns"
endm

// Over TCP each message follows its length, and a segment may hold several.
defm dns_is_next "end_addr()-.>=14 && [n16 be;.]>=12 && [n16 be;.]<=end_addr()-.-2" endm
def DNS_OVER_TCP { n16 "dns_length"  DNS within dns_length "dns" }
defm dns_over_tcp
  struct if "(tcp.source_port==53 || tcp.destination_port==53) && " concat dns_is_next {
    n16 "dns_length"  DNS within dns_length "dns"
    ... DNS_OVER_TCP if dns_is_next while dns_is_next "more_dns"
  }
endm
