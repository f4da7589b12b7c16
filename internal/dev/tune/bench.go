package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
)

// A bench scores versions of one source file.
type bench struct {
	file, images, scratch string
	ratios, flags         []string
	price                 float64
}

// score returns the mean PSNR of parnes with that text in place of the file, less the price
// of its products.
func (b bench) score(text []byte) (float64, error) {
	binary, err := b.build(text)
	if err != nil {
		return 0, err
	}
	var sum, count float64
	for _, ratio := range b.ratios {
		rows, err := output(binary, slices.Concat([]string{"run", b.images, "--json", "-q", "--ratio", ratio}, b.flags)...)
		if err != nil {
			return 0, err
		}
		for line := range bytes.Lines(rows) {
			var row struct {
				PSNR     *float64 // nil for an exact result
				Products float64
			}
			if err := json.Unmarshal(line, &row); err != nil {
				return 0, err
			} else if row.PSNR != nil {
				sum, count = sum+*row.PSNR-b.price*math.Log2(max(row.Products, 1)), count+1
			}
		}
	}
	if count == 0 {
		return 0, fmt.Errorf("no image in %s has a finite PSNR", b.images)
	}
	return sum / count, nil
}

// build leaves the checkout as it is.
func (b bench) build(text []byte) (binary string, err error) {
	in := func(name string) string { return filepath.Join(b.scratch, name) }
	overlay, err := json.Marshal(map[string]map[string]string{"Replace": {b.file: in("trial.go")}})
	if err := errors.Join(err,
		os.WriteFile(in("trial.go"), text, 0o600), os.WriteFile(in("overlay.json"), overlay, 0o600)); err != nil {
		return "", err
	}
	_, err = output("go", "build", "-overlay", in("overlay.json"), "-o", in("parnes.exe"), "./cmd/parnes")
	return in("parnes.exe"), err
}

func output(program string, args ...string) ([]byte, error) {
	text, err := exec.Command(program, args...).Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		return nil, fmt.Errorf("%s: %w\n%s", filepath.Base(program), err, exit.Stderr)
	}
	return text, err
}
