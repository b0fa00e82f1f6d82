package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"bdec/decode/input"
	"bdec/schema/formats"
	"bdec/schema/symfile"
)

var shells = []string{"bash", "zsh", "fish"}

type completionCommand struct {
	Operands []string
}

func (cmd *completionCommand) run(c *console) {
	switch model := new(cli); strings.Join(cmd.Operands, " ") {
	case "bash":
		c.print(bashCompletion(model))
	case "zsh":
		c.print(zshCompletion(model))
	case "fish":
		c.print(fishCompletion(model))
	default:
		c.refuse(errors.New("completion takes bash, zsh or fish"))
	}
}

// choices returns the words that a flag's value may be, if there is a list.
func choices(f flag) string {
	if words := f.tag.Get("enum"); words != "" {
		return words
	}
	if takesPath(f) {
		return ""
	}
	return strings.Join(map[string][]string{
		"format": formats.Names(), "output": outputNames, "decompress": input.Compressions, "symbol-format": symfile.Formats,
		"lang": languageNames(), "framing": {"ds2", "bmw-fast", "kwp"},
	}[f.name], " ")
}

func takesPath(f flag) bool {
	return strings.HasPrefix(f.placeholder(), "FILE") || f.placeholder() == "DIR"
}

// operands returns the words that a command takes instead of files, or "".
func operands(command subcommand) string {
	return strings.Join(map[string][]string{"formats": formats.Names(), "completion": shells}[command.name], " ")
}

func bashCompletion(model *cli) string {
	var b strings.Builder
	fmt.Fprintf(&b, `_bdec() {
	local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD-1]} flags words
	[[ $word == = ]] && word=
	[[ $before == = ]] && before=${COMP_WORDS[COMP_CWORD-2]}
	((COMP_CWORD > 1)) || words='%s'
	case ${COMP_WORDS[1]} in
`, strings.Join(model.commandNames(), " "))
	for _, command := range slices.Backward(model.subcommands()) { // the default comes last
		var all []string
		fmt.Fprintf(&b, "\t%s)\n\t\t((COMP_CWORD == 1)) || words='%s'\n\t\tcase $before in\n", strings.Replace(command.name, defaultCommand, "*", 1), operands(command))
		for _, f := range model.flags(command.name) {
			if all = append(all, f.spellings()...); !f.isBool() {
				fmt.Fprintf(&b, "\t\t%s) words='%s' ;;\n", strings.Join(f.spellings(), " | "), choices(f))
			}
		}
		fmt.Fprintf(&b, "\t\tesac\n\t\tflags='%s'\n\t\t;;\n", strings.Join(all, " "))
	}
	return b.String() + `	esac
	[[ $word == -* ]] && words=$flags
	COMPREPLY=($(compgen -W "$words" -- "$word"))
}
complete -o default -o bashdefault -F _bdec bdec
`
}

func zshCompletion(model *cli) string {
	var b strings.Builder
	escape := strings.NewReplacer("'", `'\''`, "[", `\[`, "]", `\]`, ":", `\:`).Replace
	b.WriteString("#compdef bdec\n_bdec() {\n\tlocal command=$words[2]\n\t((CURRENT > 2)) || command=\n\tcase $command in\n")
	for _, command := range slices.Backward(model.subcommands()) {
		rest := "'*:file:_files'"
		if words := operands(command); words != "" {
			rest = "':name:(" + words + ")'"
		}
		if command.name == defaultCommand {
			b.WriteString("\t*)\n\t\t((CURRENT > 2)) || compadd " + strings.Join(model.commandNames(), " ") + "\n")
		} else {
			b.WriteString("\t" + command.name + ")\n\t\tshift words; ((CURRENT--))\n")
		}
		b.WriteString("\t\t_arguments -s -S \\\n")
		for _, f := range model.flags(command.name) {
			values := ""
			for name := range strings.FieldsSeq(f.placeholder()) {
				action := " "
				if takesPath(f) {
					action = "_files"
				} else if words := choices(f); words != "" {
					action = "(" + words + ")"
				}
				values += ":" + escape(name) + ":" + action
			}
			for _, spelt := range f.spellings() {
				if values != "" {
					spelt += map[bool]string{true: "+", false: "="}[len(spelt) == 2]
				}
				fmt.Fprintf(&b, "\t\t\t'*%s[%s]%s' \\\n", spelt, escape(f.help()), values)
			}
		}
		b.WriteString("\t\t\t" + rest + "\n\t\t;;\n")
	}
	return b.String() + "\tesac\n}\nif [[ $funcstack[1] == _bdec ]]; then _bdec \"$@\"; else compdef _bdec bdec; fi\n"
}

func fishCompletion(model *cli) string {
	var b strings.Builder
	escape := strings.NewReplacer(`\`, `\\`, "'", `\'`).Replace
	for _, command := range model.subcommands() {
		when := "complete -c bdec -n '__fish_seen_subcommand_from " + command.name + "'"
		if command.name == defaultCommand {
			when = "complete -c bdec -n 'not __fish_seen_subcommand_from " + strings.Join(model.commandNames(), " ") + "'"
		} else {
			fmt.Fprintf(&b, "complete -c bdec -n 'test (count (commandline -opc)) = 1' -a %s -d '%s'\n", command.name, escape(command.help))
		}
		if words := operands(command); words != "" {
			fmt.Fprintf(&b, "%s -f -a '%s'\n", when, words)
		}
		for _, f := range model.flags(command.name) {
			if fmt.Fprintf(&b, "%s -l %s -d '%s'", when, f.name, escape(f.help())); f.short != "" {
				fmt.Fprintf(&b, " -s %s", f.short)
			}
			if takesPath(f) {
				b.WriteString(" -r")
			} else if !f.isBool() {
				fmt.Fprintf(&b, " -x -a '%s'", choices(f))
			}
			b.WriteString("\n")
		}
	}
	return b.String()
}
