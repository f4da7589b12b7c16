// Speedbench times parnes beside FFTW, SciPy, BART, gonum and go-dsp.
package main

import (
	"context"
	"os"
	"os/signal"

	"github.com/parnes-cs/parnes/internal/dev/speed"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	code := speed.Main(ctx, os.Args[1:], os.Stdout, os.Stderr)
	stop()
	os.Exit(code)
}
