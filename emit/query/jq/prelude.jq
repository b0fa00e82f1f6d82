# The builtins that make objects or go through them, redefined to keep the order
# of members. A name that ends in "0" stands for gojq's own. All but the first
# are rewritten as a query is, which is what orders .[] and the assignments.

def each_: if type == "object" then .[keys_unsorted[]] else .[] end;
def first_(f): first(f);
def values_: if type == "object" then [.[]] end;

def add0: add;
def del0(f): del(f);
def delpaths0($ps): delpaths($ps);
def setpath0($p; $v): setpath($p; $v);
def flatten0($n): flatten($n);
def join0($s): join($s);
def fromjson0: fromjson;
def match0($re; $flags): match($re; $flags);
def base640: @base64;
def html0: @html;
def uri0: @uri;
def format0($name): format($name);

def tojson: tojson_;
def tostring: tostring_;
def fromjson: . as $text | fromjson0 | if type == "object" or type == "array" then $text | reparse_ end;
def _tobase64: tostring_ | base640;
def _tohtml: tostring_ | html0;
def _touri: tostring_ | uri0;

def format($name): if $name == "json" then tojson_ elif $name | IN("text", "html", "uri", "base64") then tostring_ | format0($name) else format0($name) end;

def env: $ENV;
def inputs: inputs_;
def input: label $got | (inputs_ | ., break $got), error("No more inputs");

def add: values_ | . as $parts | add0 | if type == "object" then like_($parts; []) end;
def add(f): [f] | add;
def flatten($n): values_ | flatten0($n);
def flatten: flatten(infinite);
def join($s): values_ | join0($s);
def map(f): [.[] | f];
def map_values(f): .[] |= f;
def recurse: recurse(.[]?);
def paths: path(..) | select(length > 0);
def paths(f): path(.. | select(f)) | select(length > 0);
def walk(f): def down: (if type == "array" then map(down) elif type == "object" then map_values(down) end) | f; down;

def del(f): . as $old | del0(f) | like_([$old]; []);
def delpaths($ps): . as $old | delpaths0($ps) | like_([$old]; []);
def setpath($p; $v): . as $old | setpath0($p; $v) | like_([$old]; []);
def pick(f): . as $whole | reduce path(f) as $p (null; setpath($p; $whole | getpath($p)));

def to_entries: to_entries_;
def from_entries: values_ | from_entries_;
def with_entries(f): [to_entries[] | f] | from_entries;
def INDEX(rows; key): [rows | {key: (key | tostring), value: .}] | from_entries_;
def INDEX(key): INDEX(.[]; key);

def tostream:
  def events($at):
    if (type == "object" or type == "array") and length > 0 then
      keys_unsorted as $keys | ($keys[] as $key | .[$key] | events($at + [$key])), [$at + [$keys[-1]]]
    else [$at, .] end;
  events([]);
def fromstream(events):
  foreach events as $e ([null, false];
    (if .[1] then null else .[0] end) as $so_far
    | if $e | length > 1 then [($so_far | setpath($e[0]; $e[1])), $e[0] == []] else [$so_far, ($e[0] | length == 1)] end;
    select(.[1])[0]);

def match($re; $flags): match0($re; $flags) | like_([]; ["offset", "length", "string", "captures", "name"]);
def match($re): if $re | type == "array" then match($re[0]; $re[1]) else match($re; null) end;
def capture($re; $flags): match0($re; $flags) | add({}, (.captures[] | select(.name) | {(.name): .string}));
def capture($re): if $re | type == "array" then capture($re[0]; $re[1]) else capture($re; null) end;
