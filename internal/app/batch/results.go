package batch

import (
	"cmp"
	"context"
	"encoding/csv"
	"encoding/json"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/parnes-cs/parnes/internal/app/job"
	"github.com/parnes-cs/parnes/internal/app/report"
)

// ResultsFile is the name of an output folder's table.
const ResultsFile = "results.csv"

// A column is the JSON key whose values it holds.
type column = string

// tableColumns returns the columns for a kind of job, whose images may be scored, and may be stacks.
func tableColumns(kind job.Kind, scored, stacks bool) []column {
	columns := []column{"input", "output", "width", "height", "channels", "m", "n", "ratio", "sensing"}
	if kind == job.Measure {
		return append(columns, "status", "seconds", "error", "warnings")
	}
	columns = append(columns, "method", "status", "residual", "sigma", "gap", "products", "seconds")
	if scored {
		columns = append(columns, "psnr", "ssim", "psnr_linear", "exact")
	}
	if scored && stacks {
		columns = append(columns, "psnr_mean")
	}
	return append(columns, "error", "warnings")
}

func sweepColumns(stacks bool) []column {
	columns := tableColumns(job.Run, true, stacks)
	return slices.Insert(columns, slices.Index(columns, "status"), "trial", "seed")
}

// writeResults streams the rows that produce adds into the table, which appears
// only if produce succeeds.
func (f *Folder) writeResults(ctx context.Context, produce func(add func(job.Row) error) error) error {
	path := filepath.Join(f.dir, ResultsFile)
	if err := f.vacate(path); err != nil {
		return err
	}
	var cutShort error
	// The table's rows are not refused after an interrupt, which is for produce to report.
	err := f.WriteFile(context.WithoutCancel(ctx), ResultsFile, func(w io.Writer) error {
		table := csv.NewWriter(w)
		if err := table.Write(f.columns); err != nil {
			return err
		}
		var tableErr error
		cutShort = produce(func(row job.Row) error {
			var cells []string
			if cells, tableErr = csvCells(row, f.columns); tableErr == nil {
				tableErr = table.Write(cells)
			}
			return tableErr
		})
		if tableErr != nil {
			cutShort = nil
			return tableErr
		}
		if cutShort != nil {
			return cutShort
		}
		table.Flush()
		return cmp.Or(table.Error(), f.vacate(path)) // a batch is long enough for a file to arrive
	})
	if cutShort != nil { // not the table's fault, so not under its name
		return cutShort
	}
	return err
}

// csvCells takes its values from the row's JSON, so that the two cannot differ.
// Null and absent values give empty cells.
func csvCells(row job.Row, columns []column) ([]string, error) {
	line, err := json.Marshal(row)
	if err != nil {
		return nil, err
	}
	var values map[string]json.RawMessage
	if err := json.Unmarshal(line, &values); err != nil {
		return nil, err
	}
	cells := make([]string, len(columns))
	for i, key := range columns {
		switch value := values[key]; {
		case len(value) == 0 || string(value) == "null":
		case key == "warnings":
			cells[i] = report.CSVText(strings.Join(row.Warnings, " | "))
		case value[0] == '"':
			if err := json.Unmarshal(value, &cells[i]); err != nil {
				return nil, err
			}
			cells[i] = report.CSVText(cells[i])
		default:
			cells[i] = string(value)
		}
	}
	return cells, nil
}
