package main

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// newManual writes the man page. cobra's own generator would add a Markdown parser to the binary.
func newManual() *cobra.Command {
	return &cobra.Command{
		Use:     "man",
		Short:   "Write the man page",
		Example: "  motifscan man > motifscan.1",
		RunE: func(cmd *cobra.Command, _ []string) error {
			_, err := io.WriteString(cmd.OutOrStdout(), manual(cmd.Root()))
			return err
		},
	}
}

func manual(root *cobra.Command) string {
	roff := strings.NewReplacer(`\`, `\e`, "-", `\-`, "\n.", "\n\\&.", "\n\n", "\n.PP\n").Replace
	var b strings.Builder
	describe := func(cmd *cobra.Command) {
		cmd.Flags().VisitAll(func(f *pflag.Flag) {
			kind, usage := pflag.UnquoteUsage(f)
			name := "--" + f.Name
			if f.Shorthand != "" {
				name = "-" + f.Shorthand + ", " + name
			}
			if !slices.Contains([]string{"", "[]", "false"}, f.DefValue) {
				usage += " (default " + f.DefValue + ")"
			}
			fmt.Fprintf(&b, ".TP\n\\fB%s\\fR \\fI%s\\fR\n%s\n", roff(name), roff(kind), roff(usage))
		})
	}
	fmt.Fprintf(&b, ".TH MOTIFSCAN 1 \"\" \"motifscan %s\"\n.SH NAME\nmotifscan \\- %s\n", root.Version, strings.ToLower(root.Short))
	fmt.Fprintf(&b, ".SH SYNOPSIS\n%s\n.SH DESCRIPTION\n%s\n.SH OPTIONS\n", roff(root.Use), roff(root.Long))
	describe(root)
	b.WriteString(".SH COMMANDS\n")
	for _, cmd := range root.Commands() {
		if cmd.Long != "" && cmd.Example != "" {
			fmt.Fprintf(&b, ".SS motifscan %s\n%s\n", roff(cmd.Use), roff(cmd.Long))
			describe(cmd)
		}
	}
	fmt.Fprintf(&b, ".SH EXAMPLES\n.nf\n%s\n.fi\n", roff(root.Example))
	b.WriteString(".SH ENVIRONMENT\n.TP\n.B MOTIFSCAN_CPU\nCaps the vector instructions used: generic, avx2, avx512 or neon.\n")
	b.WriteString(".SH EXIT STATUS\n0 on success, also with no hits; 1 for bad data or I/O; 2 for bad usage; 128 plus its number on a signal.\n")
	return b.String()
}
