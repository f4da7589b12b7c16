package cli

import (
	"fmt"
	"runtime"
	"runtime/debug"

	"github.com/parnes-cs/parnes/internal/kernel/simd"
)

// stamp is set for a release with
//
//	-ldflags "-X github.com/parnes-cs/parnes/internal/app/cli.stamp=v1.2.3"
var stamp string

// version returns the release's stamp, or else what the Go tool recorded.
func version() string {
	if stamp != "" {
		return stamp
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "devel"
}

func versionLine() string {
	return fmt.Sprintf("%s (%s/%s, %s kernels)", version(), runtime.GOOS, runtime.GOARCH, simd.Name())
}
