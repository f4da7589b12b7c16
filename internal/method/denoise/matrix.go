package denoise

// dot returns, lane by lane, the sum of a[p·step]·b[p·pitch] over p below terms.
func dot(a []vector, step int, b []vector, terms int) vector {
	var s0, s1, s2, s3, s4, s5, s6, s7 float32
	for p := range terms {
		u, v := &a[p*step], &b[p*pitch]
		s0, s1, s2, s3 = s0+u[0]*v[0], s1+u[1]*v[1], s2+u[2]*v[2], s3+u[3]*v[3]
		s4, s5, s6, s7 = s4+u[4]*v[4], s5+u[5]*v[5], s6+u[6]*v[6], s7+u[7]*v[7]
	}
	return vector{s0, s1, s2, s3, s4, s5, s6, s7}
}

// addProduct adds u·v to sum, lane by lane.
func addProduct(sum, u, v *vector) {
	sum[0], sum[1], sum[2], sum[3] = sum[0]+u[0]*v[0], sum[1]+u[1]*v[1], sum[2]+u[2]*v[2], sum[3]+u[3]*v[3]
	sum[4], sum[5], sum[6], sum[7] = sum[4]+u[4]*v[4], sum[5]+u[5]*v[5], sum[6]+u[6]*v[6], sum[7]+u[7]*v[7]
}

func productGo(dst, a, b table, terms, members int, shift float32) {
	for i := range members {
		for j := range i + 1 {
			sum := dot(a[i:], pitch, b[j:], terms)
			for l := range sum {
				sum[l] += shift * a[i*pitch+j][l]
			}
			dst[i*pitch+j], dst[j*pitch+i] = sum, sum
		}
	}
}

func mixGo(dst []vector, x, m table, weights []vector, pixels, members int) {
	clear(dst)
	for p := range pixels {
		for k := range across {
			sum := dot(x[p*pitch:], 1, m[k:], members)
			addProduct(&dst[p*across+k], &sum, &weights[p])
		}
	}
}

// invertGo uses the sweep operator: Gauss–Jordan elimination that keeps the matrix symmetric,
// and for such a matrix needs no search for pivots.
func invertGo(a, scratch table, members int, cut, share float32) {
	var t vector
	for l := range t {
		var trace float32
		for i := range members {
			trace += a[i*pitch+i][l]
		}
		t[l] = cut + share*trace
		for i := range members {
			a[i*pitch+i][l] += t[l]
		}
	}
	for p := range members {
		sweepGo(a, scratch[:members], scratch[pitch:][:members], p)
	}
	for i := range members {
		for j := range i + 1 {
			var entry vector
			addProduct(&entry, &a[i*pitch+j], &t)
			a[i*pitch+j], a[j*pitch+i] = entry, entry
		}
	}
}

// sweepGo eliminates pivot p from the lower triangle of a.
func sweepGo(a table, column, scaled []vector, p int) {
	for i := range column {
		entry := &a[max(i, p)*pitch+min(i, p)]
		column[i], *entry = *entry, vector{}
	}
	for l := range lanes {
		scale := -1 / column[p][l]
		column[p][l] = -1
		for i := range column {
			scaled[i][l] = scale * column[i][l]
		}
	}
	for i := range column {
		for j := range scaled[:i+1] {
			addProduct(&a[i*pitch+j], &column[i], &scaled[j])
		}
	}
}
