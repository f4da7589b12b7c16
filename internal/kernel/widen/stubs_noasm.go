//go:build !(amd64 || arm64) || purego

package widen

import "github.com/parnes-cs/parnes/internal/kernel/simd"

func convertHead[T simd.Float, N Number](_ []T, _ []N) (done int) { return 0 }
