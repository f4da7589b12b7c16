package paper

import (
	"bytes"
	"context"
	"encoding/json"
	"math"
	"os"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/parnes-cs/parnes/internal/kernel/linop/linoptest"
)

func measured(t *testing.T, side, seeds int, tables []Table, solvers ...string) []Record {
	t.Helper()
	var records []Record
	err := Run(t.Context(), Plan{Tables: tables, Solvers: solvers, Side: side, Seeds: seeds, Jobs: 2},
		func(r Record) error {
			records = append(records, r)
			return nil
		})
	if err != nil {
		t.Fatal(err)
	}
	return records
}

func TestOperatorIsRowsOfTheDCT(t *testing.T) {
	const n = 80
	p := sparseProblem(n, 20, 1)
	dense := mat.NewDense(len(p.rows), n, nil)
	dense.Apply(func(i, j int, _ float64) float64 {
		if p.rows[i] == 0 {
			return math.Sqrt(1.0 / n)
		}
		return math.Sqrt(2.0/n) * math.Cos(math.Pi*float64(p.rows[i])*(float64(j)+0.5)/n)
	}, dense)
	a := p.operator()
	linoptest.Check(t, a, dense)
	if a.products != 3 {
		t.Errorf("the check's three products were counted as %d", a.products)
	}
}

func TestThePairedProblemsShareTheirOptimum(t *testing.T) {
	for _, db := range []int{20, 100} {
		y := newYardstick(t.Context(), sparseProblem(QuickSide*QuickSide, db, 1))
		optimum, err := y.optimum()
		if err != nil {
			t.Fatal(err)
		}
		if math.Abs(optimum.Residual/y.sigma-1) > 2e-3 {
			t.Errorf("%d dB: λ gives the residual %v, want σ = %v", db, optimum.Residual, y.sigma)
		}
		// Smoothing costs NESTA at most nμ/4.
		nesta := y.nesta()
		if excess := nesta.l1 - optimum.L1; math.Abs(nesta.residual/y.sigma-1) > 1e-3 ||
			excess < 0 || excess > 0.005*float64(y.n) {
			t.Errorf("%d dB: NESTA has %+v, and the optimum ‖x‖₁ = %v", db, nesta, optimum.L1)
		}
	}
}

func TestRefereeMeasuresAClaimAfresh(t *testing.T) {
	y := newYardstick(t.Context(), sparseProblem(1024, 20, 1))
	met, _ := y.rule(Sparse)
	optimum, err := y.optimum()
	if err != nil {
		t.Fatal(err)
	}
	r := &referee{yardstick: y, a: y.operator(), waiting: map[Table]rule{Sparse: met}, outcomes: map[Table]outcome{}}
	if !r.see(make([]float64, y.n), norms{}) {
		t.Error("a false claim was accepted")
	}
	if r.see(optimum.X, norms{}) {
		t.Error("the optimum was refused")
	}
}

// Independent implementations that land this near the published counts are
// doing what the originals did.
func TestRivalsNeedAboutThePublishedProducts(t *testing.T) {
	if testing.Short() {
		t.Skip("runs every solver")
	}
	for _, r := range measured(t, QuickSide, 1, []Table{Accuracy, Sparse}) {
		if r.Solver != nestaLasso && float64(r.Products) > 3*float64(r.Published) {
			t.Errorf("%s at %d dB: %v products, published %v", r.Solver, r.DB, r.Products, r.Published)
		}
		if r.Table == Accuracy && r.Products != DNC && !(r.Errors.Relative > 0 && r.Errors.Relative < 1e-2) {
			t.Errorf("%s is off by %v", r.Solver, r.Errors.Relative)
		}
	}
}

func paperbench(ctx context.Context, args string) (code int, stdout, stderr string) {
	var out, errOut bytes.Buffer
	code = Main(ctx, strings.Fields(args), &out, &errOut)
	return code, out.String(), errOut.String()
}

func TestJSONLinesGiveTheSameTablesAsARun(t *testing.T) {
	const args = "--size quick --seeds 1 --table sparse,accuracy --solver spgl1,c-salsa"
	_, lines, _ := paperbench(t.Context(), args+" --json --jobs 1")
	var first struct{ DB, Products int }
	if err := json.NewDecoder(strings.NewReader(lines)).Decode(&first); err != nil ||
		first.DB != 20 || first.Products < 2 {
		t.Fatalf("the first line has %+v (%v)", first, err)
	}
	t.Chdir(t.TempDir())
	if err := os.WriteFile("cells.jsonl", []byte(lines), 0o600); err != nil {
		t.Fatal(err)
	}
	_, direct, _ := paperbench(t.Context(), args+" --jobs 3")
	code, replayed, stderr := paperbench(t.Context(), "--from cells.jsonl")
	if code != 0 || replayed != direct || !strings.Contains(direct, " (504) ") {
		t.Errorf("exit code %d (%s) with\n%s\nwant\n%s", code, stderr, replayed, direct)
	}
}

func TestRenderMarksMissingAndUnconvergedCells(t *testing.T) {
	got := Render([]Record{
		{Table: Image, Solver: "bregman", Run: 2, Products: 1, OwnRule: true},
		{Table: Image, Solver: "bregman", Run: 2, Products: 7, Published: DNC, OwnRule: true},
		{Table: Image, Solver: parnes, Run: 1, Products: DNC, Published: 838},
	})
	want := `
| solver    | run 1     | run 2   |
| --------- | --------- | ------- |
| parnes    | DNC (838) |         |
| bregman † |           | 7 (DNC) |
`
	if !strings.HasSuffix(got, want) {
		t.Errorf("got\n%s", got)
	}
}

func TestBadCommandLines(t *testing.T) {
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for _, c := range []struct {
		ctx        context.Context
		args, want string
		code       int
	}{
		{t.Context(), "--table sparce", "sparse-objective", 2},
		{t.Context(), "--table prox --solver fista", "nesterov", 2},
		{t.Context(), "--size huge", "full or quick", 2},
		{t.Context(), "--seeds 0", "--seeds 0", 2},
		{t.Context(), "--jobs -1", "--jobs -1", 2},
		{t.Context(), "sparse", "sparse", 2},
		{t.Context(), "--from absent.jsonl", "absent.jsonl", 1},
		{t.Context(), "--from doc.go", "doc.go, line 1", 1},
		{cancelled, "--json", "interrupted", 130},
	} {
		if code, stdout, stderr := paperbench(c.ctx, c.args); code != c.code ||
			stdout != "" || !strings.Contains(stderr, c.want) {
			t.Errorf("%s: exit code %d, output %q and %q", c.args, code, stdout, stderr)
		}
	}
}

func BenchmarkYardstick(b *testing.B) {
	p := sparseProblem(FullSide*FullSide, 20, 1)
	for b.Loop() {
		newYardstick(b.Context(), p).nesta()
	}
}
