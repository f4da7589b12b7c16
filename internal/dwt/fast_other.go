//go:build !amd64 || purego

package dwt

import "github.com/parnes-cs/parnes/internal/simd"

// Without assembly, the plain loops do all the work.

func fastQuads[T simd.Float](direction, *block[T], rotation) bool { return false }
