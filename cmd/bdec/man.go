package main

import (
	"fmt"
	"strings"
)

// manCommand prints the man page, from what the help is made of.
type manCommand struct{}

var roffEscapes = strings.NewReplacer(`\`, `\e`, "-", `\-`, "'", `\(aq`, "…", "...", "\n.", "\n\\&.")

func (manCommand) run(c *console) {
	var b strings.Builder
	model, roff := new(cli), roffEscapes.Replace
	item := func(term, text string) { fmt.Fprintf(&b, ".TP\n\\fB%s\\fR\n\\&%s\n", roff(term), roff(text)) }
	options := func(flags []flag) {
		group := ""
		for _, f := range flags {
			if f.group != group {
				group = f.group
				fmt.Fprintf(&b, ".SS %s\n", group)
			}
			item(strings.TrimSpace(strings.Join(f.spellings(), ", ")+" "+f.placeholder()), f.help())
		}
	}
	fmt.Fprintf(&b, ".TH BDEC 1 \"\" \"bdec %s\"\n.SH NAME\nbdec \\- %s\n.SH SYNOPSIS\n", version, summary)
	for _, command := range model.subcommands() {
		item(usage(command), command.help)
	}
	b.WriteString(".SH OPTIONS\nOptions may stand before, between and after the files.\n")
	options(model.flags(widestCommand))
	b.WriteString(".SH OPTIONS OF RC\n")
	options(appendFlags(nil, model.subcommand("rc").value, ""))
	fmt.Fprintf(&b, ".SH EXIT STATUS\n%s\n.SH EXAMPLES\n.nf\n%s.fi\n", roff(exitStatuses), roff(examples))
	b.WriteString(".SH SEE ALSO\n.BR jq (1).\nThe manual, with a page for each schema language, is installed in share/doc/bdec.\n")
	c.print(b.String())
}
