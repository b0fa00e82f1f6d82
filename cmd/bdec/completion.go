package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/alecthomas/kong"

	"bdec/decode/input"
	"bdec/internal/pipeline"
	"bdec/schema/formats"
	"bdec/schema/symfile"
)

var shells = []string{"bash", "zsh", "fish"}

type completionCommand struct{ operands }

func (cmd *completionCommand) run(c *console, _ *flags) {
	switch strings.Join(cmd.Operands, " ") {
	case "bash":
		c.print(bashCompletion(newModel()))
	case "zsh":
		c.print(zshCompletion(newModel()))
	case "fish":
		c.print(fishCompletion(newModel()))
	default:
		c.refuse(errors.New("completion takes bash, zsh or fish"))
	}
}

// flagChoices returns the words that a flag's value may be, or "" if there is no list.
func flagChoices(f *kong.Flag) string {
	if f.Enum != "" {
		return strings.Join(f.EnumSlice(), " ")
	}
	if takesPath(f) {
		return ""
	}
	choices := map[string][]string{
		"format":        formats.Names(),
		"output":        pipeline.FormatNames(),
		"decompress":    input.Compressions,
		"symbol-format": symfile.Formats,
		"lang":          languageNames(),
		"framing":       {"ds2", "bmw-fast", "kwp"},
	}
	return strings.Join(choices[f.Name], " ")
}

func takesPath(f *kong.Flag) bool {
	return strings.HasPrefix(f.PlaceHolder, "FILE") || f.PlaceHolder == "DIR"
}

// operandChoices returns the words that a command takes instead of files, or "".
func operandChoices(command *kong.Node) string {
	choices := map[string][]string{"formats": formats.Names(), "completion": shells}
	return strings.Join(choices[command.Name], " ")
}

func bashCompletion(m model) string {
	var b strings.Builder
	fmt.Fprintf(&b, `_bdec() {
	local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD-1]} flags words
	[[ $word == = ]] && word=
	[[ $before == = ]] && before=${COMP_WORDS[COMP_CWORD-2]}
	((COMP_CWORD > 1)) || words='%s'
	case ${COMP_WORDS[1]} in
`, strings.Join(m.commandNames(), " "))
	for _, command := range slices.Backward(m.commands()) { // the default comes last
		pattern := command.Name
		if m.isDefault(command) {
			pattern = "*"
		}
		fmt.Fprintf(&b, "\t%s)\n\t\t((COMP_CWORD == 1)) || words='%s'\n\t\tcase $before in\n", pattern, operandChoices(command))
		flags := m.flagsOf(command)
		for _, f := range flags {
			if !f.IsBool() {
				fmt.Fprintf(&b, "\t\t%s) words='%s' ;;\n", strings.Join(spellings(f), " | "), flagChoices(f))
			}
		}
		fmt.Fprintf(&b, "\t\tesac\n\t\tflags='%s'\n\t\t;;\n", strings.Join(allSpellings(flags), " "))
	}
	return b.String() + `	esac
	[[ $word == -* ]] && words=$flags
	COMPREPLY=($(compgen -W "$words" -- "$word"))
}
complete -o default -o bashdefault -F _bdec bdec
`
}

func zshCompletion(m model) string {
	var b strings.Builder
	b.WriteString("#compdef bdec\n_bdec() {\n\tlocal command=$words[2]\n\t((CURRENT > 2)) || command=\n\tcase $command in\n")
	for _, command := range slices.Backward(m.commands()) {
		rest := "'*:file:_files'"
		if words := operandChoices(command); words != "" {
			rest = "':name:(" + words + ")'"
		}
		if m.isDefault(command) {
			b.WriteString("\t*)\n\t\t((CURRENT > 2)) || compadd " + strings.Join(m.commandNames(), " ") + "\n")
		} else {
			b.WriteString("\t" + command.Name + ")\n\t\tshift words; ((CURRENT--))\n")
		}
		b.WriteString("\t\t_arguments -s -S \\\n")
		for _, f := range m.flagsOf(command) {
			writeZshFlag(&b, f)
		}
		b.WriteString("\t\t\t" + rest + "\n\t\t;;\n")
	}
	return b.String() + "\tesac\n}\nif [[ $funcstack[1] == _bdec ]]; then _bdec \"$@\"; else compdef _bdec bdec; fi\n"
}

var zshEscapes = strings.NewReplacer("'", `'\''`, "[", `\[`, "]", `\]`, ":", `\:`)

func writeZshFlag(b *strings.Builder, f *kong.Flag) {
	action := " "
	if takesPath(f) {
		action = "_files"
	} else if words := flagChoices(f); words != "" {
		action = "(" + words + ")"
	}
	values := ""
	for name := range strings.FieldsSeq(f.PlaceHolder) {
		values += ":" + zshEscapes.Replace(name) + ":" + action
	}
	for _, spelt := range spellings(f) {
		// The suffix tells zsh how a value may be attached.
		switch {
		case f.IsBool():
		case strings.HasPrefix(spelt, "--"):
			spelt += "="
		default:
			spelt += "+"
		}
		fmt.Fprintf(b, "\t\t\t'*%s[%s]%s' \\\n", spelt, zshEscapes.Replace(f.Help), values)
	}
}

func fishCompletion(m model) string {
	var b strings.Builder
	escape := strings.NewReplacer(`\`, `\\`, "'", `\'`).Replace
	for _, command := range m.commands() {
		when := "complete -c bdec -n '__fish_seen_subcommand_from " + command.Name + "'"
		if m.isDefault(command) {
			when = "complete -c bdec -n 'not __fish_seen_subcommand_from " + strings.Join(m.commandNames(), " ") + "'"
		} else {
			fmt.Fprintf(&b, "complete -c bdec -n 'test (count (commandline -opc)) = 1' -a %s -d '%s'\n",
				command.Name, escape(command.Help))
		}
		if words := operandChoices(command); words != "" {
			fmt.Fprintf(&b, "%s -f -a '%s'\n", when, words)
		}
		for _, f := range m.flagsOf(command) {
			fmt.Fprintf(&b, "%s -l %s -d '%s'", when, f.Name, escape(f.Help))
			if f.Short != 0 {
				fmt.Fprintf(&b, " -s %c", f.Short)
			}
			if takesPath(f) {
				b.WriteString(" -r")
			} else if !f.IsBool() {
				fmt.Fprintf(&b, " -x -a '%s'", flagChoices(f))
			}
			b.WriteString("\n")
		}
	}
	return b.String()
}
