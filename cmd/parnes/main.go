// Command parnes measures images with few samples and recovers them.
package main

import (
	"os"

	"github.com/parnes-cs/parnes/internal/app/cli"
)

func main() {
	os.Exit(cli.Main(os.Args[1:]))
}
