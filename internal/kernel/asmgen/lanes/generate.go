package lanes

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"strings"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/buildtags"
	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/pass"
	"github.com/mmcloughlin/avo/printer"

	"github.com/parnes-cs/parnes/internal/kernel/asmgen/neon"
)

// Generate runs emit and writes the assembly and its Go declarations, to the
// files that avo's flags name for amd64 and to their namesakes for arm64.
func Generate(emit func()) {
	build.ConstraintExpr("amd64,!purego")
	emit()
	// avo shows what it has built to its passes alone.
	var compiled *ir.File
	pass.Compile = pass.Concat(pass.Compile, pass.Func(func(file *ir.File) error {
		compiled = file
		return nil
	}))
	build.Generate()
	if err := writeARM64(neon.Translatable(compiled)); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func writeARM64(file *ir.File) error {
	value := func(name string) string { return flag.Lookup(name).Value.String() }
	write := func(name, text string) error {
		stem, extension, ok := strings.Cut(value(name), "_amd64.")
		if !ok {
			return fmt.Errorf("-%s must name a file for amd64", name)
		}
		return os.WriteFile(stem+"_arm64."+extension, []byte(text), 0o666)
	}
	assembly, err := neon.Translate(file)
	if err != nil {
		return err
	}
	config := printer.Config{Name: "internal/kernel/asmgen from the AVX2 kernels", Pkg: value("pkg")}
	file.Constraints = buildtags.Not("purego").ToConstraints()
	declarations, err := printer.NewStubs(config).Print(file)
	if err != nil {
		return err
	}
	header := "// " + config.GeneratedWarning() + "\n\n//go:build !purego\n\n"
	return errors.Join(write("out", header+assembly), write("stubs", string(declarations)))
}
