//go:build linux

package cli

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// maskScript simulates the bench, and prints the least time of a float32 product with its matrix.
const maskScript = `
import timeit, numpy as np
rng = np.random.default_rng(0)
masks = rng.integers(0, 2, (4096, 128, 128), dtype=np.uint8)
a, x = masks.reshape(4096, -1).astype(np.float32), np.load("scene.npy").astype(np.float32).ravel()
y = a @ x
np.save("masks.npy", masks)
np.save("y.npy", y + 0.01 * y.std() * rng.normal(size=len(y)))
print(min(timeit.repeat(lambda: a @ x, number=1, repeat=20)))
`

// BenchmarkManyMasks imports and recovers 4,096 random masks of 128×128 with unknown noise.
func BenchmarkManyMasks(b *testing.B) {
	dir := b.TempDir()
	check(b, parnesIn(dir, "run", "sample:camera", "--ratio", "1", "-o", "scene.npy").Run())
	python := exec.Command("/usr/bin/python3", "-c",
		`import numpy as np; np.save("scene.npy", np.load("scene.npy").reshape(128, 4, 128, 4).mean((1, 3)))`+maskScript)
	python.Dir = dir
	text, err := python.Output()
	if err != nil {
		b.Skip("needs Debian's python3-numpy: ", err)
	}
	var product float64
	_, err = fmt.Sscan(string(text), &product)
	check(b, err)
	importing, recovering := newCost(), newCost()
	for b.Loop() {
		importing.add(b, dir, "import", "y.npy", "--sensing", "matrix", "--matrix", "masks.npy", "-o", "scan.npz")
		recovering.add(b, dir, "recover", "scan.npz", "-o", "back.npy")
	}
	file, err := os.Stat(filepath.Join(dir, "scan.npz"))
	check(b, err)
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(float64(file.Size())/1e6, "MB/file")
	b.ReportMetric(max(importing.megabytes, recovering.megabytes), "MB/peak")
	b.ReportMetric(recovering.seconds, "s/recover")
	b.ReportMetric(recovering.seconds/product, "NumPy-products")
}
