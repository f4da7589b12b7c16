package denoise

import "github.com/parnes-cs/parnes/internal/kernel/simd"

// A matrix has a row and a column for each member of a group.
type matrix = [members * members]float32

var identity = func() (m matrix) {
	for k := range members {
		m[k*members+k] = 1
	}
	return m
}()

// product sets dst to alpha·aᵀb + beta·c. The factors have 16 columns and the
// same even number of rows; dst may be c but neither of them.
func product(dst *matrix, alpha float32, a, b []float32, beta float32, c *matrix) {
	if !simd.Assembly {
		productGo(dst, alpha, a, b, beta, c)
		return
	}
	productAVX2(dst, alpha, &a[0], &b[:len(a)][0], len(a)/(2*members), beta, c)
}

func productGo(dst *matrix, alpha float32, a, b []float32, beta float32, c *matrix) {
	for at := 0; at < len(dst); at += lanes {
		i, j := at/members, at&lanes
		var s0, s1, s2, s3, s4, s5, s6, s7 float32
		for p := 0; p < len(a); p += members {
			w, r := a[p+i], (*[lanes]float32)(b[p+j:p+j+lanes])
			s0, s1, s2, s3 = s0+w*r[0], s1+w*r[1], s2+w*r[2], s3+w*r[3]
			s4, s5, s6, s7 = s4+w*r[4], s5+w*r[5], s6+w*r[6], s7+w*r[7]
		}
		for l, sum := range [lanes]float32{s0, s1, s2, s3, s4, s5, s6, s7} {
			dst[at+l] = alpha*sum + beta*c[at+l]
		}
	}
}

// invert replaces a positive definite matrix with its inverse, by Gauss–Jordan
// elimination, which for such a matrix needs no search for pivots.
func invert(a *matrix) {
	if !simd.Assembly {
		invertGo(a)
		return
	}
	invertAVX2(a, &identity)
}

func invertGo(a *matrix) {
	for p := range members {
		pivot := (*[members]float32)(a[p*members:])
		scale := 1 / pivot[p]
		pivot[p] = 1
		for j := range pivot {
			pivot[j] *= scale
		}
		for i := range members {
			if i == p {
				continue
			}
			row := (*[members]float32)(a[i*members:])
			factor := row[p]
			row[p] = 0
			for j := range row {
				row[j] -= factor * pivot[j]
			}
		}
	}
}
