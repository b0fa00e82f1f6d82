# One JSON line per sample; no validation.
NF > 1 {
  text = "{\"id\":" $1 ",\"values\":[" $2
  for (i = 3; i <= NF; i++) text = text "," $i
  print text "]}"
}
