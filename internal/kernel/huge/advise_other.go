//go:build !linux

package huge

func advise(_, _ uintptr) {}

func discard(_, _ uintptr) {}
