// Paperbench repeats the experiments of the PARNES paper.
package main

import (
	"context"
	"os"
	"os/signal"

	"github.com/parnes-cs/parnes/internal/dev/paper"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	code := paper.Main(ctx, os.Args[1:], os.Stdout, os.Stderr)
	stop()
	os.Exit(code)
}
