package paper

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/parnes-cs/parnes/solver"
)

func row(records []Record, name string) []Record {
	return slices.DeleteFunc(slices.Clone(records), func(r Record) bool { return r.Solver != name })
}

func TestPARNESNeedsNoMoreProductsThanPublished(t *testing.T) {
	records := measured(t, QuickSide, 5, []Table{Sparse}, parnes)
	if len(records) != 5 {
		t.Fatalf("%d records, want one for each dynamic range", len(records))
	}
	for _, r := range records {
		if r.Products > r.Published {
			t.Errorf("%d dB: %v products, published %v", r.DB, r.Products, r.Published)
		}
	}
}

func TestPARNESNeedsNoMoreProductsThanSPGL1OnImages(t *testing.T) {
	tables := []Table{Image, ImageLowNoise}
	if testing.Short() {
		tables = tables[:1]
	}
	records := measured(t, QuickSide/2, 1, tables, parnes, "spgl1")
	for i, ours := range row(records, parnes) {
		if theirs := row(records, "spgl1")[i]; ours.Products > theirs.Products || ours.Products == DNC {
			t.Errorf("%s, run %d: %v products, SPGL1 %v", ours.Table, ours.Run, ours.Products, theirs.Products)
		}
	}
}

func TestProxCentreUpdatesCutTheProducts(t *testing.T) {
	records := measured(t, QuickSide, 3, []Table{Prox}, nesterov, nestaLasso)
	for i, without := range row(records, nesterov) {
		if with := row(records, nestaLasso)[i]; with.Products >= without.Products {
			t.Errorf("n = %d: %v products with updates, %v without", with.N, with.Products, without.Products)
		}
	}
}

// Linear convergence is a straight line in the logarithm of the gap.
func TestProxCentreUpdatesConvergeLinearly(t *testing.T) {
	for _, n := range []int{256, 512, 1024} {
		p := newLasso(n, 1)
		// productsTo has the products that bring the gap to 1e-3, 1e-4, and so on.
		productsTo := func(method solver.Method) (products []float64) {
			_, err := p.solve(t.Context(), solver.Options{Method: method, Tol: 1e-11,
				MaxIter: 500, Progress: func(at solver.Progress) {
					for len(products) < 9 && at.Gap <= math.Pow10(-3-len(products)) {
						products = append(products, float64(at.Products))
					}
				}})
			if err != nil {
				t.Fatal(err)
			}
			return products
		}
		with, without := productsTo(solver.NestaLasso), productsTo(solver.Nesterov)
		if len(with) < 9 || stat.Correlation(with, []float64{3, 4, 5, 6, 7, 8, 9, 10, 11}, nil) < 0.99 {
			t.Fatalf("n = %d: each digit of the gap was reached after %v products", n, with)
		}
		if len(without) == 9 && without[8] <= with[8] {
			t.Errorf("n = %d: %v products without updates, %v with", n, without, with)
		}
	}
}
