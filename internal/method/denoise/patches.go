package denoise

func gatherGo(dst table, plane []float32, side, stride int, batch []offsets) {
	for k := range batch {
		for lane, at := range batch[k] {
			for i := range side {
				for j, v := range plane[int(at)+i*stride:][:side] {
					dst[(i*side+j)*pitch+k][lane] = v
				}
			}
		}
	}
}

func scatterGo(plane []float32, side, stride int, batch []offsets, src []vector) {
	for k := range batch {
		for lane, at := range batch[k] {
			for i := range side {
				row := plane[int(at)+i*stride:][:side]
				for j := range row {
					row[j] += src[(i*side+j)*across+k][lane]
				}
			}
		}
	}
}

func centreGo(x table, parts, rows, members int, share float32) {
	var shares, minusOne vector
	for l := range lanes {
		shares[l], minusOne[l] = share, -1
	}
	for part := range parts {
		var mean vector
		for p := part * rows; p < (part+1)*rows; p++ {
			for k := range members {
				addProduct(&mean, &x[p*pitch+k], &shares)
			}
		}
		for p := part * rows; p < (part+1)*rows; p++ {
			for k := range members {
				addProduct(&x[p*pitch+k], &mean, &minusOne)
			}
		}
	}
}
