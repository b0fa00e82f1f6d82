# The XML that bdec gives for a grid; no validation, no escaping.
BEGIN { split("columns_key ncols rows_key nrows x_key x y_key y size_key cellsize", tag); print "<grid>" }
NR <= 5 { for (i = 1; i <= 2; i++) { t = tag[2 * NR - 2 + i]; print "  <" t ">" $i "</" t ">" } }
NR == 5 { print "  <rows>"; OFS = "</item>\n        <item>" }
NR > 5 { $1 = $1; print "    <row>\n      <cells>\n        <item>" $0 "</item>\n      </cells>\n    </row>" }
END { print "  </rows>\n</grid>" }
