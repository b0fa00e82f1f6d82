# One JSON array per row of a grid; no validation.
BEGIN { OFS = "," }
NR > 5 { $1 = $1; print "{\"cells\":[" $0 "]}" }
